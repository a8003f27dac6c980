// What both ends of a broadcast link agree on: the codecs, the sizes, and how much may be under way.
import type { RunID } from "@ariba/core";
import { protobufCodec } from "@ariba/transport";
import { Demand, Supply } from "./generated/broadcast.js";

export const SENDER_CODEC = protobufCodec<Demand, Supply.$Properties>(Demand, Supply);
export const RECEIVER_CODEC = protobufCodec<Supply, Demand.$Properties>(Supply, Demand);

/** What an origin puts into one batch. Members pass on the start of a large message before they have its end. */
export const CONTENT_BYTES = 64 * 1024;
/** Leaves room for the origin's record, and for what a later release may add. */
export const MAX_BATCH_BYTES = 128 * 1024;
/** On one link: offers that are not settled, and likewise requests that are not answered. */
export const MAX_OPEN_OFFERS = 1024;
export const MAX_WINDOW_BYTES = 4 * 1024 * 1024;
const TARGET_MS = 500;

export interface BatchID {
  readonly run: RunID;
  readonly number: number;
}

export const keyOf = ({ run, number }: BatchID): string => `${run}/${number}`;

/** Limits the bytes that are under way to about what gets through in half a second. */
export class FlowWindow {
  #limit = 2 * CONTENT_BYTES;
  #bytes = 0;

  get hasRoom(): boolean {
    return this.#bytes < this.#limit;
  }

  depart(bytes: number): void {
    this.#bytes += bytes;
  }

  arrive(bytes: number, tookMs: number): void {
    // The window grows only while it is half full: a trickle that arrives in time says nothing about a burst.
    const wasUsed = 2 * this.#bytes >= this.#limit;
    this.#bytes -= bytes;
    if (tookMs > TARGET_MS) this.#limit = Math.max(this.#limit - bytes, CONTENT_BYTES);
    else if (wasUsed) this.#limit = Math.min(this.#limit + bytes, MAX_WINDOW_BYTES);
  }
}
