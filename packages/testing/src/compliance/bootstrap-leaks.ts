import { AsyncLocalStorage, createHook } from "node:async_hooks";

/** The kinds of resource that keep a process alive for as long as they are open, in words for a failure. */
const KINDS: ReadonlyMap<string, string> = new Map([
  ["Timeout", "a timer"],
  ["UDPWRAP", "a UDP socket"],
  ["TCPWRAP", "a TCP socket"],
  ["TCPSERVERWRAP", "a TCP server"],
  ["PROCESSWRAP", "a child process"],
  ["FSEVENTWRAP", "a file watcher"],
]);

/** Knows what some code has opened, and not what the test runner or other tests have meanwhile. */
export class LeakWatch {
  readonly #isWatched = new AsyncLocalStorage<boolean>();
  readonly #open = new Map<number, { kind: string; resource: { hasRef?(): boolean | undefined } }>();
  readonly #hook = createHook({
    init: (id, type, _trigger, resource) => {
      const kind = KINDS.get(type);
      if (kind && this.#isWatched.getStore()) this.#open.set(id, { kind, resource });
    },
    destroy: (id) => void this.#open.delete(id),
  }).enable();

  /** Watches `call`, and all that follows from it. */
  inside<T>(call: () => T): T {
    return this.#isWatched.run(true, call);
  }

  outside<T>(call: () => T): T {
    return this.#isWatched.run(false, call);
  }

  /** What would keep the process alive now. */
  async leaks(): Promise<string[]> {
    // Handles report their end at the close of the turn, and timers in the one after.
    for (let turn = 0; turn < 3; turn++) await new Promise(setImmediate);
    return [...this.#open.values()].filter(({ resource }) => resource.hasRef?.()).map(({ kind }) => kind);
  }

  stop(): void {
    this.#hook.disable();
    this.#isWatched.disable();
  }
}
