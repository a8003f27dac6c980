import { CONTENT_BYTES } from "./protocol.ts";

const FIRST_BYTES = 2 * CONTENT_BYTES;
export const MAX_FLIGHT_BYTES = 4 * 1024 * 1024;
const TARGET_MS = 500;

/** The bytes that are under way, held to about what gets through in half a second. */
export class Flight {
  #limit = FIRST_BYTES;
  #bytes = 0;

  get hasRoom(): boolean {
    return this.#bytes < this.#limit;
  }

  depart(bytes: number): void {
    this.#bytes += bytes;
  }

  arrive(bytes: number, tookMs: number): void {
    // A trickle that arrives in time says nothing about how a burst would fare.
    const wasTried = 2 * this.#bytes >= this.#limit;
    this.#bytes -= bytes;
    if (tookMs > TARGET_MS) this.#limit = Math.max(this.#limit - bytes, CONTENT_BYTES);
    else if (wasTried) this.#limit = Math.min(this.#limit + bytes, MAX_FLIGHT_BYTES);
  }
}
