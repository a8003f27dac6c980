import type { Contender, Place } from "./contender.ts";

/** One measurement. Both ends run in processes of their own. */
export interface Workload {
  /** Resolves with the address. */
  serve(contender: Contender, place: Place): Promise<string>;
  measure(contender: Contender, address: string): Promise<number>;
}

export const WARM_UP_MS = 500;
export const MEASURE_MS = 1500;

export function percentile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * share;
  return ((sorted[Math.floor(at)] ?? NaN) + (sorted[Math.ceil(at)] ?? NaN)) / 2;
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export interface Flow {
  /** Sends some, and resolves with how many when there is room for more. */
  burst(): Promise<number>;
  /** How many the receiver has had, once it has had all. */
  count(): Promise<number>;
}

/** Messages a second, after a warm-up. The clock stops when the receiver's count is back. */
export async function rateOf({ burst, count }: Flow, measureMs = MEASURE_MS, minMessages = 0): Promise<number> {
  let sent = 0;
  const rateOver = async (ms: number, messages: number): Promise<number> => {
    const [startedAt, before] = [performance.now(), sent];
    while (performance.now() - startedAt < ms || sent < messages) sent += await burst();
    const received = await count();
    if (received !== sent) throw new Error(`${sent} messages were sent, but ${received} arrived.`);
    return ((received - before) * 1000) / (performance.now() - startedAt);
  };
  await rateOver((measureMs * WARM_UP_MS) / MEASURE_MS, 0);
  return rateOver(measureMs, minMessages);
}
