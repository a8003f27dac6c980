import type { ConfigInput, Inspection, LinkID, LinkProperties, NodeID } from "ariba";
import type { Agent, NodeEvent } from "./agent/agent.ts";
import type { Received } from "./agent/receiver.ts";
import type { SendOptions, Sent } from "./agent/sender.ts";
import type { Remote } from "./calls.ts";
import { type Watch, type Watched, within } from "./watch.ts";

const INSPECT_LIMIT_MS = 2000;
const EXIT_LIMIT_MS = 10_000;
const DESCRIBED_LINES = 30;

export interface Stream {
  /** Waits until all is sent and confirmed. Rejects if the link fails, or after `limitMs`, by default 30 s. */
  done(limitMs?: number): Promise<Sent>;
  /** Sends no more, and then waits as `done` does. */
  stop(limitMs?: number): Promise<Sent>;
}

/** A real node in a process of its own. All its links are for one service, and carry counted streams. */
export class LabNode implements Watched {
  readonly #agent: Remote<Agent, NodeEvent>;
  readonly #watch: Watch;
  #label: string;
  #id: NodeID | undefined;
  #status: number | string | undefined;
  #isEndKnown = false;

  constructor(hostName: string, agent: Remote<Agent, NodeEvent>, watch: Watch) {
    this.#label = `the node on ${hostName}`;
    this.#agent = agent;
    this.#watch = watch;
    watch.add(this);
    agent.program.ended.then((status) => {
      this.#status = status;
    });
  }

  get id(): NodeID {
    return this.#id as NodeID;
  }

  /** The calls of its listeners so far, but for `onMessage`. */
  get events(): readonly NodeEvent[] {
    return this.#agent.notices;
  }

  /** The latest 10,000 lines. The node's own are JSON. */
  get log(): readonly string[] {
    return this.#agent.program.log;
  }

  /** `Host.start` calls this. */
  async connect(config: ConfigInput): Promise<void> {
    if (config.node_name) this.#label = this.#label.replace("the node", config.node_name);
    try {
      this.#id = await this.#agent.call("connect", config);
    } catch (error) {
      await this.kill();
      throw error;
    }
  }

  neighbors(): Promise<NodeID[]> {
    return this.#agent.call("neighbors");
  }

  inspect(): Promise<Inspection> {
    return this.#agent.call("inspect");
  }

  /** After collecting garbage. */
  memory(): Promise<NodeJS.MemoryUsage> {
    return this.#agent.call("memory");
  }

  /** Does not wait for the link to come up. `options` go to the node as they are. */
  establishLink(remote: LabNode | NodeID, options?: object): Promise<LinkID> {
    return this.#agent.call("establishLink", typeof remote === "string" ? remote : remote.id, options);
  }

  /** Opens a link, waits until it is up at both ends, and gives its id at each. One at a time for a pair of nodes. */
  async linkTo(remote: LabNode, options?: object, limitMs?: number): Promise<[here: LinkID, there: LinkID]> {
    const earlier = remote.events.length;
    const link = await this.establishLink(remote, options);
    const { error } = await this.waitForEvent((event) => event.link === link, limitMs);
    if (error) throw await this.#watch.failure(`The link from ${this.#label} failed: ${error.code}: ${error.message}`);
    const there = await this.#watch.waitFor(
      `the link from ${this.#label} to come up at ${remote.#label}`,
      () => remote.events.slice(earlier).find((event) => event.type === "onLinkUp" && event.remote === this.id)?.link,
      limitMs,
    );
    return [link, there];
  }

  dropLink(link: LinkID): Promise<void> {
    return this.#agent.call("dropLink", link);
  }

  properties(link: LinkID): Promise<LinkProperties> {
    return this.#agent.call("properties", link);
  }

  pause(link: LinkID): Promise<void> {
    return this.#agent.call("pause", link);
  }

  resume(link: LinkID): Promise<void> {
    return this.#agent.call("resume", link);
  }

  /** Starts a counted stream, which heeds back-pressure. */
  send(link: LinkID, options: SendOptions = {}): Stream {
    const sent = this.#agent.call("send", link, options);
    // The test may never ask how it ended.
    sent.catch(() => {});
    const done = (limitMs?: number): Promise<Sent> =>
      this.#watch.waitFor(`the stream from ${this.#label} to be confirmed`, () => sent, limitMs);
    return { done, stop: (limitMs) => this.#agent.call("stop", link).then(() => done(limitMs)) };
  }

  /** What `sendMessage` has accepted so far. */
  sent(link: LinkID): Promise<Sent> {
    return this.#agent.call("sent", link);
  }

  /** `link` is this node's id for it. It may be down by now. */
  received(link: LinkID): Promise<Received> {
    return this.#agent.call("received", link);
  }

  /** Gives the first event, past or future, that has this type or passes this test. */
  waitForEvent(wanted: NodeEvent["type"] | ((event: NodeEvent) => unknown), limitMs?: number): Promise<NodeEvent> {
    const test = typeof wanted === "string" ? ({ type }: NodeEvent) => type === wanted : wanted;
    return this.#watch.waitFor(`an event at ${this.#label}: ${wanted}`, () => this.events.find(test), limitMs);
  }

  /** Leaves the spovnet. Rejects unless the process then ends by itself, and well. */
  async leave(): Promise<void> {
    await this.#agent.call("leave");
    this.#isEndKnown = true;
    this.#agent.program.stdin.end();
    const status = await within(EXIT_LIMIT_MS, this.#agent.program.ended);
    const outcome = status === undefined ? "did not end" : `ended with ${status}`;
    if (status !== 0) throw await this.#watch.failure(`After leave, the process of ${this.#label} ${outcome}.`);
  }

  /** Blocks its event loop. */
  stall(ms: number): Promise<void> {
    return this.#agent.call("stall", ms);
  }

  freeze(ms: number): Promise<void> {
    return this.#agent.program.freeze(ms);
  }

  kill(): Promise<void> {
    this.#isEndKnown = true;
    return this.#agent.program.kill();
  }

  takeCrash(): string | undefined {
    if (this.#status === undefined || this.#isEndKnown) return undefined;
    this.#isEndKnown = true;
    return `The process of ${this.#label} ended unasked, with ${this.#status}.`;
  }

  async describe(): Promise<string> {
    const inspection = await within(
      INSPECT_LIMIT_MS,
      this.inspect().then(JSON.stringify, () => undefined),
    );
    const silence = this.#status === undefined ? "no answer" : `the process ended with ${this.#status}`;
    return [
      `== ${this.#label}`,
      `inspect: ${inspection ?? silence}`,
      ...this.events.slice(-DESCRIBED_LINES).map((event) => `event: ${JSON.stringify(event)}`),
      ...this.log.slice(-DESCRIBED_LINES).map((line) => `log: ${line}`),
    ].join("\n");
  }
}
