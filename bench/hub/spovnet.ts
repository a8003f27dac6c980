import { LOOPBACK } from "../contender.ts";

/** What the hubs and the leaves share. All else is left at its default. */
export const SPOVNET = { spovnet_name: "bench", secret: "the secret of the benchmark" };

export const endpointAt = (port: number): string => `tcp://${LOOPBACK}:${port}`;

/** How many handshakes are under way at once while their cost is measured. */
export const JOINS_AT_ONCE = 8;

/** Runs `task` for each number below `count`, with `atOnce` of them under way. */
export async function inTurns(count: number, atOnce: number, task: (index: number) => Promise<void>): Promise<void> {
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < count) await task(next++);
  };
  await Promise.all(Array.from({ length: Math.min(atOnce, count) }, work));
}
