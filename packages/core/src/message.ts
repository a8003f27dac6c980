import { concatBytes, fromUtf8, totalLength, toUtf8, utf8Length } from "./bytes.ts";
import { AribaError, invalidArgument, messageOf } from "./errors.ts";
import { SharedBuffer, share } from "./shared-buffer.ts";
import { quote } from "./text.ts";

/** What can be sent. A string travels as UTF-8. A `Uint8Array` is copied at the call; the other two are not. */
export type Payload = string | Uint8Array | SharedBuffer | Message;

/** Turns values into bytes and back. A protobufjs type is a codec as it stands. */
export interface Codec<Input, Output = Input> {
  encode(value: Input): Uint8Array | { finish(): Uint8Array };
  decode(bytes: Uint8Array): Output;
}

const MAX_PARTS = 8;
const NO_BYTES = new ArrayBuffer(0);

/** A message that views received bytes. This is the only allocation that the fast path makes for it. */
export let viewMessage: (memory: ArrayBufferLike, offset: number, size: number) => Message;
/** The buffers of a message, in order. The list never changes, even if the message does. */
export let partsOf: (message: Message) => readonly Uint8Array[];

/**
 * A list of at most 8 shared buffers that reads as one run of bytes. Adding to a message copies no bytes, and changes
 * no other message and nothing that was already sent.
 *
 * @example
 * const message = new Message("body").pushFront(header);
 * node.sendMessage(message, link);
 */
export class Message {
  /** Undefined while the message is just the view that `#memory`, `#offset` and `#size` describe. */
  #parts: readonly Uint8Array[] | undefined = undefined;
  #memory: ArrayBufferLike = NO_BYTES;
  #offset = 0;
  #size = 0;

  static {
    viewMessage = (memory, offset, size) => {
      const message = new Message();
      message.#memory = memory;
      message.#offset = offset;
      message.#size = size;
      return message;
    };
    partsOf = (message) => message.#parts ?? (message.#size === 0 ? [] : [message.bytes()]);
  }

  constructor(content?: Payload) {
    if (content !== undefined) this.pushBack(content);
  }

  /** A message that holds `value` as `codec` encodes it. Throws `INVALID_MESSAGE` if the codec throws. */
  static encode<Input>(codec: Pick<Codec<Input>, "encode">, value: NoInfer<Input>): Message {
    try {
      const encoded = codec.encode(value);
      // A codec may reuse the bytes that it returns, so those are copied. A finished writer is ours alone.
      return new Message(encoded instanceof Uint8Array ? encoded : SharedBuffer.adopt(encoded.finish()));
    } catch (cause) {
      throw new AribaError("INVALID_MESSAGE", `The codec cannot encode this value: ${messageOf(cause)}`, { cause });
    }
  }

  /** Decodes the message. Throws `INVALID_MESSAGE` if the codec throws. */
  convert<Output>(codec: Pick<Codec<never, Output>, "decode">): Output {
    try {
      return codec.decode(this.bytes());
    } catch (cause) {
      const text = `The codec cannot decode this message of ${this.#size} bytes: ${messageOf(cause)}`;
      throw new AribaError("INVALID_MESSAGE", text, { cause });
    }
  }

  pushFront(content: Payload): this {
    return this.#become([...partsOfPayload(content), ...partsOf(this)]);
  }

  pushBack(content: Payload): this {
    return this.#become([...partsOf(this), ...partsOfPayload(content)]);
  }

  size(): number {
    return this.#size;
  }

  /** The whole message, for reading only. Several buffers are joined once; a single one is not copied. */
  bytes(): Uint8Array {
    const parts = this.#parts;
    if (parts === undefined) return new Uint8Array(this.#memory, this.#offset, this.#size);
    const whole = parts.length === 1 && parts[0] ? parts[0] : concatBytes(parts);
    this.#parts = undefined;
    this.#memory = whole.buffer;
    this.#offset = whole.byteOffset;
    return this.bytes();
  }

  /** The whole message as one shared buffer. */
  linearize(): SharedBuffer {
    const buffer = SharedBuffer.adopt(this.bytes());
    share(buffer);
    return buffer;
  }

  /** The message read as UTF-8. Bytes that are not valid become U+FFFD. */
  text(): string {
    return fromUtf8(this.bytes());
  }

  /** @internal Without this, `console.log` shows an empty object. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Message(${this.#size} bytes)`;
  }

  #become(all: Uint8Array[]): this {
    const parts = all.filter((part) => part.length > 0);
    while (parts.length > MAX_PARTS) mergeSmallestPair(parts);
    this.#parts = parts;
    this.#memory = NO_BYTES;
    this.#size = totalLength(parts);
    return this;
  }
}

export function notAPayload(value: unknown): AribaError {
  return invalidArgument(
    `A payload is a string, a Uint8Array, a SharedBuffer or a Message, but got ${quote(value)}. ` +
      "Encode other values first, for instance with JSON.stringify or Message.encode.",
  );
}

/** How many bytes a payload is on the wire. Throws if it is none. */
export function sizeOfPayload(payload: Payload): number {
  if (payload instanceof Message || payload instanceof SharedBuffer) return payload.size();
  if (payload instanceof Uint8Array) return payload.length;
  if (typeof payload === "string") return utf8Length(payload);
  throw notAPayload(payload);
}

function partsOfPayload(payload: Payload): readonly Uint8Array[] {
  if (payload instanceof Message) return partsOf(payload);
  if (payload instanceof SharedBuffer) return [share(payload)];
  if (payload instanceof Uint8Array) return [new Uint8Array(payload)];
  if (typeof payload === "string") return [toUtf8(payload)];
  throw notAPayload(payload);
}

function mergeSmallestPair(parts: Uint8Array[]): void {
  const pairSizes = parts.slice(1).map((_, index) => totalLength(parts.slice(index, index + 2)));
  const smallest = pairSizes.indexOf(Math.min(...pairSizes));
  parts.splice(smallest, 2, concatBytes(parts.slice(smallest, smallest + 2)));
}
