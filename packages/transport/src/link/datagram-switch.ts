import { DATAGRAM_CHANNEL } from "../protocol.ts";
import { violation } from "../wire/control.ts";
import type { Frame } from "../wire/frame-batch.ts";
import { MAX_VARINT_BYTES, VarintReader, writeVarint } from "../wire/varint.ts";
import type { Link } from "./link.ts";

/**
 * Gets the messages of a connection's unreliable links to the right link. Each starts with the link's tag. Tags, unlike
 * channels, are never used twice, since a late packet must not reach a newer link.
 */
export class DatagramSwitch {
  readonly #links = new Map<number, Link>();
  /** The links with something to send, in the order of their turns. */
  readonly #awake = new Set<number>();
  #nextTag: number;

  constructor(parity: 0 | 1) {
    this.#nextTag = 2 + parity;
  }

  /** Adds a link under the tag that its opener chose, or else under a new one of this end's. Returns the tag. */
  add(link: Link, theirTag: number | undefined): number {
    if (theirTag !== undefined && (theirTag % 2 === this.#nextTag % 2 || this.#links.has(theirTag))) {
      throw violation("an Open with a tag that is not free");
    }
    const tag = theirTag ?? this.#nextTag;
    if (theirTag === undefined) this.#nextTag += 2;
    this.#links.set(tag, link);
    return tag;
  }

  remove(tag: number): void {
    this.#links.delete(tag);
    this.#awake.delete(tag);
  }

  wake(tag: number): void {
    this.#awake.add(tag);
  }

  pull(): Frame | undefined {
    for (const tag of this.#awake) {
      this.#awake.delete(tag);
      const message = this.#links.get(tag)?.pullDatagram();
      if (!message) continue;
      this.#awake.add(tag);
      const bytes = Buffer.allocUnsafe(MAX_VARINT_BYTES + message.length);
      const start = writeVarint(bytes, 0, tag);
      bytes.set(message, start);
      return { channel: DATAGRAM_CHANNEL, bytes: bytes.subarray(0, start + message.length) };
    }
    return undefined;
  }

  receive(bytes: Uint8Array): void {
    const varint = new VarintReader();
    for (let at = 0; at < Math.min(bytes.length, MAX_VARINT_BYTES); ) {
      const tag = varint.push(bytes[at++] as number);
      if (tag < 0) continue;
      this.#links.get(tag)?.receiveDatagram(bytes.subarray(at));
      return;
    }
  }
}
