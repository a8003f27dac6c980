import { type Environment, keepNewest } from "@ariba/core";
import { Cookies } from "./cookies.ts";
import type { Remote } from "./packet-socket.ts";
import type { Connect, Knock, Packet } from "./packets.ts";

/** A Connect that is repeated after this many newer dials makes a second stream, which its owner finds silent. */
const MAX_REMEMBERED_DIALS = 4096;

export interface AcceptorOwner {
  send(packet: Packet, to: Remote): void;
  /** An id that no stream of this socket has. */
  newStreamId(): number;
  open(streamId: number, connect: Connect, from: Remote): void;
}

/** The listening side of dials. It sends one answer to a packet, never a larger one, and has no timer. */
export class Acceptor {
  readonly #owner: AcceptorOwner;
  readonly #cookies: Cookies;
  /** The stream id that each dial was given. It outlasts the stream, so that a late Connect opens no other. */
  readonly #accepted = new Map<string, number>();
  #isStopped = false;

  constructor(environment: Pick<Environment, "clock" | "random">, owner: AcceptorOwner) {
    this.#owner = owner;
    this.#cookies = new Cookies(environment);
  }

  receive(packet: Knock | Connect, from: Remote): void {
    const { dialId } = packet;
    if (packet.type === "connect" && this.#cookies.isValid(packet.cookie, from, dialId)) this.#connect(packet, from);
    // A Connect gets a fresh cookie too: its own may have aged, or be from before a restart or a new NAT mapping.
    else if (!this.#isStopped) {
      this.#owner.send({ type: "cookie", dialId, cookie: this.#cookies.issue(from, dialId), seen: from }, from);
    }
  }

  /** From now on it only repeats the answers of dials that it has accepted. */
  stop(): void {
    this.#isStopped = true;
  }

  #connect(connect: Connect, from: Remote): void {
    const { dialId } = connect;
    const key = `${from.addr} ${from.port} ${dialId}`;
    const known = this.#accepted.get(key);
    if (known === undefined && this.#isStopped) return;
    const streamId = known ?? this.#owner.newStreamId();
    // The answer goes first, so that it is ahead of whatever the stream sends.
    this.#owner.send({ type: "connected", dialId, streamId }, from);
    if (known !== undefined) return;
    this.#accepted.set(key, streamId);
    keepNewest(this.#accepted, MAX_REMEMBERED_DIALS);
    this.#owner.open(streamId, connect, from);
  }
}
