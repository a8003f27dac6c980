import { AribaError, type Message, messageOf, type NodeID } from "@ariba/core";
import { bounded, type Contact, describeNode } from "@ariba/transport";
import { lookupLimitMs } from "../lookup-limit.ts";
import type { Overlay, OverlayHost, OverlayLink } from "../overlay.ts";
import { Departure } from "./departure.ts";
import { type Farewell, type Find, type Found, type Greeting, Talk } from "./generated/structured.js";
import type { Geometry, GeometryParts } from "./geometry.ts";
import { Greetings } from "./greetings.ts";
import { Lookups } from "./lookups.ts";
import { Neighborhood } from "./neighborhood.ts";
import { Requests } from "./requests.ts";
import { Upkeep } from "./upkeep.ts";

/** How many of the members next to it a newcomer links to at first. They introduce it to the rest. */
const FIRST_NEIGHBORS = 2;
/** Covers the 2 s probe of an earlier run. After it, a newcomer does without the links that are still not up. */
const PLACING_LIMIT_MS = 2500;

/**
 * An overlay in which each node keeps links to about log N members, and a lookup is passed along those links. The
 * geometry makes it Chord or Kademlia.
 */
export class StructuredOverlay implements Overlay {
  readonly #host: OverlayHost;
  readonly #neighborhood: Neighborhood;
  readonly #requests: Requests;
  readonly #lookups: Lookups;
  readonly #greetings: Greetings;
  readonly #upkeep: Upkeep;
  /** Each is asked again after every change to the neighbourhood. */
  readonly #waiters = new Set<() => void>();
  #isPlaced = true;
  #departure: Departure | undefined;

  constructor(host: OverlayHost, createGeometry: (parts: GeometryParts) => Geometry) {
    const neighborhood = new Neighborhood(host);
    const requests = new Requests(host);
    const isPlaced = (): boolean => this.#isPlaced;
    const find: GeometryParts["find"] = (...request) =>
      this.#lookups.find(...request).then(
        (found) => (this.#departure ? [] : found),
        (error: unknown) => {
          host.logger.debug({ reason: messageOf(error) }, "a lookup for the routing table failed");
          return [];
        },
      );
    const parts = { host, neighborhood, requests, find };
    const geometry = createGeometry(parts);
    this.#host = host;
    this.#neighborhood = neighborhood;
    this.#requests = requests;
    this.#lookups = new Lookups({ ...parts, isPlaced, geometry });
    this.#greetings = new Greetings(host, neighborhood, geometry, isPlaced);
    this.#upkeep = new Upkeep(parts, geometry, this.#greetings);
  }

  async join(contact: Contact): Promise<void> {
    const neighborhood = this.#neighborhood;
    const isNewcomer = this.#isPlaced && neighborhood.all().every(({ links }) => links.size === 0);
    if (isNewcomer) this.#isPlaced = false;
    try {
      await this.#linkNextTo(contact);
      await this.#until(() => neighborhood.opening().length === 0, PLACING_LIMIT_MS);
    } finally {
      if (!this.#isPlaced) {
        this.#isPlaced = true;
        this.onRecordChanged();
      }
      this.#upkeep.reviewSoon();
      this.#upkeep.hurry();
    }
  }

  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    const closest = await this.#lookups.findClosest(key, count);
    // With its links closing, this node would take every key for its own.
    if (this.#departure) throw new AribaError("ABORTED", "This node left before the lookup was over.");
    return closest;
  }

  onLinkUp(link: OverlayLink): void {
    const neighbor = this.#neighborhood.add(link);
    if (this.#departure) neighbor.send({ farewell: {} }, link);
    else if (neighbor.state === "opening" && neighbor.link === link) this.#greetings.greet(neighbor);
    else this.#greetings.announce(neighbor, link);
  }

  onMessage(message: Message, link: OverlayLink): void | Promise<void> {
    const talk = message.convert(bounded(Talk));
    const { greeting, find, found, farewell } = talk;
    const neighbor = this.#neighborhood.get(link.contact.node);
    if (!neighbor) return;
    if (this.#departure) {
      this.#departure.receive(neighbor, talk, link);
    } else if (find) {
      // The host ends the link, and logs why, if this rejects.
      return this.#requests.serve(find as Find, (question) => this.#lookups.resolve(question), neighbor, link);
    } else if (found) {
      this.#requests.receive(found as Found, link);
    } else if (greeting) {
      const before = neighbor.state;
      this.#greetings.receive(neighbor, greeting as Greeting, link);
      if (neighbor.state !== before) this.#onChange();
    } else if (farewell) {
      this.#greetings.receiveFarewell(neighbor, farewell as Farewell, link);
      this.#requests.checkSoon();
    }
  }

  onLinkDown(link: OverlayLink, error: AribaError | undefined): void {
    const gone = this.#neighborhood.remove(link, error);
    this.#requests.checkSoon();
    if (!gone) return;
    this.#upkeep.onLoss(gone);
    this.#onChange();
  }

  onRecordChanged(): void {
    if (this.#departure) return;
    for (const neighbor of this.#neighborhood.all()) this.#greetings.announce(neighbor);
  }

  leave(): Promise<void> {
    this.#upkeep.stop();
    this.#departure = new Departure(this.#host, this.#neighborhood);
    return this.#departure.run();
  }

  /** Links to the members next to this node in the part of the spovnet that `contact` is in. */
  async #linkNextTo(contact: Contact): Promise<void> {
    const silence = (): AribaError =>
      new AribaError("NODE_UNREACHABLE", `The overlay of ${describeNode(contact)} did not answer.`);
    const bridge = this.#neighborhood.hold(contact, true);
    if (!bridge) throw silence();
    bridge.isBridge = true;
    this.#greetings.putAside(bridge);
    let isNear = true;
    try {
      await this.#until(
        () => bridge.state !== "opening" || !bridge.own,
        2 * lookupLimitMs(this.#host.failureTimeoutMs),
      );
      if (bridge.state === "opening") throw silence();
      const next = await this.#lookups.find(this.#host.self().node, FIRST_NEIGHBORS, bridge);
      isNear = next.some(({ node }) => node === bridge.node);
      for (const other of next) this.#neighborhood.hold(other);
    } finally {
      this.#greetings.takeUp(bridge, isNear && !this.#departure);
    }
  }

  #onChange(): void {
    if (this.#isPlaced) this.#upkeep.reviewSoon();
    for (const check of this.#waiters) check();
  }

  #until(isMet: () => boolean, limitMs: number): Promise<void> {
    return new Promise((resolve) => {
      const finish = (): void => {
        limit.cancel();
        this.#waiters.delete(check);
        resolve();
      };
      const check = (): void => (isMet() ? finish() : undefined);
      const limit = this.#host.clock.after(limitMs, finish);
      this.#waiters.add(check);
      check();
    });
  }
}
