/** Something that is set up until it is cancelled. `using` cancels it at the end of the block. */
export interface Guard extends Disposable {
  /** Does nothing the second time, or once the thing is over. */
  cancel(): void;
}

export function guardOf(cancel: () => void): Guard {
  return { cancel, [Symbol.dispose]: cancel };
}
