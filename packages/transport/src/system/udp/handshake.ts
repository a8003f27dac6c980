// How a stream over UDP is opened. packets.ts has the bytes, and udp-socket.ts the listener's answers.
//
//   dialler  Knock      ->  listener      which keeps nothing yet
//            Cookie     <-                and the source as seen, which is all that `observe` wants
//            Connect    ->                with the cookie, which proves the source
//            Connected  <-                with the listener's stream id

import { createHmac, timingSafeEqual } from "node:crypto";
import { Alarm, Backoff, type Clock, type Environment } from "@ariba/core";
import type { Address, Remote } from "./addresses.ts";
import { COOKIE_BYTES, type Connected, type Cookie, type Packet } from "./packets.ts";

const QUICK_RESEND_MS = 100;
/** The quick resends span the time by which the two halves of a hole punch may start apart. */
const QUICK_RESENDS = 10;
const MAX_RESEND_MS = 1000;
/** A cookie holds in the period of its making and in the next. */
export const COOKIE_PERIOD_MS = 15_000;

/** The outcome of a dial. */
export interface Answer {
  /** This socket as the target saw it. */
  readonly seen: Address;
  /** This host's address at which the answers arrived. The routes chose it to send from, so the stream keeps to it. */
  readonly via: string | undefined;
  /** The target's stream, if one was asked for. */
  readonly remoteId?: number;
}

/** The dialling side: knocks until it has a cookie, and then, if it was given a stream id, connects. */
export class UdpDial {
  readonly streamId: number | undefined;
  readonly #target: Address;
  readonly #send: (packet: Packet) => void;
  readonly #resend: Alarm;
  readonly #backoff: Backoff;
  #packet: Packet;
  #quickResends = 0;
  #seen: Address | undefined;

  constructor(
    { clock, random }: Pick<Environment, "clock" | "random">,
    dialId: string,
    target: Address,
    streamId: number | undefined,
    send: (packet: Packet) => void,
  ) {
    this.streamId = streamId;
    this.#target = target;
    this.#send = send;
    this.#resend = new Alarm(clock, () => this.#sendAgain());
    this.#backoff = new Backoff(random, 2 * QUICK_RESEND_MS, MAX_RESEND_MS);
    this.#packet = { type: "knock", dialId };
  }

  start(): void {
    this.#quickResends = QUICK_RESENDS;
    this.#backoff.reset();
    this.#sendAgain();
  }

  stop(): void {
    this.#resend.cancel();
  }

  /**
   * Takes a packet that bears this dial's id, and gives the outcome if that completes it. A wildcard listener may answer
   * from whichever address its routes pick, so only the port must match. That is safe because the id cannot be guessed,
   * and all packets still go to the target.
   */
  receive(packet: Cookie | Connected, { port, via }: Remote): Answer | undefined {
    if (port !== this.#target.port) return undefined;
    if (packet.type === "connected") return this.#seen && { seen: this.#seen, via, remoteId: packet.streamId };
    const { dialId, cookie, seen } = packet;
    if (this.streamId === undefined) return { seen, via };
    const isFirst = this.#seen === undefined;
    this.#seen = seen;
    this.#packet = { type: "connect", dialId, cookie, streamId: this.streamId, dialled: this.#target.addr };
    // A later cookie waits for the next resend, so that a stream of small cookies cannot draw large Connects.
    if (isFirst) this.start();
    return undefined;
  }

  #sendAgain(): void {
    this.#resend.set(this.#quickResends-- > 0 ? QUICK_RESEND_MS : this.#backoff.next());
    this.#send(this.#packet);
  }
}

/** Proof that a dialler receives at its source address, checked without remembering the dialler. */
export class Cookies {
  readonly #clock: Clock;
  readonly #secret: Uint8Array;

  constructor({ clock, random }: Pick<Environment, "clock" | "random">) {
    this.#clock = clock;
    this.#secret = random.bytes(32);
  }

  issue(source: Address, dialId: string): Uint8Array {
    return this.#compute(source, dialId, 0);
  }

  isValid(cookie: Uint8Array, source: Address, dialId: string): boolean {
    return [0, 1].some((age) => timingSafeEqual(cookie, this.#compute(source, dialId, age)));
  }

  #compute({ addr, port }: Address, dialId: string, age: number): Uint8Array {
    const period = Math.floor(this.#clock.now() / COOKIE_PERIOD_MS) - age;
    return createHmac("sha256", this.#secret)
      .update(`${addr} ${port} ${dialId} ${period}`)
      .digest()
      .subarray(0, COOKIE_BYTES);
  }
}
