import type { AribaError, Cancellable, Guard } from "@ariba/node";
import { checkName, transportError, withReason } from "../errors.ts";
import type { Monitors } from "../monitors.ts";
import { addressOf, PortID } from "../port-id.ts";
import type { PortRouter } from "../router.ts";

interface Roster {
  /** By `#keyOf`, each with the id that others were told, and the monitor that takes it out. */
  readonly members: Map<string, { id: PortID; readonly monitor: Guard }>;
  readonly subscribers: Map<PortID, Guard>;
  publication?: Cancellable | undefined;
  /** Settles when other nodes can find this one among the group's. */
  published?: Promise<void> | undefined;
}

const MAX_SUBSCRIPTIONS = 65_536;
/** Longer than the interval at which `dht.meet` renews the same value, so that this `put` cannot make it lapse. */
const FIRST_PUT_SECONDS = 12;

/** The DHT key whose values are the ids of the nodes through which ports have joined a group. */
export const keyOfGroup = (name: string): string => `ariba/ports/group/${name}`;

/**
 * The members that joined each group through this node. The DHT only says which nodes to ask: it would report a
 * crashed node's ports for half a minute, where a monitor on the node fires within the failure timeout.
 */
export class Rosters {
  readonly #router: PortRouter;
  readonly #monitors: Monitors;
  readonly #rosters = new Map<string, Roster>();
  #subscriptions = 0;

  constructor(router: PortRouter, monitors: Monitors) {
    this.#router = router;
    this.#monitors = monitors;
  }

  async join(name: string, given: unknown): Promise<void> {
    this.#router.checkOpen();
    const port = PortID(given);
    const address = addressOf(port);
    if (this.#router.isLocal(address) && !this.#router.localPort(address)) return;
    const roster = this.#rosterOf(name);
    const key = this.#keyOf(port);
    if (!roster.members.has(key)) {
      const id = this.#router.publicIdOf(port);
      roster.members.set(key, { id, monitor: this.#monitors.attach(port, [() => this.#remove(name, key)]) });
      this.#tell(roster, "joined", id);
    }
    try {
      if (this.#router.node.isJoined()) await this.#publish(name, roster);
    } catch (error) {
      this.#remove(name, key);
      throw error;
    }
  }

  leave(name: string, port: PortID): void {
    this.#remove(name, this.#keyOf(port));
  }

  membersOf(name: unknown): PortID[] {
    const members = this.#rosters.get(name as string)?.members.values() ?? [];
    return [...members].map(({ id }) => id);
  }

  /** The subscriber gets `"members", list`, and then `"joined", port` and `"left", port` for as long as it lives. */
  subscribe(name: string, subscriber: PortID): void {
    checkName("A group's name", name);
    if (this.#subscriptions >= MAX_SUBSCRIPTIONS) {
      this.#router.kill(subscriber, transportError(`A node serves at most ${MAX_SUBSCRIPTIONS} watches of groups.`));
      return;
    }
    const roster = this.#rosterOf(name);
    const address = addressOf(subscriber);
    if (roster.subscribers.has(subscriber)) return;
    const monitor = this.#monitors.watch(address, ([kind, text]) => {
      // The session lives, so the subscriber's node has refused the monitor. A kill tells it that no more news comes.
      if (kind === "transport_error" && this.#router.find(address)) {
        withReason([kind, text], (reason) => this.#router.kill(subscriber, reason));
      }
      this.#subscriptions--;
      roster.subscribers.delete(subscriber);
      this.#tidy(name, roster);
    });
    this.#subscriptions++;
    roster.subscribers.set(subscriber, monitor);
    this.#router.send(subscriber, ["members", this.membersOf(name)]);
  }

  onJoined(): void {
    for (const [name, roster] of this.#rosters) {
      roster.published = roster.publication = undefined;
      if (roster.members.size === 0) continue;
      for (const member of roster.members.values()) {
        const id = this.#router.publicIdOf(member.id);
        if (id === member.id) continue;
        this.#tell(roster, "left", member.id);
        this.#tell(roster, "joined", id);
        member.id = id;
      }
      this.#publish(name, roster).catch(({ message }: AribaError) => {
        this.#router.node.logger.warn({ group: name }, `other nodes cannot find a group's members yet: ${message}`);
      });
    }
  }

  clear(): void {
    for (const { members, subscribers, publication } of this.#rosters.values()) {
      for (const part of [...[...members.values()].map(({ monitor }) => monitor), ...subscribers.values(), publication])
        part?.cancel();
    }
    this.#rosters.clear();
  }

  /** `meet` keeps this node's id under the key. The `put` is there to tell when, and whether, that succeeds. */
  async #publish(name: string, roster: Roster): Promise<void> {
    const { node } = this.#router;
    const [key, id] = [keyOfGroup(name), node.getNodeId()];
    roster.publication ??= node.dht.meet(key, id, () => {});
    roster.published ??= node.dht.put(key, id, { ttlSeconds: FIRST_PUT_SECONDS }).catch((error: unknown) => {
      roster.published = undefined;
      throw error;
    });
    await roster.published;
  }

  /** A local port's id changes if the node connects again under another id, but its name does not. */
  #keyOf(port: PortID): string {
    const address = addressOf(port);
    const isLocal = this.#router.isLocal(address);
    return isLocal ? `#${address.name}` : port;
  }

  #remove(name: string, key: string): void {
    const roster = this.#rosters.get(name);
    const member = roster?.members.get(key);
    if (!roster || !member) return;
    member.monitor.cancel();
    roster.members.delete(key);
    this.#tell(roster, "left", member.id);
    this.#tidy(name, roster);
  }

  #tell(roster: Roster, news: "joined" | "left", id: PortID): void {
    for (const subscriber of roster.subscribers.keys()) this.#router.send(subscriber, [news, id]);
  }

  #rosterOf(name: string): Roster {
    const roster = this.#rosters.get(name) ?? { members: new Map(), subscribers: new Map() };
    this.#rosters.set(name, roster);
    return roster;
  }

  #tidy(name: string, roster: Roster): void {
    if (roster.members.size > 0) return;
    roster.publication?.cancel();
    roster.published = roster.publication = undefined;
    if (roster.subscribers.size === 0) this.#rosters.delete(name);
  }
}
