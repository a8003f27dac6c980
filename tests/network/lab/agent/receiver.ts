import { CountedStream } from "@ariba/testing";

export interface Received {
  count: number;
  bytes: number;
  /** As `CountedStream` finds them. A missing tail is none, so compare `count` too. */
  faults: string[];
  /** Between two messages in a row. */
  longestGapMs: number;
}

/** Checks the numbered messages of one link. */
export class Receiver {
  readonly #stream = new CountedStream();
  #lastAt: number | undefined;
  #longestGapMs = 0;

  take(bytes: Uint8Array, at: number): void {
    this.#stream.take(bytes);
    this.#longestGapMs = Math.max(this.#longestGapMs, at - (this.#lastAt ?? at));
    this.#lastAt = at;
  }

  report(): Received {
    const { count, bytes, faults } = this.#stream;
    return { count, bytes, faults, longestGapMs: this.#longestGapMs };
  }
}
