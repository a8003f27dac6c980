/** The choices of one history, all from its seed. */
export class Dice {
  readonly #random;

  constructor(random) {
    this.#random = random;
  }

  /** From 0 up to but not including `limit`. */
  below(limit: number): number {
    return Math.floor(this.#random.fraction() * limit);
  }

  chance(share: number): boolean {
    return this.#random.fraction() < share;
  }

  pick(items) {
    return items[this.below(items.length)];
  }
}
