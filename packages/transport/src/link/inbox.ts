import { type AribaError, type Clock, type Message, viewMessage, violation } from "@ariba/core";
import type { Memory } from "../network-environment.ts";
import { FIRST_WINDOW_BYTES, MAX_WINDOW_BYTES } from "../protocol.ts";
import { VarintReader } from "../wire/frames.ts";
import { ByteQueue } from "./byte-queue.ts";
import { tooLarge } from "./outbox.ts";

export interface InboxSink {
  deliver(message: Message): void;
  abort(error: AribaError): void;
  /** Asks for `deliverHeld` to be called once the event loop has had a turn. */
  deliverLater(): void;
}

/** A message that is larger gets its memory step by step, as its bytes really come. */
const FIRST_ASSEMBLY_BYTES = 256 * 1024;
/** How long one link may deliver before the event loop gets a turn. */
const SLICE_MS = 20;
/** While messages are handled quickly, the clock is read only for every so many. */
const MAX_STRIDE = 32;
const QUICK_MS = 1;

/** The receiving half of a link: bytes go in, whole messages come out, and credit goes back for what was consumed. */
export class Inbox {
  delivered = 0;
  payloadBytes = 0;
  readonly #sink: InboxSink;
  readonly #maxMessageBytes: number;
  readonly #memory: Memory;
  readonly #slice: TimeSlice;
  readonly #varint = new VarintReader();
  /** What came while paused or yielding. It is copied, so that a few bytes do not pin a whole read buffer. */
  #held: ByteQueue | undefined;
  #state: "flowing" | "yielding" | "paused" | "stopped" = "flowing";
  /** A message that spans reads: its size, how much is still to come, and its bytes unless they go on in pieces. */
  #size = 0;
  #left = 0;
  #partial: Uint8Array | undefined;
  #isInPieces = false;
  /** Byte positions in the link's stream. */
  #received = 0;
  #consumed = 0;
  #reported = 0;
  #limit = FIRST_WINDOW_BYTES;
  #window = FIRST_WINDOW_BYTES;

  constructor(sink: InboxSink, maxMessageBytes: number, clock: Pick<Clock, "now">, memory: Memory) {
    this.#memory = memory;
    this.#slice = new TimeSlice(clock);
    this.#sink = sink;
    this.#maxMessageBytes = maxMessageBytes;
  }

  get heldBytes(): number {
    return this.#held?.length ?? 0;
  }

  get isPaused(): boolean {
    return this.#state === "paused";
  }

  get isStopped(): boolean {
    return this.#state === "stopped";
  }

  get hasNews(): boolean {
    return this.#consumed > this.#reported;
  }

