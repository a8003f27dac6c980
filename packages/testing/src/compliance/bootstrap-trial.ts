// How a check runs a bootstrap module with no node: its stage, each instance on it, and the watch for leaks.

import { AsyncLocalStorage, createHook } from "node:async_hooks";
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
  sleep,
  spovnetIdOf,
} from "@ariba/core";
import { systemEnvironment, systemHashes } from "@ariba/core/system";
import {
  type BootstrapHint,
  type BootstrapModule,
  type BootstrapModuleFactory,
  MODULE_LIMITS,
  readHint,
} from "@ariba/overlay";
import type { Contact } from "@ariba/transport";
import type { Simulation } from "../simulation/simulation.ts";
import { SILENT } from "./suite.ts";

/** A bootstrap module, made ready for one check. */
export interface BootstrapModuleSetup {
  readonly create: BootstrapModuleFactory;
  /** Becomes `host.options`. */
  readonly options?: unknown;
  /** With this, the check runs on its virtual time, which waits for no real I/O. Otherwise it runs on real time. */
  readonly network?: Pick<Simulation, "clock" | "random" | "run">;
  /** Called after the check, however it ended. */
  tearDown?(): void | Promise<void>;
}

/** What one check runs on: a clock, the instances that it has started, and their failures. */
export class Stage {
  readonly setup: BootstrapModuleSetup;
  readonly clock: Clock;
  readonly random: Random;
  readonly watch = new LeakWatch();
  /** Whether the check fails if the module has left anything open at its end. */
  forbidsLeaks = false;
  readonly #timers: ScopedClock;
  readonly #trials: Trial[] = [];
  readonly #failures: string[] = [];

  constructor(setup: BootstrapModuleSetup) {
    const { clock, random } = setup.network ?? systemEnvironment;
    this.setup = setup;
    this.#timers = new ScopedClock(clock, (error) => this.fail(messageOf(error)));
    this.clock = this.#timers.clock;
    this.random = random;
  }

  /** Runs `check`, stops every instance, and rejects with the first failure. */
  async run(check: (stage: Stage) => Promise<void>): Promise<void> {
    const work = check(this)
      .catch((error: unknown) => this.fail(messageOf(error)))
      .then(() => Promise.all(this.#trials.map((trial) => trial.stop(MODULE_LIMITS.stopMs))));
    try {
      await (this.setup.network?.run(work) ?? work);
      if (this.forbidsLeaks)
        for (const leak of await this.watch.leaks()) this.fail(`after stop, ${leak} is still open`);
    } finally {
      this.#timers.stop();
      this.watch.stop();
    }
    if (this.#failures.length > 0) throw new Error(this.#failures[0]);
  }

  /** An instance of the module on a node that listens at `endpoints`. */
  start(...endpoints: Endpoint[]): Trial {
    const trial = new Trial(this, endpoints);
    this.#trials.push(trial);
    return trial;
  }

  readonly fail = (why: string): void => void this.#failures.push(why);
}

/** One instance of a module, under a host that dials nothing and notes what it is told. */
export class Trial {
  readonly self: Contact;
  readonly hints: BootstrapHint[] = [];
  /** What `suggest` resolves with. */
  isMemberAt: (hint: BootstrapHint) => boolean = () => false;
  readonly #stage: Stage;
  readonly #timers: ScopedClock;
  readonly #module: BootstrapModule;
  #neighbors: Contact[] = [];
  #isStopped = false;

  constructor(stage: Stage, endpoints: readonly Endpoint[]) {
    const { clock, random, watch } = stage;
    const { create, options } = stage.setup;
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
    await this.#stage.watch.outside(() => sleep(this.#stage.clock, 1));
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
    version: 1,
    isHidden: endpoints.length === 0,
    scope: "host",
    record: new Uint8Array(),
  };
}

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
class LeakWatch {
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
