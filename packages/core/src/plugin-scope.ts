// Calling code that is not ours, such as listeners and plug-ins, so that its faults go no further than that call.
import type { Cancellable, Clock, Logger } from "./environment.ts";
import { AribaError, messageOf } from "./errors.ts";
import { printable } from "./text.ts";
import { settlesWithin } from "./waiting.ts";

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

/** The clock of a plug-in: what its callbacks throw goes to `onError`, and `stop` ends them all for good. */
export class ScopedClock {
  readonly clock: Clock;
  readonly #timers = new Set<Cancellable>();
  #stopped = false;

  constructor(outer: Clock, onError: (error: unknown) => void) {
    const run = (callback: () => void): void => {
      if (!this.#stopped) guard(callback, onError);
    };
    this.clock = {
      now: () => outer.now(),
      defer: (callback) => outer.defer(() => run(callback)),
      after: (delayMs, callback) => {
        if (this.#stopped) return { cancel: () => {} };
        const timer = outer.after(delayMs, () => {
          this.#timers.delete(timer);
          run(callback);
        });
        this.#timers.add(timer);
        return {
          cancel: () => {
            timer.cancel();
            this.#timers.delete(timer);
          },
        };
      },
    };
  }

  stop(): void {
    this.#stopped = true;
    for (const timer of this.#timers) timer.cancel();
    this.#timers.clear();
  }
}

/** What each kind of plug-in is called in a log line's fields. */
const LOG_FIELDS = { overlay: "overlay", underlay: "underlay", "bootstrap module": "module" } as const;
type PluginKind = keyof typeof LOG_FIELDS;

/** Contains one plug-in: makes it, calls it within time limits, names it in errors, and ends its timers. */
export class PluginScope {
  /** The clock to hand to the plug-in. */
  readonly clock: Clock;
  readonly #kind: PluginKind;
  readonly #name: string;
  readonly #logger: Logger;
  readonly #timers: ScopedClock;
  /** Rejects each call that is under way. */
  readonly #calls = new Set<(error: AribaError) => void>();
  /** The last failure in each place. */
  readonly #logged = new Map<string, string>();
  #stopped: AribaError | undefined;

  constructor(
    { clock, logger }: { readonly clock: Clock; readonly logger: Logger },
    kind: PluginKind,
    name: string,
    onTimerError = (error: unknown): void => this.log("a timer", error),
  ) {
    this.#kind = kind;
    this.#name = name;
    this.#logger = logger;
    this.#timers = new ScopedClock(clock, onTimerError);
    this.clock = this.#timers.clock;
  }

  /** Throws `PLUGIN_FAILED`, and stops, if `factory` throws or gives something without all of `methods`. */
  create<Plugin>(factory: () => Plugin, methods: readonly (keyof Plugin & string)[]): Plugin {
    try {
      const plugin = factory();
      // An async factory is a mistake, but its rejection must not end the process.
      watchResult(plugin, () => {});
      if (methods.every((method) => typeof plugin?.[method] === "function")) return plugin;
      const list = methods.join(", ").replace(/, (?=\w+$)/, " and ");
      throw new Error(`it must return an object with the method${methods.length > 1 ? "s" : ""} ${list}`);
    } catch (error) {
      this.stop();
      throw this.error("its factory", error);
    }
  }

  /** Calls a method whose result nobody needs. What it throws or rejects with goes to `onError`, or else to the log. */
  tell(method: string, call: () => unknown, onError = (error: unknown): void => this.log(method, error)): void {
    if (!this.#stopped) guard(call, onError);
  }

  /** Calls a method and waits for it. Rejects with an `AribaError`: the plug-in's own, `PLUGIN_FAILED` or `TIMEOUT`. */
  call<T>(method: string, limitMs: number, call: () => T | Promise<T>): Promise<T> {
    if (this.#stopped) return Promise.reject(this.#stopped);
    return new Promise((resolve, reject) => {
      const outcome = (async () => call())();
      outcome.then(resolve, (error: unknown) =>
        reject(error instanceof AribaError ? error : this.error(method, error)),
      );
      this.#calls.add(reject);
      void settlesWithin(this.clock, limitMs, outcome).then((hasSettled) => {
        this.#calls.delete(reject);
        if (hasSettled) return;
        reject(
          new AribaError("TIMEOUT", `The ${this.#kind} "${this.#name}" gave no answer to ${method} in ${limitMs} ms.`),
        );
      });
    });
  }

  /** What the plug-in threw, as the failure of the call that it was serving. */
  error(where: string, cause: unknown): AribaError {
    const text = `The ${this.#kind} "${this.#name}" failed in ${where}: ${messageOf(cause)}`;
    return new AribaError("PLUGIN_FAILED", text, { cause });
  }

  log(where: string, err: unknown, level: "error" | "debug" = "error"): void {
    const article = this.#kind === "bootstrap module" ? "a" : "the";
    this.#logger[level]({ err, [LOG_FIELDS[this.#kind]]: this.#name }, `${article} ${this.#kind} failed in ${where}`);
  }

  /** For a method that is called again and again: the same failure is an error only the first time. */
  logOnce(where: string, err: unknown): void {
    const reason = printable(messageOf(err));
    this.log(where, err, this.#logged.get(where) === reason ? "debug" : "error");
    this.#logged.set(where, reason);
  }

  /** Ends its timers and rejects the calls that are under way. After this the plug-in is not called again. */
  stop(): void {
    this.#stopped ??= new AribaError("ABORTED", "This node has left the spovnet.");
    this.#timers.stop();
    for (const reject of this.#calls) reject(this.#stopped);
  }
}
