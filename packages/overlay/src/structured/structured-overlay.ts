import { AribaError, deferred, type Message, type NodeID, settlesWithin } from "@ariba/core";
import { bounded, type Contact, describeNode } from "@ariba/transport";
import { lookupLimitMs, type Overlay, type OverlayHost, type OverlayLink } from "../overlay.ts";
import { FindRpc } from "./find-rpc.ts";
import { type Farewell, type Find, type Found, type Greeting, Talk } from "./generated/structured.js";
import type { Geometry } from "./geometry.ts";
import { Farewells, Introductions } from "./introductions.ts";
import { Lookups } from "./lookups.ts";
import { RoutingTable } from "./routing-table.ts";
import { Stabilizer } from "./stabilizer.ts";

/** How many of the members next to it a newcomer links to at first. They introduce it to the rest. */
const FIRST_NEIGHBORS = 2;
/** Covers the 2 s probe of an earlier run. After it, a newcomer does without the links that are still not up. */
const PLACING_LIMIT_MS = 2500;

/**
 * An overlay in which each node keeps links to about log N members, and a lookup is passed along those links. The
 * geometry makes it Chord or Kademlia. A newcomer looks its own id up through a bootstrap node, links to the members
 * that it finds, and follows their introductions. From then on the stabilizer keeps its routing table right.
 */
export class StructuredOverlay implements Overlay {
  readonly #host: OverlayHost;
  readonly #table: RoutingTable;
  readonly #rpc: FindRpc;
  readonly #lookups: Lookups;
  readonly #introductions: Introductions;
  readonly #stabilizer: Stabilizer;
  /** Each is called after every change to the routing table. */
  readonly #waiters = new Set<() => void>();
  /** Set once this node is leaving. */
  #farewells: Farewells | undefined;

  constructor(
    host: OverlayHost,
    GeometryClass: new (host: OverlayHost, table: RoutingTable, rpc: FindRpc) => Geometry,
  ) {
    this.#host = host;
    this.#table = new RoutingTable(host);
    this.#rpc = new FindRpc(host);
    const geometry = new GeometryClass(host, this.#table, this.#rpc);
    this.#lookups = new Lookups(host, this.#table, this.#rpc, geometry);
    this.#introductions = new Introductions(host, this.#table, geometry);
    this.#stabilizer = new Stabilizer(host, this.#table, geometry, this.#lookups, this.#introductions);
  }

  async join(contact: Contact): Promise<void> {
    const table = this.#table;
    if (table.all().every(({ links }) => links.size === 0)) table.ownState = "joining";
    try {
      await this.#linkToOwnPlace(contact);
      await this.#until(() => table.opening().length === 0, PLACING_LIMIT_MS);
    } finally {
      if (table.ownState === "joining") {
        table.ownState = "placed";
        this.onRecordChanged();
      }
      this.#stabilizer.reviewSoon();
      this.#stabilizer.hurry();
    }
  }

  /** Links to the members next to this node's id, in the part of the spovnet that `contact` is in. */
  async #linkToOwnPlace(contact: Contact): Promise<void> {
    const silence = (): AribaError =>
      new AribaError("NODE_UNREACHABLE", `The overlay of ${describeNode(contact)} did not answer.`);
    const bootstrap = this.#table.connect(contact, true);
    if (!bootstrap) throw silence();
    bootstrap.isBootstrap = true;
    this.#introductions.defer(bootstrap);
    let isNear = true;
    try {
      const limitMs = 2 * lookupLimitMs(this.#host.failureTimeoutMs);
      await this.#until(() => bootstrap.state !== "opening" || !bootstrap.outbound, limitMs);
      if (bootstrap.state === "opening") throw silence();
      const next = await this.#lookups.findForTable(this.#host.self().node, FIRST_NEIGHBORS, bootstrap);
      isNear = next.some(({ node }) => node === bootstrap.node);
      for (const other of next) this.#table.connect(other);
    } finally {
      this.#introductions.resume(bootstrap, isNear && !this.#farewells);
    }
  }

  async #until(isMet: () => boolean, limitMs: number): Promise<void> {
    const met = deferred();
    const check = (): void => (isMet() ? met.resolve() : undefined);
    this.#waiters.add(check);
    check();
    await settlesWithin(this.#host.clock, limitMs, met.promise);
    this.#waiters.delete(check);
  }

  async findClosest(key: NodeID, count: number): Promise<Contact[]> {
    const closest = await this.#lookups.findClosest(key, count);
    // With its links closing, this node would take every key for its own.
    if (this.#farewells) throw new AribaError("ABORTED", "This node left before the lookup was over.");
    return closest;
  }

  onLinkUp(link: OverlayLink): void {
    const neighbor = this.#table.onLinkUp(link);
    if (this.#farewells) neighbor.send({ farewell: {} }, link);
    else if (neighbor.state === "opening" && neighbor.link === link) this.#introductions.greet(neighbor);
    else this.#introductions.announce(neighbor, link);
  }

  onMessage(message: Message, link: OverlayLink): void | Promise<void> {
    const talk = message.convert(bounded(Talk));
    const { greeting, find, found, farewell } = talk;
    const neighbor = this.#table.get(link.contact.node);
    if (!neighbor) return;
    if (this.#farewells) {
      this.#farewells.receive(neighbor, talk, link);
    } else if (find) {
      // The host ends the link, and logs why, if this rejects.
      return this.#rpc.serve(find as Find, (query) => this.#lookups.resolve(query), neighbor, link);
    } else if (found) {
      this.#rpc.receive(found as Found, link);
    } else if (greeting) {
      const before = neighbor.state;
      this.#introductions.receiveGreeting(neighbor, greeting as Greeting, link);
      if (neighbor.state !== before) this.#onTableChanged();
    } else if (farewell) {
      this.#introductions.receiveFarewell(neighbor, farewell as Farewell, link);
      this.#rpc.checkSoon();
    }
  }

  onLinkDown(link: OverlayLink, error: AribaError | undefined): void {
    const gone = this.#table.onLinkDown(link, error);
    this.#rpc.checkSoon();
    if (!gone) return;
    this.#stabilizer.onLoss(gone);
    this.#onTableChanged();
  }

  #onTableChanged(): void {
    if (this.#table.ownState === "placed") this.#stabilizer.reviewSoon();
    for (const check of this.#waiters) check();
  }

  onRecordChanged(): void {
    if (this.#farewells) return;
    for (const neighbor of this.#table.all()) this.#introductions.announce(neighbor);
  }

  leave(): Promise<void> {
    this.#stabilizer.stop();
    this.#farewells = new Farewells(this.#host, this.#table);
    return this.#farewells.run();
  }
}
