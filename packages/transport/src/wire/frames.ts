// The framing of a path. A frame is a channel and a length, both varints, and then that many bytes.
import { violation } from "@ariba/core";
import type { Memory } from "../network-environment.ts";
import {
  DATAGRAM_CHANNEL,
  FIRST_LINK_CHANNEL,
  LINK_CONTROL_CHANNEL,
  MAX_CONTROL_BYTES,
  MAX_FRAME_BYTES,
} from "../protocol.ts";

/** Unsigned LEB128, as in protobuf: seven bits a byte, the lowest first, and the top bit set on all but the last. */
export const MAX_VARINT_BYTES = 5;

/** Writes `value`, which is below 2^32, and returns the offset after it. */
export function writeVarint(target: Uint8Array, offset: number, value: number): number {
  let at = offset;
  let rest = value;
  for (; rest > 127; rest >>>= 7) target[at++] = (rest & 127) | 128;
  target[at] = rest;
  return at + 1;
}

/** Reads varints a byte at a time, since a read can end anywhere. */
export class VarintReader {
  #value = 0;
  #scale = 1;

  /** The value if `byte` completes one, else -1. */
  push(byte: number): number {
    if (byte < 128 && this.#scale === 1) return byte;
    const value = this.#value + (byte & 127) * this.#scale;
    if (byte < 128) {
      this.#value = 0;
      this.#scale = 1;
      return value;
    }
    if (this.#scale === 2 ** 28) throw violation("a length of more than five bytes");
    this.#value = value;
    this.#scale *= 128;
    return -1;
  }
}

export interface Frame {
  readonly channel: number;
  /** Never empty, and unchanged until the other end has consumed it. */
  readonly bytes: Uint8Array;
}

/** Below this, a copy is cheaper than one more buffer in the write. */
const COPY_BELOW_BYTES = 2048;

/** Frames that leave in one write. */
export class FrameBatch {
  /** The bytes of the frames, without their headers. */
  size = 0;
  readonly #memory: Memory;
  #frames: Frame[] = [];

  constructor(memory: Memory) {
    this.#memory = memory;
  }

  add(frame: Frame): void {
    this.#frames.push(frame);
    this.size += frame.bytes.length;
  }

  /** Empties the batch, and returns its bytes: headers and small frames joined, large frames as they are. */
  take(): Uint8Array[] {
    let room = 0;
    for (const { bytes } of this.#frames) {
      room += 2 * MAX_VARINT_BYTES + (bytes.length < COPY_BELOW_BYTES ? bytes.length : 0);
    }
    const joined = this.#memory.allocate(room);
    const pieces: Uint8Array[] = [];
    let start = 0;
    let end = 0;
    for (const { channel, bytes } of this.#frames) {
      end = writeVarint(joined, writeVarint(joined, end, channel), bytes.length);
      if (bytes.length < COPY_BELOW_BYTES) {
        joined.set(bytes, end);
        end += bytes.length;
      } else {
        pieces.push(joined.subarray(start, end), bytes);
        start = end;
      }
    }
    if (end > start) pieces.push(joined.subarray(start, end));
    this.#frames = [];
    this.size = 0;
    return pieces;
  }
}

export interface FrameSink {
  /** While this is true every frame has to be small, so that a stranger cannot make the reader allocate much. */
  isStranger?(): boolean;
  /** A whole frame of a control channel, or a message of an unreliable link. */
  onControl(channel: number, bytes: Uint8Array): void;
  /** The next bytes of a link, as soon as they are here: a frame may come in several pieces. */
  onData(channel: number, chunk: Uint8Array, start: number, end: number): void;
}

/** Finds the frames in a stream that is split anywhere. */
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
