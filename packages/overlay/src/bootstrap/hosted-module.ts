import { PluginScope } from "@ariba/core";
import {
  type BootstrapHint,
  type BootstrapHost,
  type BootstrapModule,
  type BootstrapModuleFactory,
  MODULE_LIMITS,
  readHint,
} from "./bootstrap-module.ts";

/** A module, and on whose word its hints stand. */
export interface HintSource {
  readonly name: string;
  readonly create: BootstrapModuleFactory;
  readonly options?: unknown;
  /** A refusal at a hint of the config may fail `connect`. A host name from members may not lead to this host. */
  readonly namedBy?: "config" | "members";
}

/** Runs a bootstrap module, built-in or not. Whatever it does wrong fails that one call, and is logged. */
export class HostedModule {
  readonly #scope: PluginScope;
  readonly #module: BootstrapModule | undefined;
  #isSeeking = false;
  #stopped: Promise<void> | undefined;

  constructor(host: Omit<BootstrapHost, "options">, { name, create, options }: HintSource) {
    this.#scope = new PluginScope(host, "bootstrap module", name, (error) => this.#log("a timer", error));
    const suggest = async (hint: BootstrapHint): Promise<boolean> => {
      try {
        return !this.#stopped && (await host.suggest(readHint(hint)));
      } catch (error) {
        this.#log("suggest", error);
        return false;
      }
    };
    const own = { options, clock: this.#scope.clock, logger: host.logger.child({ module: name }), suggest };
    try {
      this.#module = this.#scope.create(() => create({ ...host, ...own }), ["seek"]);
    } catch (error) {
      this.#scope.log("its factory", error);
      this.#stopped = Promise.resolve();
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
    const onError = (error: unknown): void => this.#log("onNeighborsChanged", error);
    if (!this.#stopped) this.#scope.tell("onNeighborsChanged", () => this.#module?.onNeighborsChanged?.(), onError);
  }

  /** Never rejects. Afterwards the module's timers are ended, and what it suggests has no effect. */
  stop(): Promise<void> {
    this.#stopped ??= this.#call("stop", MODULE_LIMITS.stopMs).then(() => this.#scope.stop());
    return this.#stopped;
  }

  async #call(method: "seek" | "stop", limitMs: number): Promise<void> {
    const report = (error: unknown): void => {
      // A seek that is cut short by `stop` has not failed.
      if (method === "stop" || !this.#stopped) this.#log(method, error);
    };
    const call = async (): Promise<void> => this.#module?.[method]?.();
    await this.#scope
      .call(method, limitMs, () => call().catch(report))
      .catch(() => report(new Error(`it gave no answer in ${limitMs} ms`)));
  }

  #log(where: string, cause: unknown): void {
    this.#scope.logOnce(where, this.#scope.error(where, cause));
  }
}
