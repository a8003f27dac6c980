import type { NodeID } from "ariba";
import { type Member, Population } from "./population.ts";
import { ownerOf } from "./views.ts";

const SIZE = 200;
/** A tenth of the members each minute. */
const REPLACE_EVERY_MS = 60_000 / (SIZE / 10);
const PROBE_EVERY_MS = 75;
/** Twice the default failure timeout. */
const DROPPED_WITHIN_MS = 20_000;
const VALUES = 200;

export const CHURN_COLUMNS = [
  "Overlay",
  "Replaced",
  "Right lookups",
  "Named one that had just crashed",
  "Right reads",
  "Slowest 1% of reads, s",
];

/** Counts the calls of one kind. One whose node goes before it is answered has nobody left to fail. */
class Tally {
  readonly times: number[] = [];
  right = 0;

  async note(population: Population, call: (member: Member) => Promise<boolean>): Promise<void> {
    const member = population.pick(population.members);
    const since = population.network.now();
    const isRight = await call(member).catch(() => false);
    if (!population.members.includes(member)) return;
    this.times.push(population.network.now() - since);
    this.right += Number(isRight);
  }

  toString(): string {
    return `${this.right} of ${this.times.length} (${((100 * this.right) / this.times.length).toFixed(2)}%)`;
  }
}

/** Looks keys up and reads values while members are replaced, and gives a row for {@link CHURN_COLUMNS}. */
export async function measureChurn(overlay: string, minutes: number, seed: number): Promise<string[]> {
  const population = await Population.create(overlay, seed);
  const { network, members } = population;
  await population.grow(SIZE, (index) => index % 3 === 2);
  const keys = Array.from({ length: VALUES }, (_, index) => `stored ${index}`);
  const ttlSeconds = 60 * (minutes + 5);
  await network.run(Promise.all(keys.map((key) => population.pick(members).node.dht.put(key, key, { ttlSeconds }))));

  const crashed = new Map<NodeID, number>();
  let outdated = 0;
  const [lookups, reads] = [new Tally(), new Tally()];
  const idsNow = (): NodeID[] => members.map(({ id }) => id);
  let replaced = 0;
  for (let elapsed = 0; elapsed < minutes * 60_000; elapsed += PROBE_EVERY_MS) {
    if (elapsed % REPLACE_EVERY_MS === 0) replaceOne(population, replaced++, crashed);
    void lookups.note(population, async ({ node }) => {
      const [key, before] = [`key ${elapsed}`, idsNow()];
      const answer = await node.findResponsibleNode(key);
      const isOutdated = network.now() - (crashed.get(answer) ?? -Infinity) < DROPPED_WITHIN_MS;
      if (isOutdated && !before.includes(answer) && members.some((member) => member.node === node)) outdated++;
      // A member that joins or leaves just then is right, and so is the one next to it.
      return [before, idsNow(), [...idsNow(), ...population.inTransit]].some(
        (ids) => answer === ownerOf(overlay, ids, key),
      );
    });
    void reads.note(population, async ({ node }) => {
      const key = population.pick(keys);
      return (await node.dht.get(key)).map((value) => Buffer.from(value).toString()).join() === key;
    });
    await network.advance(PROBE_EVERY_MS);
  }
  await network.advance(30_000);
  const slowest = reads.times.sort((a, b) => a - b)[Math.floor(0.99 * reads.times.length)] ?? NaN;
  return [overlay, String(replaced), String(lookups), String(outdated), String(reads), (slowest / 1000).toFixed(1)];
}

/** Every second one crashes. Of those, every second one's host falls silent too, so that no reset tells of it. */
function replaceOne(population: Population, turn: number, crashed: Map<NodeID, number>): void {
  const { members } = population;
  const gone = population.pick(members);
  members.splice(members.indexOf(gone), 1);
  if (turn % 2 === 0) {
    population.inTransit.add(gone.id);
    void gone.node.leave().then(() => population.inTransit.delete(gone.id));
  } else {
    if (turn % 4 === 1) gone.host.setAddresses([]);
    gone.host.crash();
    crashed.set(gone.id, population.network.now());
  }
  void population.add(gone.endpoint === undefined, 3);
}
