import { guard, messageOf, pluginError, printable, ScopedClock, settlesWithin } from "@ariba/core";
import type { BootstrapHint, BootstrapHost, BootstrapModule, BootstrapModuleFactory } from "./bootstrap-module.ts";
import { MODULE_LIMITS, readHint } from "./contract.ts";

export interface BootstrapPlugin {
  readonly name: string;
  readonly create: BootstrapModuleFactory;
  readonly options?: unknown;
}

/** Runs a bootstrap module, built-in or not, and keeps whatever it does wrong within the call concerned. */
export class HostedModule {
  readonly #context: Omit<BootstrapHost, "options">;
  readonly #name: string;
  readonly #timers: ScopedClock;
  readonly #module: BootstrapModule | undefined;
  /** The last failure in each place. A module that fails in every round is logged as an error only once. */
  readonly #logged = new Map<string, string>();
  #isSeeking = false;
  #stopped: Promise<void> | undefined;

  constructor(context: Omit<BootstrapHost, "options">, { name, create, options }: BootstrapPlugin) {
    this.#context = context;
    this.#name = name;
    this.#timers = new ScopedClock(context.clock, (error) => this.#log("a timer", error));
    try {
      const module = create({
        ...context,
        options,
        clock: this.#timers.clock,
        logger: context.logger.child({ module: name }),
        suggest: (hint) => this.#suggest(hint),
      });
      // An async factory is a mistake, but its rejection must not end the process.
      guard(
        () => module,
        () => {},
      );
      if (typeof module?.seek !== "function") throw new Error("it must return an object with the method seek");
      this.#module = module;
    } catch (error) {
      this.#log("its factory", error);
      void this.stop();
    }
  }

  /** Never rejects. */
  async seek(): Promise<void> {
    if (this.#isSeeking || this.#stopped) return;
    this.#isSeeking = true;
    await this.#call("seek", MODULE_LIMITS.seekMs);
    this.#isSeeking = false;
  }

  onNeighborsChanged(): void {
    if (this.#stopped) return;
    guard(
      () => this.#module?.onNeighborsChanged?.(),
      (error) => this.#log("onNeighborsChanged", error),
    );
  }

  /** Never rejects. Afterwards the module's timers are ended, and what it suggests has no effect. */
  stop(): Promise<void> {
    this.#stopped ??= this.#call("stop", MODULE_LIMITS.stopMs).then(() => this.#timers.stop());
    return this.#stopped;
  }

  async #call(method: "seek" | "stop", limitMs: number): Promise<void> {
    const outcome = (async () => this.#module?.[method]?.())().catch((error: unknown) => {
      // A seek that is cut short by `stop` has not failed.
      if (method === "stop" || !this.#stopped) this.#log(method, error);
    });
    if (await settlesWithin(this.#timers.clock, limitMs, outcome)) return;
    this.#log(method, new Error(`it gave no answer in ${limitMs} ms`));
  }

  async #suggest(hint: BootstrapHint): Promise<boolean> {
    try {
      return !this.#stopped && (await this.#context.suggest(readHint(hint)));
    } catch (error) {
      this.#log("suggest", error);
      return false;
    }
  }

  #log(where: string, cause: unknown): void {
    const reason = printable(messageOf(cause));
    const isNew = this.#logged.get(where) !== reason;
    this.#logged.set(where, reason);
    const err = pluginError("bootstrap module", this.#name, where, cause);
    this.#context.logger[isNew ? "error" : "debug"](
      { err, module: this.#name },
      `a bootstrap module failed in ${where}`,
    );
  }
}
