import { createHash } from "node:crypto";
import type { Random } from "@ariba/core";

const BLOCK_BYTES = 1024;

/** A random source that its label alone decides. Sources with different labels do not disturb each other. */
export class SeededRandom implements Random {
  readonly #label: string;
  #draws = 0;
  #block: Buffer | undefined;
  #offset = 0;

  constructor(label: string) {
    this.#label = label;
  }

  readonly bytes = (size: number): Buffer =>
    createHash("shake128", { outputLength: size })
      .update(`${this.#label}#${this.#draws++}`)
      .digest();

  readonly fraction = (): number => {
    if (!this.#block || this.#offset === BLOCK_BYTES) {
      this.#block = this.bytes(BLOCK_BYTES);
      this.#offset = 0;
    }
    this.#offset += 4;
    return this.#block.readUInt32LE(this.#offset - 4) / 2 ** 32;
  };
}
