/** Passes the rejection of `result` to `onError`, if it is a promise. */
export function watchResult(result: unknown, onError: (error: unknown) => void): void {
  if (typeof (result as PromiseLike<unknown> | undefined)?.then === "function") Promise.resolve(result).catch(onError);
}

/** Calls the application's code. Whatever it throws or rejects with goes to `onError` and no further. */
export function guard(call: () => unknown, onError: (error: unknown) => void): void {
  try {
    watchResult(call(), onError);
  } catch (error) {
    onError(error);
  }
}
