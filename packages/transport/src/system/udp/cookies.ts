import { createHmac, timingSafeEqual } from "node:crypto";
import type { Clock, Environment } from "@ariba/core";
import type { Address } from "./packet-socket.ts";
import { COOKIE_BYTES } from "./packets.ts";

/** A cookie holds in the period of its making and in the next. */
export const COOKIE_PERIOD_MS = 15_000;

/** Proof that a dialler receives at its source address, checked without remembering the dialler. */
export class Cookies {
  readonly #clock: Clock;
  readonly #secret: Uint8Array;

  constructor({ clock, random }: Pick<Environment, "clock" | "random">) {
    this.#clock = clock;
    this.#secret = random.bytes(32);
  }

  issue(source: Address, dialId: string): Uint8Array {
    return this.#compute(source, dialId, 0);
  }

  isValid(cookie: Uint8Array, source: Address, dialId: string): boolean {
    return [0, 1].some((age) => timingSafeEqual(cookie, this.#compute(source, dialId, age)));
  }

  #compute({ addr, port }: Address, dialId: string, age: number): Uint8Array {
    const period = Math.floor(this.#clock.now() / COOKIE_PERIOD_MS) - age;
    return createHmac("sha256", this.#secret)
      .update(`${addr} ${port} ${dialId} ${period}`)
      .digest()
      .subarray(0, COOKIE_BYTES);
  }
}
