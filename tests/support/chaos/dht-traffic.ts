const KEYS = ["a", "b", "c", "d"];
/** Across a partition, no node can tell which of two calls came first if they were only some round trips apart. */
const DOUBT_MS = 500;
/** What outages and leaving lead to. */
const EXPECTED_CODES = ["TIMEOUT", "NODE_UNREACHABLE", "ABORTED", "NOT_CONNECTED"];

/** Random puts and removals, and the judge of what is stored. Each value is put once. */
export class DhtTraffic {
  readonly faults: string[] = [];
  readonly #dice;
  readonly #now;
  readonly #values = [];
  /** The writes of `act` that have not settled, each with its node. */
  readonly #pending = new Map();
  /** The states that a read was held to. */
  readonly #judged = new Set();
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
    const old = this.#dice.pick(this.#values.filter(({ state }) => state === "stored"));
    const isInDoubt = isTroubled && old?.node !== node && this.#now() - old?.storedAt < DOUBT_MS;
    const call =
      old && this.#dice.chance(0.3) ? this.#remove(node, old, isInDoubt) : this.#put(node, this.#dice.pick(KEYS));
    this.#pending.set(call, node);
    call
      .catch(({ code, message }) => EXPECTED_CODES.includes(code) || this.#fault(`a write failed: ${message}`))
      .then(() => this.#pending.delete(call));
  }

  /**
   * Call it when the spovnet has been whole for a while. What was written before must be read. So must new writes, which
   * may not fail now.
   */
  async judge(members) {
    const dice = this.#dice;
    const waiting = members.find(({ node }) => [...this.#pending.values()].includes(node));
    if (waiting) this.#fault(`a write of ${waiting.name} never settled`);
    try {
      await this.#read(dice.pick(members), KEYS);
      const [key, { node }] = [dice.pick(KEYS), dice.pick(members)];
      const [value] = await Promise.all([this.#put(node, key), this.#put(dice.pick(members).node, key)]);
      await this.#remove(node, value, false);
      await this.#read(dice.pick(members), [key]);
    } catch ({ message }) {
      this.#fault(`a call failed on a whole network: ${message}`);
    }
    for (const state of ["stored", "removed"]) {
      if (!this.#judged.has(state)) this.#fault(`too little was judged: no value that was ${state}`);
    }
  }

  async #put(node, key) {
    const value = { key, text: `${this.#values.length}`, state: "unknown", node, departures: this.#departures };
    this.#values.push(value);
    await node.dht.put(key, value.text);
    return Object.assign(value, { state: "stored", storedAt: this.#now() });
  }

  async #remove(node, value, isInDoubt) {
    Object.assign(value, { state: "unknown", departures: this.#departures });
    await node.dht.remove(value.key, value.text);
    if (!isInDoubt) value.state = "removed";
  }

  async #read({ node, name }, keys) {
    for (const key of keys) {
      const found = (await node.dht.get(key)).map((bytes) => Buffer.from(bytes).toString());
      const known = this.#values.filter((value) => value.key === key);
      if (!found.every((text) => known.some((value) => value.text === text)))
        this.#fault(`${name} read a value that nobody put`);
      for (const { text, state, departures } of known) {
        if (departures !== this.#departures || state === "unknown") continue;
        this.#judged.add(state);
        if (found.includes(text) !== (state === "stored"))
          this.#fault(`value ${text} was ${state}, but ${name} reads otherwise`);
      }
    }
  }

  #fault(what) {
    this.faults.push(`the DHT: ${what}`);
  }
}
