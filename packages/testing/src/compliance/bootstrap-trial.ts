import {
  type Clock,
  type Endpoint,
  guard,
  messageOf,
  nodeIdOfKey,
  type Random,
  runIdOf,
  ScopedClock,
  settlesWithin,
  spovnetIdOf,
} from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { type BootstrapHint, type BootstrapModule, type BootstrapModuleFactory, readHint } from "@ariba/overlay";
import type { Contact } from "@ariba/transport";
import type { LeakWatch } from "./bootstrap-leaks.ts";
import { SILENT } from "./silent-logger.ts";

export interface TrialStage {
  readonly clock: Clock;
  readonly random: Random;
  readonly watch: LeakWatch;
  readonly create: BootstrapModuleFactory;
  readonly options: unknown;
  /** Fails the check that is running. */
  fail(why: string): void;
}

/** One instance of a module, under a host that dials nothing and notes what it is told. */
export class Trial {
  readonly self: Contact;
  readonly hints: BootstrapHint[] = [];
  /** What `suggest` resolves with. */
  isMemberAt: (hint: BootstrapHint) => boolean = () => false;
  readonly #stage: TrialStage;
  readonly #timers: ScopedClock;
  readonly #module: BootstrapModule;
  #neighbors: Contact[] = [];
  #isStopped = false;

  constructor(stage: TrialStage, endpoints: readonly Endpoint[]) {
    const { clock, random, watch, create, options } = stage;
    this.#stage = stage;
    this.self = contactAt(endpoints, random);
    const ownClock: Clock = {
      now: () => clock.now(),
      defer: (callback) => clock.defer(() => watch.inside(callback)),
      after: (delayMs, callback) => watch.outside(() => clock.after(delayMs, () => watch.inside(callback))),
    };
    this.#timers = new ScopedClock(ownClock, (error) => stage.fail(`a timer threw: ${messageOf(error)}`));
    this.#module = watch.inside(() =>
      create({
        clock: this.#timers.clock,
        random,
        logger: SILENT,
        options,
        spovnet: spovnetIdOf(systemHashes, "compliance"),
        self: () => this.self,
        neighbors: () => [...this.#neighbors],
        suggest: (hint) => this.#suggest(hint),
      }),
    );
    if (typeof this.#module?.seek !== "function") throw new Error("the factory gave no object with the method seek");
  }

  /** Says whether the call was over in time. */
  seek(limitMs: number): Promise<boolean> {
    return this.#call("seek", limitMs);
  }

  setNeighbors(neighbors: Contact[]): void {
    this.#neighbors = neighbors;
    guard(
      () => this.#stage.watch.inside(() => this.#module.onNeighborsChanged?.()),
      (error) => this.#stage.fail(`onNeighborsChanged failed: ${messageOf(error)}`),
    );
  }

  /** Says whether the call was over in time. */
  async stop(limitMs: number): Promise<boolean> {
    if (this.#isStopped) return true;
    this.#isStopped = true;
    const isOver = await this.#call("stop", limitMs);
    this.#timers.stop();
    return isOver;
  }

  #call(method: "seek" | "stop", limitMs: number): Promise<boolean> {
    const { watch, fail } = this.#stage;
    const outcome = watch.inside(async () => this.#module[method]?.());
    outcome.catch((error: unknown) => {
      if (method === "stop" || !this.#isStopped) fail(`${method} failed: ${messageOf(error)}`);
    });
    return settlesWithin(this.#timers.clock, limitMs, outcome);
  }

  async #suggest(given: BootstrapHint): Promise<boolean> {
    let isMember = false;
    try {
      const hint = readHint(given);
      this.hints.push(hint);
      isMember = this.isMemberAt(hint);
    } catch (error) {
      this.#stage.fail(`it suggested what is no hint: ${messageOf(error)}`);
    }
    // Lets time pass for a module that suggests in a loop.
    await new Promise<void>((resolve) => this.#stage.watch.outside(() => this.#stage.clock.after(1, resolve)));
    return isMember;
  }
}

export function contactAt(endpoints: readonly Endpoint[], random: Random): Contact {
  const publicKey = random.bytes(32);
  return {
    node: nodeIdOfKey(systemHashes, publicKey),
    run: runIdOf(systemHashes, random.bytes(16), publicKey),
    name: undefined,
    publicKey,
    sequence: 1,
    endpoints,
    relays: [],
    isRelay: false,
    isHidden: endpoints.length === 0,
    scope: "host",
    record: new Uint8Array(),
  };
}
