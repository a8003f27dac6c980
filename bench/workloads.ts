import type { Contender } from "./contender.ts";

/** One measurement. Both ends run in processes of their own. */
export interface Workload {
  readonly title: string;
  readonly unit: string;
  /** Resolves with the port. */
  serve(contender: Contender, relayPort: number | undefined): Promise<number>;
  measure(contender: Contender, port: number): Promise<number>;
}

const WARM_UP_MS = 500;
const MEASURE_MS = 1500;

/** Sends numbered messages one way as fast as they are taken. The receiver checks and counts them. */
function stream(title: string, size: number, unit: string, perMessage: number, minBytes = 0): Workload {
  return {
    title,
    unit,
    serve(contender, relayPort) {
      let count = 0;
      return contender.listen((bytes, reply) => {
        if (bytes.length === size && bytes[0] === (count & 255) && bytes[size - 1] === bytes[0]) count++;
        else if (bytes.length === 1) reply(new Uint8Array(Float64Array.of(count).buffer));
        else throw new Error(`Message ${count} is wrong.`);
      }, relayPort);
    },
    async measure(contender, port) {
      let onCount = (_: number): void => {};
      const sender = await contender.dial(port, (bytes) => onCount(Buffer.from(bytes).readDoubleLE(0)));
      const message = new Uint8Array(size);
      let sent = 0;
      const burst = (): void => {
        do message[0] = message[size - 1] = sent++ & 255;
        while (sender.send(message));
      };
      const rateOver = async (ms: number, bytes = 0): Promise<number> => {
        const [startedAt, before] = [performance.now(), sent];
        while (performance.now() - startedAt < ms || sent * size < bytes) {
          burst();
          await sender.drain();
        }
        const received = await new Promise<number>((resolve) => {
          onCount = resolve;
          sender.send(new Uint8Array(1));
        });
        if (received !== sent) throw new Error(`${sent} messages were sent, but ${received} arrived.`);
        return ((received - before) * 1000) / (performance.now() - startedAt);
      };
      await rateOver(WARM_UP_MS);
      return perMessage * (await rateOver(MEASURE_MS, minBytes));
    },
  };
}

/** The median time for 64 bytes to go there and back, one message at a time. */
const roundTrip: Workload = {
  title: "Round trip, 64 bytes",
  unit: "µs",
  serve: (contender, relayPort) => contender.listen((bytes, reply) => reply(bytes), relayPort),
  async measure(contender, port) {
    let onEcho = (): void => {};
    const sender = await contender.dial(port, () => onEcho());
    const message = new Uint8Array(64);
    const timesOver = async (ms: number): Promise<number[]> => {
      const times: number[] = [];
      for (const startedAt = performance.now(); performance.now() - startedAt < ms; ) {
        const sentAt = performance.now();
        await new Promise<void>((resolve) => {
          onEcho = resolve;
          sender.send(message);
        });
        times.push(1000 * (performance.now() - sentAt));
      }
      return times;
    };
    await timesOver(2 * WARM_UP_MS);
    return median(await timesOver(MEASURE_MS));
  },
};

export const WORKLOADS = {
  small: stream("64-byte messages", 64, "messages/s", 1),
  large: stream("64 KiB messages", 65_536, "MB/s", 65_536 / 1e6),
  "round-trip": roundTrip,
  gigabyte: stream("1 GB", 65_536, "MB/s", 65_536 / 1e6, 1e9),
};

export type WorkloadName = keyof typeof WORKLOADS;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}
