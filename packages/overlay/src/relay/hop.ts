import { AribaError, deferred, type Message, type Payload, SharedBuffer } from "@ariba/core";
import {
  BasePipe,
  describeNode,
  type Link,
  type LinkHandler,
  RAW_CODEC,
  TypedLink,
  type TypedLinkListener,
} from "@ariba/transport";

/** A link that runs on a direct path and ends with it. Relay routing uses no others, so circuits never nest. */
export class DirectLink<In, Out> extends TypedLink<In, Out> {
  override onUp(): void {
    if (this.link.route()?.relays.length !== 0) this.onDirectLost();
  }

  onDirectLost(): void {
    const who = describeNode(this.link.contact ?? { node: this.link.remote });
    this.abort(new AribaError("PEER_LOST", `the direct path to ${who} is gone`));
  }
}

export type HopListener = Required<Pick<TypedLinkListener<Message, Payload>, "onMessage" | "onEnd">>;

/** One link of a circuit. Its first message sets the circuit up, and the rest, its bytes, wait for {@link listen}. */
export class Hop extends DirectLink<Message, Payload> {
  /** Rejects if the hop ends first. */
  readonly firstMessage: Promise<Message>;
  /** Set if the link went down before anybody listened. */
  #ending: { error: AribaError | undefined } | undefined;

  constructor(open: (handler: LinkHandler) => Link) {
    const first = deferred<Message>();
    const untilListened: HopListener = {
      onMessage: (message) => {
        this.link.pause();
        first.resolve(message);
      },
      onEnd: (error) => {
        this.#ending = { error };
        first.reject(error ?? new AribaError("LINK_CLOSED", "the circuit was closed"));
      },
    };
    super(RAW_CODEC, untilListened, open);
    this.firstMessage = first.promise;
  }

  listen(listener: HopListener): void {
    this.listener = listener;
    if (this.#ending) listener.onEnd(this.#ending.error, this);
    else this.link.resume();
  }
}

/** As much as a TLS record holds. */
export const PIECE_BYTES = 16 * 1024;

/** One end of a circuit as a pipe, which from above looks like any underlay's. Neither direction makes a copy. */
export class CircuitPipe extends BasePipe {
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
      // The link takes everything, so what is written while it is full counts as unwritten.
      if (this.isFull) this.unwrittenBytes += bytes.length;
      for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
        hasRoom = this.#hop.send(SharedBuffer.adopt(bytes.subarray(at, at + PIECE_BYTES)));
      }
    }
    if (hasRoom || this.isFull) return;
    this.isFull = true;
    this.#hop.link.drain().then(
      () => this.drained(),
      (error: Error) => this.destroy(error),
    );
  }

  protected sendEnd(): void {
    this.#hop.close();
  }

  protected pauseSource(): void {
    this.#hop.link.pause();
  }

  protected resumeSource(): void {
    this.#hop.link.resume();
  }

  protected closeSource(): void {
    if (!this.#hop.isClosing) this.#hop.abort(new AribaError("LINK_CLOSED", "one end closed the circuit"));
  }
}
