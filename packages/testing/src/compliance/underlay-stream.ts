import assert from "node:assert/strict";
import { quote } from "@ariba/core";
import type { ByteStream } from "@ariba/transport";

/** One end of a stream under test, and what has come out of it. */
export class StreamEnd {
  readonly stream: ByteStream;
  hasEnded = false;
  hasClosed = false;
  #chunks: unknown[] = [];
  #size = 0;
  #isReading = false;

  constructor(stream: ByteStream) {
    this.stream = stream;
    stream.duplex.on("end", () => {
      this.hasEnded = true;
    });
    stream.duplex.on("close", () => {
      this.hasClosed = true;
    });
  }

  /** How much has arrived since the last `take`. */
  get size(): number {
    return this.#size;
  }

  read(): void {
    if (this.#isReading) return;
    this.#isReading = true;
    this.stream.duplex.on("data", (chunk) => {
      this.#chunks.push(chunk);
      this.#size += chunk?.length ?? Infinity;
    });
    this.stream.duplex.resume();
  }

  take(): Buffer {
    const chunks = this.#chunks.splice(0);
    this.#size = 0;
    for (const chunk of chunks)
      assert.ok(chunk instanceof Uint8Array, `a stream must yield bytes, not ${quote(chunk)}`);
    return Buffer.concat(chunks as Uint8Array[]);
  }

  /** In pieces of growing size, each after the one before has called back, as a node writes. */
  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0, size = 1; at < bytes.length; at += size, size *= 3) {
      const piece = Buffer.from(bytes.subarray(at, at + size));
      await new Promise<void>((resolve, reject) => {
        this.stream.duplex.write(piece, (error) => (error ? reject(error) : resolve()));
      });
    }
  }
}
