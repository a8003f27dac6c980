import type { Identity } from "@ariba/transport";
import { aesGcm } from "@ariba/transport/system";
import { SealedDatagrams } from "../../../packages/transport/src/path/sealed-datagrams.ts";
import { FrameReader } from "../../../packages/transport/src/wire/frames.ts";
import { LinkControl, PathControl } from "../../../packages/transport/src/wire/generated/transport.js";
import { type Arena, ECHO } from "./arena.ts";
import { frameOf, RawPath } from "./raw-path.ts";

export const TERMS = { limit: 256 * 1024, maxMessageBytes: 1024 };

/** A member without a transport. It keeps just enough count of what the victim sends to make up fitting frames. */
export class RawPeer {
  readonly path: RawPath;
  /** What an honest Ack would say. */
  readonly seen = { pings: 0, pathBytes: 0, position: 0 };
  /** The bytes that the victim has sent on each link that is open, by channel. */
  readonly links = new Map<number, number>();
  /** The victim's links that wait for an Accept. */
  readonly requested: number[] = [];
  /** Of the unreliable links. */
  readonly tags: number[] = [];
  /** The bytes of this end's counted frames. */
  sent = 0;
  #nextChannel: number;
  #sealed: { sealer: SealedDatagrams; packet?: Uint8Array } | undefined;

  constructor(identity: Identity, arena: Arena) {
    this.path = new RawPath(identity);
    this.#nextChannel = identity.run < arena.contacts[0].run ? 4 : 5;
    const reader = new FrameReader({
      onControl: (channel, bytes) => this.#hear(channel, bytes),
      onData: (channel, _, start, end) => {
        this.#count(end - start);
        if (this.links.has(channel)) this.links.set(channel, this.links.get(channel) + end - start);
      },
    });
    this.path.onBytes = (bytes) => reader.read(bytes);
  }

  /** Goes through the handshake, and opens a reliable link and an unreliable one. */
  attach(connection: number): void {
    const messages = [{ hello: this.path.hello("dialler") }, { attach: { connection } }, { resume: {} }];
    for (const message of messages) this.path.feed(frameOf(0, PathControl.encode(message).finish()));
    for (const isReliable of [true, false]) {
      this.path.feed(this.counted(1, LinkControl.encode(this.open(isReliable)).finish()));
    }
  }

  open(isReliable: boolean, service: number = ECHO, terms = TERMS) {
    const link = this.#nextChannel;
    this.#nextChannel += 2;
    if (!isReliable) this.tags.push(link);
    return { link, open: { ...terms, service, tag: isReliable ? 0 : link } };
  }

  counted(channel: number, bytes: Uint8Array): Uint8Array {
    this.sent += bytes.length;
    return frameOf(channel, bytes);
  }

  seal(bytes: Uint8Array): Uint8Array {
    const raw = { maxBytes: Infinity, send: (packet) => Object.assign(this.#sealed, { packet }), onReceive() {} };
    this.#sealed ??= { sealer: new SealedDatagrams(raw, this.path.secure, "dialler", aesGcm) };
    this.#sealed.sealer.send(bytes);
    return this.#sealed.packet;
  }

  #hear(channel: number, bytes: Uint8Array): void {
    if (channel === 0 && PathControl.decode(bytes).ping) this.seen.pings++;
    if (channel === 2) this.seen.pathBytes += bytes.length;
    if (channel !== 1) return;
    this.#count(bytes.length);
    const { link, open, accept, close } = LinkControl.decode(bytes);
    if (open) this.requested.push(link);
    if (open?.tag) this.tags.push(open.tag);
    if (accept && !this.tags.includes(link)) this.links.set(link, 0);
    if (close) this.links.delete(link);
  }

  #count(size: number): void {
    this.seen.pathBytes += size;
    this.seen.position += size;
  }
}
