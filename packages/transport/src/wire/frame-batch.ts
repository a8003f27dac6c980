import { MAX_VARINT_BYTES, writeVarint } from "./varint.ts";

export interface Frame {
  readonly channel: number;
  /** Never empty, and unchanged until the other end has consumed it. */
  readonly bytes: Uint8Array;
}

/** Below this, a copy is cheaper than one more buffer in the write. */
const COPY_BELOW_BYTES = 2048;

/** Frames that leave in one write. */
export class FrameBatch {
  #frames: Frame[] = [];
  #size = 0;

  /** The bytes of the frames, without their headers. */
  get size(): number {
    return this.#size;
  }

  add(frame: Frame): void {
    this.#frames.push(frame);
    this.#size += frame.bytes.length;
  }

  /** Empties the batch, and returns its bytes: headers and small frames joined, large frames as they are. */
  take(): Uint8Array[] {
    let room = 0;
    for (const { bytes } of this.#frames) {
      room += 2 * MAX_VARINT_BYTES + (bytes.length < COPY_BELOW_BYTES ? bytes.length : 0);
    }
    const joined = Buffer.allocUnsafe(room);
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
    this.#size = 0;
    return pieces;
  }
}
