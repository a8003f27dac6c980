const KEYS = ["a", "b", "c", "d"];
/** Across a partition, no node can tell which of two calls came first if they were only some round trips apart. */
const DOUBT_MS = 500;

/** Random puts and removals, and the judge of what is stored in the end. Each value is put once. */
export class DhtTraffic {
  readonly faults: string[] = [];
  readonly #dice;
  readonly #now;
  readonly #values = [];
  #departures = 0;

  constructor(dice, now) {
    this.#dice = dice;
    this.#now = now;
  }

  /** A node that goes may take the only copy along, as it does in a partition of its own. */
  onDeparture() {
    this.#departures++;
  }

  act(members, isTroubled) {
    const { node } = this.#dice.pick(members);
    const departures = this.#departures;
    const old = this.#dice.pick(this.#values.filter(({ state }) => state === "stored"));
    if (old && this.#dice.chance(0.3)) {
      const isInDoubt = isTroubled && old.node !== node && this.#now() - old.storedAt < DOUBT_MS;
      old.state = "unknown";
      node.dht.remove(old.key, old.text).then(
        () => Object.assign(old, { state: isInDoubt ? "unknown" : "removed", departures }),
        () => {},
      );
      return;
    }
    const value = { key: this.#dice.pick(KEYS), text: `${this.#values.length}`, state: "unknown", node };
    this.#values.push(value);
    node.dht.put(value.key, value.text).then(
      () => Object.assign(value, { state: "stored", departures, storedAt: this.#now() }),
      () => {},
    );
  }

  /** Call it when the spovnet has been whole for a while. */
  async judge({ node, name }) {
    for (const key of KEYS) {
      const found = (await node.dht.get(key)).map((bytes) => Buffer.from(bytes).toString());
      const known = this.#values.filter((value) => value.key === key);
      if (!found.every((text) => known.some((value) => value.text === text)))
        this.faults.push(`${name} read a value that nobody put`);
      for (const { text, state, departures } of known) {
        if (departures !== this.#departures || state === "unknown" || found.includes(text) === (state === "stored"))
          continue;
        this.faults.push(`value ${text} was ${state}, but ${name} reads otherwise`);
      }
    }
  }
}