  /** Whether the sender would run out of credit if the news waited. */
  get hasUrgentNews(): boolean {
    return 4 * (this.#consumed - this.#reported) >= this.#window;
  }

  receive(chunk: Uint8Array, start: number, end: number): void {
    this.#received += end - start;
    if (this.#received > this.#limit) throw violation("more data than its credit allowed");
    const stop = this.heldBytes === 0 ? this.#parse(chunk, start, end) : start;
    if (stop === end || this.isStopped) return;
    this.#held ??= new ByteQueue(this.#memory);
    this.#held.addCopy(chunk.subarray(stop, end));
  }

  /** For a reader to whom message bounds mean nothing: later messages come in pieces, uncopied and without delay. */
  deliverInPieces(): void {
    this.#isInPieces = true;
  }

  pause(): void {
    if (this.#state !== "stopped") this.#state = "paused";
  }

  /** Lets messages flow again. What is held waits for {@link deliverHeld}. */
  resume(): void {
    if (this.#state === "paused") this.#state = "flowing";
  }

  deliverHeld(): void {
    if (this.#state === "yielding") this.#state = "flowing";
    this.#slice.renew();
    while (this.#state === "flowing") {
      const bytes = this.#held?.peek(Infinity);
      if (!bytes) {
        this.#held = undefined;
        return;
      }
      const parsed = this.#parse(bytes, 0, bytes.length);
      this.#held?.skip(parsed);
    }
  }

  /** From within `deliver`: this message reached nobody, so it must not count as confirmed. */
  retract(): void {
    // A message that comes in pieces is counted with its last.
    if (this.#left === 0) this.delivered--;
  }

  /** Undoes {@link retract}: the message has found a listener after all. */
  restore(): void {
    if (this.#left === 0) this.delivered++;
  }

  /** Delivers nothing more, for good. */
  stop(): void {
    this.#state = "stopped";
    this.#held = this.#partial = undefined;
  }

  /** The fields of the next Credit. */
  report(): { delivered: number; consumed: number; limit: number; last: boolean } {
    this.#slice.renew();
    this.#reported = this.#consumed;
    this.#window = Math.min(FIRST_WINDOW_BYTES + this.#consumed, MAX_WINDOW_BYTES);
    this.#limit = this.#consumed + this.#window;
    return { delivered: this.delivered, consumed: this.#consumed, limit: this.#limit, last: this.isStopped };
  }

  /** Delivers messages until the bytes run out or the flow stops, and returns how far it got. */
  #parse(chunk: Uint8Array, start: number, end: number): number {
    const memory = chunk.buffer;
    const base = chunk.byteOffset;
    let at = start;
    while (at < end && this.#state === "flowing") {
      if (this.#partial) {
        at = this.#assemble(this.#partial, chunk, at, end);
        continue;
      }
      if (this.#left > 0) {
        const piece = Math.min(this.#left, end - at);
        this.#left -= piece;
        this.#deliver(memory, base + at, piece);
        at += piece;
        continue;
      }
      const size = this.#varint.push(chunk[at++] as number);
      if (size < 0) continue;
      if (size > this.#maxMessageBytes) {
        this.#sink.abort(tooLarge(size, this.#maxMessageBytes));
        break;
      }
      if (size <= end - at) {
        this.#deliver(memory, base + at, size);
        at += size;
      } else {
        this.#size = this.#left = size;
        if (!this.#isInPieces) this.#partial = this.#memory.allocate(Math.min(size, FIRST_ASSEMBLY_BYTES));
      }
    }
    this.#consumed += at - start;
    return at;
  }

  #assemble(partial: Uint8Array, chunk: Uint8Array, start: number, end: number): number {
    const size = Math.min(end - start, this.#left);
    const before = this.#size - this.#left;
    const filled = before + size;
    let target = partial;
    if (filled > target.length) {
      target = this.#memory.allocate(Math.min(8 * filled, this.#size));
      target.set(partial.subarray(0, before));
    }
    target.set(size === chunk.length ? chunk : chunk.subarray(start, start + size), before);
    this.#left -= size;
    this.#partial = this.#left > 0 ? target : undefined;
    if (this.#left === 0) this.#deliver(target.buffer, target.byteOffset, filled);
    return start + size;
  }

  #deliver(memory: ArrayBufferLike, offset: number, size: number): void {
    if (this.#slice.isUsedUp()) {
      this.#state = "yielding";
      this.#sink.deliverLater();
    }
    if (this.#left === 0) this.delivered++;
    this.payloadBytes += size;
    this.#sink.deliver(viewMessage(memory, offset, size));
  }
}

/**
 * Tells when one link has delivered for long enough. A window can hold so many small messages that a slow listener
 * would keep the event loop, and with it every other link and all acknowledgements, waiting for longer than T.
 */
export class TimeSlice {
  readonly #clock: Pick<Clock, "now">;
  #startedAt: number | undefined;
  #readAt = 0;
  #stride = 1;
  #untilReading = 1;

  constructor(clock: Pick<Clock, "now">) {
    this.#clock = clock;
  }

  /** Call it before each message. If it returns true, that message should be the last of this turn. */
  isUsedUp(): boolean {
    if (--this.#untilReading > 0) return false;
    const now = this.#clock.now();
    this.#stride = now - this.#readAt < QUICK_MS ? Math.min(2 * this.#stride, MAX_STRIDE) : 1;
    this.#untilReading = this.#stride;
    this.#readAt = now;
    this.#startedAt ??= now;
    return now - this.#startedAt >= SLICE_MS;
  }

  /** The event loop has had its turn. */
  renew(): void {
    this.#startedAt = undefined;
    this.#readAt = -Infinity;
    this.#untilReading = 1;
  }
}
