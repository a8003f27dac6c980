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

/** This node's channels to other members, and to itself. */
export class Channels {
  readonly #owner: ChannelOwner;
  /** In the order of their last use. */
  readonly #channels = new Map<RunID, Channel>();
  #rttMs = 0;
  #stopped: AribaError | undefined;

  constructor(host: MemberHost, onKeyChanged: (position: NodeID) => void) {
    this.#owner = {
      clock: host.clock,
      limitMs: Math.max(host.failureTimeoutMs, MIN_LIMIT_MS),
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
    return { slowMs, silentMs: Math.min(CIRCUIT_MS + 2 * slowMs, limitMs / 2), limitMs };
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
    return new Channel(this.#owner, contact);
  }
}
