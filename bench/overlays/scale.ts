import { Population } from "./population.ts";
import { ownerOf } from "./views.ts";

const SETTLING_MS = 25_000;
const IDLE_MS = 5000;
const LOOKUPS = 1000;

export const SCALE_COLUMNS = [
  "Overlay",
  "Nodes",
  "Converged after, s",
  "Right lookups",
  "Hops a lookup (bound)",
  "Idle bytes/s a node",
  "Paths a node (most)",
];

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Builds a spovnet of `size` public nodes, lets it settle, and gives a row for {@link SCALE_COLUMNS}. */
export async function measureScale(overlay: string, size: number, seed: number): Promise<string[]> {
  const population = await Population.create(overlay, seed);
  const { network, members, hops } = population;
  const convergedMs = await population.grow(size);
  for (let settledMs = 0; settledMs < SETTLING_MS; settledMs += IDLE_MS) {
    population.report("settling");
    await network.advance(IDLE_MS);
  }

  const bytesSent = (): number => mean(members.map(({ host }) => host.bytesSent));
  const before = bytesSent();
  await network.advance(IDLE_MS);
  const idleBytes = ((bytesSent() - before) * 1000) / IDLE_MS;
  const paths = members.map(({ node }) => node.inspect().paths.length);

  const keys = Array.from({ length: LOOKUPS }, (_, index) => `key ${index}`);
  population.watchLookups(keys);
  const answers = await network.run(
    Promise.all(keys.map((key) => population.pick(members).node.findResponsibleNode(key))),
  );
  const ids = members.map(({ id }) => id);
  const right = keys.filter((key, index) => answers[index] === ownerOf(overlay, ids, key)).length;
  const bound = (Math.log2(size) / 2 + 1).toFixed(2);
  return [
    overlay,
    size.toLocaleString("en-US"),
    (convergedMs / 1000).toFixed(1),
    `${right} of ${LOOKUPS}`,
    hops.length === 0 ? "no message" : `${mean(hops).toFixed(2)} (${bound})`,
    idleBytes.toFixed(0),
    `${mean(paths).toFixed(1)} (${Math.max(...paths)})`,
  ];
}
