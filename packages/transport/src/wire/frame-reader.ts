import {
  DATAGRAM_CHANNEL,
  FIRST_LINK_CHANNEL,
  LINK_CONTROL_CHANNEL,
  MAX_CONTROL_BYTES,
  MAX_FRAME_BYTES,
} from "../protocol.ts";
import { violation } from "./control.ts";
import { VarintReader } from "./varint.ts";

export interface FrameSink {
  /** While this is true every frame has to be small, so that a stranger cannot make the reader allocate much. */
  isStranger?(): boolean;
  /** A whole frame of a control channel, or a message of an unreliable link. */
  onControl(channel: number, bytes: Uint8Array): void;
  /** The next bytes of a link, as soon as they are here: a frame may come in several pieces. */
  onData(channel: number, chunk: Uint8Array, start: number, end: number): void;
}

/** Finds the frames, each a channel, a length and that many bytes, in a stream that is split anywhere. */
export class FrameReader {
  readonly #sink: FrameSink;
  readonly #varint = new VarintReader();
  /** -1 until the channel of the next frame is read. */
  #channel = -1;
  /** How much of the current frame is still to come. 0 while its header is being read. */
  #left = 0;
  #partialControl: Uint8Array | undefined;

  constructor(sink: FrameSink) {
    this.#sink = sink;
  }

  /** Throws `PROTOCOL_ERROR` on a malformed header, and is of no use afterwards. */
  read(chunk: Uint8Array): void {
    let at = 0;
    while (at < chunk.length) {
      if (this.#left === 0) {
        this.#readHeader(chunk[at++] as number);
        continue;
      }
      const channel = this.#channel;
      const end = Math.min(at + this.#left, chunk.length);
      this.#left -= end - at;
      if (this.#left === 0) this.#channel = -1;
      if (channel >= FIRST_LINK_CHANNEL) this.#sink.onData(channel, chunk, at, end);
      else if (channel <= DATAGRAM_CHANNEL) this.#collectControl(channel, chunk.subarray(at, end));
      at = end;
    }
  }

  #readHeader(byte: number): void {
    const value = this.#varint.push(byte);
    if (value < 0) return;
    if (this.#channel < 0) {
      this.#channel = value;
      return;
    }
    const max =
      this.#channel <= LINK_CONTROL_CHANNEL || this.#sink.isStranger?.() ? MAX_CONTROL_BYTES : MAX_FRAME_BYTES;
    if (value === 0 || value > max) throw violation(`a frame of ${value} bytes, where 1 to ${max} are allowed`);
    this.#left = value;
  }

  #collectControl(channel: number, piece: Uint8Array): void {
    let frame = piece;
    if (this.#left > 0 || this.#partialControl) {
      frame = this.#partialControl ?? new Uint8Array(piece.length + this.#left);
      frame.set(piece, frame.length - this.#left - piece.length);
      this.#partialControl = this.#left > 0 ? frame : undefined;
    }
    if (this.#left === 0) this.#sink.onControl(channel, frame);
  }
}
