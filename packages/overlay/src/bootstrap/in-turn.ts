import { type Clock, deferred, settlesWithin } from "@ariba/core";

/**
 * Starts each try when the one before has failed or has had `patienceMs`, and starts no more once any has succeeded.
 * Resolves when there is none left to start or to wait for. Tries never reject.
 */
export async function inTurn(clock: Clock, patienceMs: number, tries: Iterable<() => Promise<boolean>>): Promise<void> {
  const success = deferred();
  let hasSucceeded = false;
  for (const start of tries) {
    const outcome = start().then((isSuccess) => {
      hasSucceeded ||= isSuccess;
      if (isSuccess) success.resolve();
    });
    await settlesWithin(clock, patienceMs, Promise.race([outcome, success.promise]));
    if (hasSucceeded) return;
  }
}
