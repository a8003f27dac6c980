import { BUILT_IN_SERVICES, Message, serialOfLink } from "@ariba/core";
import { PORTS_SERVICE } from "@ariba/ports";
import type { Run } from "../../../packages/node/src/run.ts";
import { Gossip } from "../../../packages/overlay/src/onehop/generated/onehop.js";
import { Extend, RouteMessage } from "../../../packages/overlay/src/relay/generated/relay.js";
import { MAX_HOPS } from "../../../packages/overlay/src/structured/find-rpc.ts";
import { Talk } from "../../../packages/overlay/src/structured/generated/structured.js";
import { Demand, Supply } from "../../../packages/services/src/broadcast/generated/broadcast.js";
import { Reply, Request } from "../../../packages/services/src/dht/generated/dht.js";
import { Link } from "../../../packages/transport/src/link/link.ts";
import { extremeProtobuf, extremeRecord, MESSAGE_BYTES } from "./extremes.ts";
import type { Round } from "./round.ts";

/** The kinds of input take turns, so that the common ones do not crowd out the rest. One may lead by this many. */
const MAX_LEAD = 3;
/** With these a link ends for what was sent on it. */
const BLAME = ["PROTOCOL_ERROR", "INVALID_MESSAGE", "MESSAGE_TOO_LARGE", "BUFFER_FULL", "LISTENER_FAILED"];
const SERVICE_KINDS = ["route", "circuit", "dht request", "dht reply", "supply", "demand", "ports"];
const STRUCTURED_KINDS = ["greeting", "find", "found", "found to pass on"];

/** Changes what the rogue sends, counts what arrives of that, and watches the links between the honest members. */
export class Tap {
  /** By kind of input: how many the service of an honest member was given. */
  readonly arrived: Record<string, number> = {};
  readonly #sent: Record<string, number> = {};
  readonly #round: Round;
  readonly #runs: readonly Run[];
  readonly #rogue: Run;
  readonly #isOneHop: boolean;
  /** Each link that has sent something, with the inputs that are on their way on it. */
  readonly #links = new Map<Link, { index: number; kind: string }[]>();
  readonly #openedByRogue = new WeakSet<Link>();
  /** The lookups that the rogue was asked for on behalf of a third member, by the hop's node and their id. */
  readonly #passedOn = new Set<string>();
  readonly #send = Link.prototype.send;

  /** The last of `runs` is the rogue. The tap is on every link of the process until `remove`. */
  constructor(round: Round, runs: readonly Run[]) {
    this.#round = round;
    this.#runs = runs;
    this.#rogue = runs.at(-1);
    this.#isOneHop = this.#rogue.config.overlay === "onehop";
    for (const kind of [...(this.#isOneHop ? ["gossip"] : STRUCTURED_KINDS), ...SERVICE_KINDS]) {
      this.#sent[kind] = this.arrived[kind] = 0;
    }
    const { transport } = this.#rogue;
    const openLink = transport.openLink.bind(transport);
    transport.openLink = (...args) => {
      const link = openLink(...args);
      this.#openedByRogue.add(link);
      return link;
    };
    const send = (link: Link, payload) => this.#send.call(link, this.#onSend(link, payload));
    Link.prototype.send = function (payload) {
      return send(this, payload);
    };
  }

  remove(): void {
    Link.prototype.send = this.#send;
  }

  /** Counts what has arrived since the last call, and says whether there was any. */
  tally(): boolean {
    return [...this.#links.keys()].filter((link) => this.#tally(link, false)).length > 0;
  }

  /** Gives what is sent in place of `payload`. */
  #onSend(link: Link, payload) {
    const isRogues = this.#ownerOf(link) === this.#rogue;
    if (!this.#links.has(link)) this.#watch(link, isRogues);
    if (!isRogues) {
      if (link.remote === this.#rogue.identity.node) this.#noteLookup(link, payload);
      return payload;
    }
    const bytes = new Message(payload).bytes();
    const [kind, type] = this.#classify(link, bytes);
    const { mutator } = this.#round;
    if (!kind || link.outbox.queuedBytes > MESSAGE_BYTES || !this.#hasTurn(kind)) return payload;
    this.#sent[kind]++;
    this.#links.get(link).push({ index: link.outbox.messages, kind });
    return this.#round.note(type ? extremeProtobuf(mutator, type, bytes) : extremeRecord(mutator, bytes));
  }

  #ownerOf(link: Link): Run {
    return this.#runs.find(({ identity }) => serialOfLink(identity.run, link.id) !== undefined);
  }

  #hasTurn(kind: string): boolean {
    const lead = this.#sent[kind] - Math.min(...Object.values(this.#sent));
    return !this.#round.isOver && this.#round.mutator.chance(lead < MAX_LEAD ? 0.5 : 0.01);
  }

  #classify(link: Link, bytes: Uint8Array): [kind?: string, type?: unknown] {
    const isOpener = this.#openedByRogue.has(link);
    const isFirst = link.outbox.messages === 0;
    if (link.service === BUILT_IN_SERVICES.route) return ["route", RouteMessage];
    if (link.service === BUILT_IN_SERVICES.circuit) return isOpener && isFirst ? ["circuit", Extend] : [];
    if (link.service === BUILT_IN_SERVICES.dht) return isOpener ? ["dht request", Request] : ["dht reply", Reply];
    if (link.service === BUILT_IN_SERVICES.broadcast) return isOpener ? ["supply", Supply] : ["demand", Demand];
    if (link.service === PORTS_SERVICE) return isFirst ? [] : ["ports"];
    if (link.service !== BUILT_IN_SERVICES.overlay) return [];
    if (this.#isOneHop) return ["gossip", Gossip];
    const { find, found } = Talk.decode(bytes);
    if (found) return [this.#passedOn.delete(`${link.remote}/${found.id}`) ? "found to pass on" : "found", Talk];
    return [find ? "find" : "greeting", Talk];
  }

  #noteLookup(link: Link, payload): void {
    if (link.service !== BUILT_IN_SERVICES.overlay || this.#isOneHop) return;
    const { find } = Talk.decode(new Message(payload).bytes());
    if (find && find.hopsLeft < MAX_HOPS - 1) this.#passedOn.add(`${this.#ownerOf(link).identity.node}/${find.id}`);
  }

  #watch(link: Link, isRogues: boolean): void {
    const { outbox, service } = link;
    const { end } = outbox;
    this.#links.set(link, []);
    // The rogue keeps to no limit on size.
    if (isRogues) outbox.check = () => {};
    outbox.end = (error) => {
      this.#tally(link, BLAME.includes(error?.code));
      this.#links.delete(link);
      // The hops of a circuit are its own, and end together. Ports abort their links when they give a node up.
      const isBlamed = BLAME.includes(error?.code) || (service === PORTS_SERVICE && error?.code === "ABORTED");
      if (isBlamed && !isRogues && link.remote !== this.#rogue.identity.node && service !== BUILT_IN_SERVICES.circuit) {
        this.#round.fail(`a link of service ${service.toString(16)} between honest members failed: ${error.message}`);
      }
      end.call(outbox, error);
    };
  }

  #tally(link: Link, isRefused: boolean): boolean {
    const inputs = this.#links.get(link) ?? [];
    const delivered = link.outbox.messages - link.outbox.unconfirmed;
    const arrived = inputs.splice(0, inputs.filter(({ index }) => index < delivered).length);
    for (const { kind, index } of arrived) {
      this.arrived[kind]++;
      this.#round.count(!isRefused || index < delivered - 1);
    }
    return arrived.length > 0;
  }
}
