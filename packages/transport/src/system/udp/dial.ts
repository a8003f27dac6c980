import { Alarm, type Clock } from "@ariba/core";
import type { Address } from "./packet-socket.ts";
import type { Connected, Cookie, Packet } from "./packets.ts";

const FIRST_RESEND_MS = 100;
/** The quick resends span the time by which the two halves of a hole punch may start apart. */
const QUICK_RESENDS = 10;
const LAST_RESEND_MS = 1000;

export interface DialOwner {
  send(packet: Packet): void;
  /** `seen` is this socket as the target saw it. `remoteId` is the target's stream, if one was asked for. */
  succeed(seen: Address, remoteId?: number): void;
}

/** The dialling side: knocks until it has a cookie, and then, if it was given a stream id, connects. */
export class Dial {
  readonly #target: Address;
  readonly #streamId: number | undefined;
  readonly #owner: DialOwner;
  readonly #resend: Alarm;
  #packet: Packet;
  #sends = 0;
  #seen: Address | undefined;

  constructor(clock: Clock, dialId: string, target: Address, streamId: number | undefined, owner: DialOwner) {
    this.#target = target;
    this.#streamId = streamId;
    this.#owner = owner;
    this.#resend = new Alarm(clock, () => this.#send());
    this.#packet = { type: "knock", dialId };
  }

  start(): void {
    this.#sends = 0;
    this.#send();
  }

  stop(): void {
    this.#resend.cancel();
  }

  /**
   * Takes an answer that bears this dial's id. A wildcard listener may answer from whichever address its routes pick,
   * so only the port must match. That is safe because the id cannot be guessed, and all packets still go to the target.
   */
  receive(packet: Cookie | Connected, from: Address): void {
    if (from.port !== this.#target.port) return;
    if (packet.type === "cookie") this.#takeCookie(packet);
    else if (this.#seen) this.#owner.succeed(this.#seen, packet.streamId);
  }

  #takeCookie({ dialId, cookie, seen }: Cookie): void {
    if (this.#streamId === undefined) {
      this.#owner.succeed(seen);
      return;
    }
    const isFirst = this.#seen === undefined;
    this.#seen = seen;
    this.#packet = { type: "connect", dialId, cookie, streamId: this.#streamId, dialled: this.#target.addr };
    // A later cookie waits for the next resend, so that a stream of small cookies cannot draw large Connects.
    if (isFirst) this.start();
  }

  #send(): void {
    const doublings = Math.max(++this.#sends - QUICK_RESENDS, 0);
    this.#resend.set(Math.min(FIRST_RESEND_MS * 2 ** doublings, LAST_RESEND_MS));
    this.#owner.send(this.#packet);
  }
}
