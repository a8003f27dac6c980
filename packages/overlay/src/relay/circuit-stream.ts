import { AribaError, SharedBuffer } from "@ariba/core";
import { BasePipe } from "@ariba/transport";
import type { Hop } from "./hop.ts";

/** As much as a TLS record holds. */
export const PIECE_BYTES = 16 * 1024;

/** One end of a circuit as a pipe, which from above looks like any underlay's. Neither direction makes a copy. */
export class CircuitPipe extends BasePipe {
  isFull = false;
  /** Counts what was written since the hop's link became full. */
  unwrittenBytes = 0;
  readonly #hop: Hop;

  constructor(hop: Hop) {
    super();
    this.#hop = hop;
    hop.link.inbox.deliverInPieces();
    hop.listen({
      onMessage: (message) => this.received(message.bytes()),
      onEnd: (error) => (error ? this.destroy(error) : this.receivedEnd()),
    });
  }

  protected send(pieces: readonly Uint8Array[]): void {
    let hasRoom = true;
    for (const bytes of pieces) {
      if (this.isFull) this.unwrittenBytes += bytes.length;
      for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
        hasRoom = this.#hop.send(SharedBuffer.adopt(bytes.subarray(at, at + PIECE_BYTES)));
      }
    }
    if (hasRoom || this.isFull) return;
    this.isFull = true;
    this.#hop.link.drain().then(
      () => {
        this.isFull = false;
        this.unwrittenBytes = 0;
        this.drained();
      },
      (error: Error) => this.destroy(error),
    );
  }

  protected sendEnd(): void {
    this.#hop.link.drop();
  }

  protected pauseSource(): void {
    this.#hop.link.pause();
  }

  protected resumeSource(): void {
    this.#hop.link.resume();
  }

  protected closeSource(): void {
    const { link } = this.#hop;
    if (!link.isClosing) link.abort(new AribaError("LINK_CLOSED", "one end closed the circuit"));
  }
}
