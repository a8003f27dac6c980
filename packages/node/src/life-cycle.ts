import {
  AribaError,
  type Hashes,
  type SpoVNetID,
  type SystemQueue,
  settlesWithin,
  spovnetIdOf,
  toAribaError,
} from "@ariba/core";
import type { ConfigInput } from "./config/config.ts";
import { parseConfig } from "./config/parse-config.ts";
import { type ConnectOptions, checkOptions } from "./options.ts";
import { namesOf } from "./plugins.ts";
import { type NodeSetup, Run } from "./run.ts";

export type NodeState = "disconnected" | "connecting" | "joined" | "leaving";

/** Takes a node from disconnected through connecting, joined and leaving, and back, and tells the node listeners. */
export class LifeCycle {
  /** The present run, or else the last. */
  run: Run | undefined;
  readonly #setup: NodeSetup;
  readonly #queue: SystemQueue;
  #state: NodeState = "disconnected";
  /** Resolves when the node is disconnected. Never rejects. */
  #left: Promise<void> = Promise.resolve();
  /** A `connect` may have to wait for a `leave`. This count tells it if `leave` was called again meanwhile. */
  #leaveCalls = 0;
  /** The state is `leaving`, but the node still sends, since the listeners' `onLeaving` has not settled. */
  #awaitsOnLeaving = false;

  constructor(setup: NodeSetup, queue: SystemQueue) {
    this.#setup = setup;
    this.#queue = queue;
  }

  get state(): NodeState {
    return this.#state;
  }

  /** The present or the last run. Throws if there never was one. */
  latest(): Run {
    if (this.run) return this.run;
    throw this.#notConnected();
  }

  /** The run, while it takes new messages and links. */
  active(): Run {
    if (this.#state === "joined" || this.#state === "connecting" || this.#awaitsOnLeaving) return this.run as Run;
    throw this.#notConnected();
  }

  connect(config: ConfigInput, options: ConnectOptions): Promise<void> {
    const connected = this.#connect(config, options);
    // An application that hears of failure through its listener need not handle the promise as well.
    if (this.#setup.listeners.anyHears("onJoinFailed")) connected.catch(() => {});
    return connected;
  }

  leave(): Promise<void> {
    const { listeners } = this.#setup;
    const run = this.run as Run;
    this.#queue.clear();
    this.#leaveCalls++;
    if (this.#state === "connecting") {
      this.#stop(run, abortedByLeave());
    } else if (this.#state === "joined") {
      this.#state = "leaving";
      this.#left = this.#leave(run).then((error) => {
        this.#disconnected();
        if (error) listeners.tell("onLeaveFailed", run.spovnet, error);
        else listeners.tell("onLeaveCompleted", run.spovnet);
      });
    }
    return this.#left;
  }

  async #leave(run: Run): Promise<AribaError | undefined> {
    const { listeners, environment } = this.#setup;
    const { clock } = environment;
    const [start, limitMs] = [clock.now(), run.config.failure_timeout_ms];
    run.beginLeaving();
    if (!listeners.anyHears("onLeaving")) return run.leave(limitMs);
    this.#awaitsOnLeaving = true;
    // No listener is called from inside a call of the application.
    const told = Promise.resolve().then(() => Promise.allSettled(listeners.tell("onLeaving", run.spovnet)));
    await settlesWithin(clock, limitMs / 2, told);
    this.#awaitsOnLeaving = false;
    return run.leave(Math.max(Math.round(limitMs - (clock.now() - start)), limitMs / 2));
  }

  async #connect(config: ConfigInput, options: ConnectOptions): Promise<void> {
    const leaveCalls = this.#leaveCalls;
    while (this.#state === "leaving") await this.#left;
    if (this.#state !== "disconnected") {
      throw new AribaError("ALREADY_CONNECTED", "This node is connected or connecting. Call leave first.");
    }
    const { listeners } = this.#setup;
    const signal = options?.signal instanceof AbortSignal ? options.signal : undefined;
    let run: Run | undefined;
    const abort = (): void => run && this.#stop(run, abortedBy(signal));
    try {
      checkOptions("connect", options, ["signal"]);
      if (signal?.aborted) throw abortedBy(signal);
      if (leaveCalls !== this.#leaveCalls) throw abortedByLeave();
      run = this.#createRun(config);
      signal?.addEventListener("abort", abort);
      await run.start();
      if (this.state !== "connecting") throw new AribaError("ABORTED", "The node left as it joined.");
    } catch (thrown) {
      const error = toAribaError(thrown, "INVALID_CONFIG");
      if (run) this.#stop(run, error);
      await this.#left;
      listeners.tell("onJoinFailed", run?.spovnet ?? spovnetOf(this.#setup.environment.hashes, config), error);
      throw error;
    } finally {
      signal?.removeEventListener("abort", abort);
    }
    this.#state = "joined";
    listeners.tell("onJoinCompleted", run.spovnet);
    run.neighbors.open();
  }

  #createRun(config: ConfigInput): Run {
    const { plugins, environment } = this.#setup;
    const parsed = parseConfig(config, namesOf(plugins), environment.hostName);
    const run: Run = new Run(this.#setup, parsed, (error) => this.#onDuplicate(run, error));
    this.run = run;
    this.#state = "connecting";
    return run;
  }

  #onDuplicate(run: Run, error: AribaError): void {
    const wasJoined = this.#state === "joined";
    this.#stop(run, error);
    if (!wasJoined) return;
    this.#setup.logger.error({ code: error.code }, `this node has left the spovnet: ${error.message}`);
    this.#left = this.#left.then(() => void this.#setup.listeners.tell("onJoinFailed", run.spovnet, error));
  }

  /** Ends a run that failed or was aborted. */
  #stop(run: Run, error: AribaError): void {
    if (run !== this.run || this.#state === "leaving" || this.#state === "disconnected") return;
    this.#state = "leaving";
    this.#left = run.stop(error).then(() => this.#disconnected());
  }

  #disconnected(): void {
    this.#state = "disconnected";
    this.#queue.clear();
  }

  #notConnected(): AribaError {
    const why = this.#state === "leaving" ? "is leaving the spovnet" : "is not connected. Call connect first";
    return new AribaError("NOT_CONNECTED", `This node ${why}.`);
  }
}

function abortedByLeave(): AribaError {
  return new AribaError("ABORTED", "leave was called before connect had finished.");
}

function abortedBy(signal: AbortSignal | undefined): AribaError {
  return new AribaError("ABORTED", "connect was aborted by its signal.", { cause: signal?.reason });
}

/** For `onJoinFailed` after a bad config, which may not even have a name for the spovnet. */
function spovnetOf(hashes: Hashes, config: ConfigInput | undefined): SpoVNetID {
  return spovnetIdOf(hashes, typeof config?.spovnet_name === "string" ? config.spovnet_name : "");
}
