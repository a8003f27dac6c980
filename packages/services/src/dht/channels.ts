import { type AribaError, FIRST_BUILT_IN_SERVICE, type NodeID, type RunID, ServiceID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import type { MemberHost } from "../member-service.ts";
import { type Answer, Channel, type ChannelOwner, type Question } from "./channel.ts";

export const DHT_SERVICE: ServiceID = ServiceID(FIRST_BUILT_IN_SERVICE + 3);

/** How long members are waited for. */
interface Patience {
  /** Then another one is asked as well. */
  readonly slowMs: number;
  /** Then it is taken for dead. */
  readonly silentMs: number;
  /** Then a call gives up. */
  readonly limitMs: number;
}

/** Beyond this many, the one that was used longest ago closes as soon as it is idle. */
const MAX_CHANNELS = 256;
const MIN_LIMIT_MS = 2500;
const SLOW_MS = 300;
/** A first answer takes a dial, TLS, the handshake, the link and the request. */
const SLOW_ROUND_TRIPS = 6;
/** A member that cannot be dialled is reached only after a search for relays. */
const CIRCUIT_MS = 1200;
/** On a very slow line, a first answer over a circuit takes longer than any of those. */
const SILENT_ROUND_TRIPS = 8;

/** This node's channels to other members, and to itself. */
export class Channels {
  readonly #owner: ChannelOwner;
  /** In the order of their last use. */
  readonly #channels = new Map<RunID, Channel>();
  readonly #transport: MemberHost["transport"];
  #rttMs = 0;
  /** Of the slowest of the lines that were used of late. Unlike the other, it is known before any link is up. */
  #lineRttMs = 0;
  #stopped: AribaError | undefined;

  constructor(host: MemberHost, onKeyChanged: (position: NodeID) => void) {
    const limitMs = (): number =>
      Math.max(host.failureTimeoutMs, MIN_LIMIT_MS, 2 * SILENT_ROUND_TRIPS * this.#lineRttMs);
    this.#transport = host.transport;
    this.#owner = {
      clock: host.clock,
      get limitMs() {
        return Math.round(limitMs());
      },
      open: (contact, handler) => host.transport.openLink(contact.node, DHT_SERVICE, handler, { known: contact }),
      readContact: (record, link) => host.identity.read(record, link.route()?.scope ?? "global"),
      onUp: (link) => {
        if (link.remote !== host.identity.node) this.#rttMs += ((link.route()?.rttMs ?? this.#rttMs) - this.#rttMs) / 2;
      },
      onKeyChanged,
      onClosed: (channel) => {
        if (this.#channels.get(channel.contact.run) === channel) this.#channels.delete(channel.contact.run);
      },
    };
  }

  get patience(): Patience {
    const { limitMs } = this.#owner;
    const slowMs = Math.min(SLOW_MS + SLOW_ROUND_TRIPS * this.#rttMs, limitMs / 4);
    const silentMs = Math.max(CIRCUIT_MS + 2 * slowMs, SILENT_ROUND_TRIPS * this.#lineRttMs);
    return { slowMs, silentMs: Math.min(silentMs, limitMs / 2), limitMs };
  }

  ask(contact: Contact, question: Question): Promise<Answer> {
    if (this.#stopped) return Promise.reject(this.#stopped);
    const channel = this.#channels.get(contact.run) ?? this.#open(contact);
    this.#channels.delete(contact.run);
    this.#channels.set(contact.run, channel);
    return channel.ask(question);
  }

  /** For how long `contact` has owed this node a reply and given none. */
  silenceOf({ run }: Contact): number {
    return Math.max(this.#owner.clock.now() - (this.#channels.get(run)?.silentSince ?? Infinity), 0);
  }

  stop(error: AribaError): void {
    this.#stopped = error;
    for (const channel of this.#channels.values()) channel.stop(error);
  }

  #open(contact: Contact): Channel {
    for (const channel of this.#channels.values()) {
      if (this.#channels.size < MAX_CHANNELS) break;
      if (channel.isIdle) channel.close();
    }
    const rttMs = this.#transport.roundTripTo(contact.node);
    this.#lineRttMs = Math.max(rttMs, (3 * this.#lineRttMs + rttMs) / 4);
    return new Channel(this.#owner, contact);
  }
}
