import { type AribaError, Message, type Payload, type PooledLink, toAribaError, violation } from "@ariba/core";
import protobuf, { type Reader } from "protobufjs/minimal.js";
import type { Link, LinkHandler } from "../link/link.ts";
import { decodeOrRefuse } from "../wire/control.ts";

/** How one end of a link reads and writes its messages. Either function may throw. */
export interface LinkCodec<In, Out> {
  decode(message: Message): In;
  encode(value: Out): Payload;
}

/** What `onUp` or `onMessage` throws ends the link. The others must not throw. */
export interface TypedLinkListener<In, Out> {
  onUp?(link: TypedLink<In, Out>): void;
  onMessage(message: In, link: TypedLink<In, Out>): void;
  /** A message could not be decoded, or `onMessage` has thrown. The link ends after this call. */
  onRefusal?(error: AribaError): void;
  /** The last call. With an error, the link did not come up or messages may be lost. */
  onEnd?(error: AribaError | undefined, link: TypedLink<In, Out>): void;
}

/**
 * A link as the SDK's own protocols use it. It decodes what arrives, ends the link on a bad message, and has a `send`
 * that cannot throw. So whatever a member sends or provokes costs one link, and never the process.
 */
export class TypedLink<In, Out> implements LinkHandler, PooledLink {
  readonly link: Link;
  readonly #codec: LinkCodec<In, Out>;
  protected listener: TypedLinkListener<In, Out>;

  /** `open` gets the handler for `Transport.openLink`. */
  constructor(codec: LinkCodec<In, Out>, listener: TypedLinkListener<In, Out>, open: (handler: LinkHandler) => Link) {
    this.#codec = codec;
    this.listener = listener;
    this.link = open(this);
  }

  /** Accepts a link that another node has requested. `onUp` is called before this returns. */
  static accept<In, Out>(
    codec: LinkCodec<In, Out>,
    listener: TypedLinkListener<In, Out>,
    link: Link,
  ): TypedLink<In, Out> {
    const typed = new TypedLink(codec, listener, () => link);
    link.accept(typed);
    return typed;
  }

  get messages(): number {
    return this.link.outbox.messages + this.link.inbox.delivered;
  }

  get isBusy(): boolean {
    return this.link.outbox.unconfirmed > 0;
  }

  get isClosing(): boolean {
    return this.link.isClosing;
  }

  /**
   * Returns whether there is room for more. A link that is closing drops the message. One that cannot take it fails
   * after this call, and sends nothing behind the hole.
   */
  send(value: Out): boolean {
    try {
      return this.link.isClosing || this.link.send(this.#codec.encode(value));
    } catch (error) {
      this.link.overflow(0, toAribaError(error, "PROTOCOL_ERROR"));
      return true;
    }
  }

  /** Delivers what was sent, and then closes at both ends. */
  close(): void {
    this.link.drop();
  }

  /** Ends the link now, and tells the other end why. */
  abort(error: unknown): void {
    this.link.abort(toAribaError(error, "PROTOCOL_ERROR"));
  }

  onUp(): void {
    try {
      this.listener.onUp?.(this);
    } catch (error) {
      this.abort(error);
    }
  }

  onMessage(message: Message): void {
    try {
      this.listener.onMessage(this.#codec.decode(message), this);
    } catch (thrown) {
      const error = toAribaError(thrown, "PROTOCOL_ERROR");
      this.listener.onRefusal?.(error);
      this.abort(error);
    }
  }

  onRouteChanged(): void {}

  onEnd(_: Link, error: AribaError | undefined): void {
    this.listener.onEnd?.(error, this);
  }
}

/** For a link whose messages are bytes. */
export const RAW_CODEC: LinkCodec<Message, Payload> = { decode: (message) => message, encode: (payload) => payload };

export interface Decoder<T> {
  decode(input: Reader | Uint8Array): T;
}

/** Enough for OneHop's summary of 20,000 members, which is the longest message but for the DHT's. */
export const MAX_FIELDS = 131_072;

/** For a link on which messages of the protobuf type `incoming` arrive, and those of `outgoing` leave. */
export function protobufCodec<In, Out>(
  incoming: Decoder<In>,
  outgoing: { encode(value: Out): { finish(): Uint8Array } },
  maxFields: number = MAX_FIELDS,
): LinkCodec<In, Out> {
  const decoder = bounded(incoming, maxFields);
  return {
    decode: (message) => decodeOrRefuse(decoder, message.bytes(), "message"),
    encode: (value) => Message.encode(outgoing, value),
  };
}

/**
 * Decodes as `type` does, but throws once a message has more than `maxFields` fields, at any depth. Two bytes can stand
 * for an object, so a message of 16 MiB could otherwise take 700 MB before anything has checked its lists.
 */
export function bounded<T>(type: Decoder<T>, maxFields: number = MAX_FIELDS): { decode(bytes: Uint8Array): T } {
  return { decode: (bytes) => type.decode(bytes.length <= maxFields ? bytes : countingReader(bytes, maxFields)) };
}

function countingReader(bytes: Uint8Array, maxFields: number): Reader {
  const reader = protobuf.Reader.create(bytes);
  const { tag, uint32s, uint64s } = reader;
  let fields = 0;
  const count = (more: number): Reader => {
    fields += more;
    if (fields > maxFields) throw violation(`a message with more than ${maxFields} fields`);
    return reader;
  };
  /** A packed list begins with its size, and may hold a number in each byte. */
  const countPacked = (): Reader => count(protobuf.Reader.create(bytes.subarray(reader.pos)).uint32());
  reader.tag = () => tag.call(count(1));
  reader.uint32s = (list) => uint32s.call(countPacked(), list);
  reader.uint64s = (list) => uint64s.call(countPacked(), list);
  return reader;
}
