import type { Clock } from "@ariba/core";
import { type BatchID, keyOf } from "./protocol.ts";

export interface Request {
  readonly key: string;
  readonly at: number;
}

const MIN_PATIENCE_MS = 1000;
const MAX_PATIENCE_MS = 8000;

/** Sees to it that one member at a time is asked for a batch, and the next only when that one is overdue. */
export class Requests {
  readonly #clock: Pick<Clock, "now">;
  readonly #latest = new Map<string, Request>();
  /** How long answers take. Where this node's own line is slow, asking twice would make that worse. */
  #usualMs = 0;

  constructor(clock: Pick<Clock, "now">) {
    this.#clock = clock;
  }

  /** Undefined while another member is to be waited for. */
  begin(id: BatchID): Request | undefined {
    const request = { key: keyOf(id), at: this.#clock.now() };
    const patienceMs = Math.min(MIN_PATIENCE_MS + 3 * this.#usualMs, MAX_PATIENCE_MS);
    if (request.at - (this.#latest.get(request.key)?.at ?? -Infinity) < patienceMs) return undefined;
    this.#latest.set(request.key, request);
    return request;
  }

  finish(request: Request, broughtBatch: boolean): void {
    if (this.#latest.get(request.key) === request) this.#latest.delete(request.key);
    if (broughtBatch) this.#usualMs += (this.#clock.now() - request.at - this.#usualMs) / 4;
  }
}
