// The work that every contender can do.
import { setTimeout as sleep } from "node:timers/promises";
import type { Contender, OnMessage, Sender } from "../contender.ts";
import { type Flow, MEASURE_MS, median, percentile, rateOf, type Workload } from "../workload.ts";

const [SMALL, LARGE] = [64, 65_536];
const MEGABYTES = LARGE / 1e6;
/** A shaped link takes longer to settle. */
const SHAPED_MS = 6000;
/** One message at a time takes this long to get everything compiled. */
const ECHO_WARM_UP_MS = 4000;

/** Checks and counts numbered messages. It answers a message of one byte with the count, and echoes any other. */
function counter(size: number): OnMessage {
  let count = 0;
  return (bytes, reply) => {
    if (bytes.length === size && bytes[0] === (count & 255) && bytes[size - 1] === bytes[0]) count++;
    else if (bytes.length === size) throw new Error(`Message ${count} is wrong.`);
    else reply(bytes.length === 1 ? new Uint8Array(Float64Array.of(count).buffer) : bytes);
  };
}

async function openFlow(contender: Contender, address: string, size: number): Promise<Flow & { sender: Sender }> {
  let onCount = (_: number): void => {};
  const sender = await contender.dial(address, (bytes) => onCount(Buffer.from(bytes).readDoubleLE(0)));
  const message = new Uint8Array(size);
  let sent = 0;
  const fill = (): void => {
    do message[0] = message[size - 1] = sent++ & 255;
    while (sender.send(message));
  };
  return {
    sender,
    async burst() {
      const before = sent;
      fill();
      await sender.drain();
      return sent - before;
    },
    count: () =>
      new Promise((resolve) => {
        onCount = resolve;
        sender.send(new Uint8Array(1));
      }),
  };
}

/** Sends one way, as fast as the messages are taken. */
function stream(size: number, perMessage: number, ms = MEASURE_MS, minBytes = 0): Workload {
  return {
    serve: (contender, place) => contender.listen(counter(size), place),
    measure: async (contender, address) =>
      perMessage * (await rateOf(await openFlow(contender, address, size), ms, minBytes / size)),
  };
}

/** Gives a function that sends 64 bytes, and resolves with the milliseconds until they are back. */
async function openEcho(dial: (onMessage: OnMessage) => Promise<Sender>): Promise<() => Promise<number>> {
  let onEcho = (): void => {};
  const sender = await dial(() => onEcho());
  const message = new Uint8Array(SMALL);
  return () =>
    new Promise((resolve) => {
      const sentAt = performance.now();
      onEcho = () => resolve(performance.now() - sentAt);
      sender.send(message);
    });
}

async function timesOver(ms: number, once: () => Promise<number>): Promise<number[]> {
  const times: number[] = [];
  for (const startedAt = performance.now(); performance.now() - startedAt < ms; ) times.push(await once());
  return times;
}

const serve: Workload["serve"] = (contender, place) => contender.listen(counter(LARGE), place);

export const MESSAGES: Record<string, Workload> = {
  small: stream(SMALL, 1),
  large: stream(LARGE, MEGABYTES),
  shaped: stream(LARGE, 8 * MEGABYTES, SHAPED_MS),
  gigabyte: stream(LARGE, MEGABYTES, MEASURE_MS, 1e9),
  "round-trip": {
    serve,
    async measure(contender, address) {
      const echo = await openEcho((onMessage) => contender.dial(address, onMessage));
      await timesOver(ECHO_WARM_UP_MS, echo);
      return 1000 * median(await timesOver(MEASURE_MS, echo));
    },
  },
  "beside-bulk": {
    serve,
    async measure(contender, address) {
      const bulk = await openFlow(contender, address, LARGE);
      const echo = await openEcho((onMessage) => bulk.sender.another?.(onMessage) as Promise<Sender>);
      const rate = rateOf(bulk, SHAPED_MS);
      const times = await timesOver(1.3 * SHAPED_MS, () => sleep(2).then(echo));
      if (8 * MEGABYTES * (await rate) < 85) throw new Error("The bulk link did not fill the wire.");
      return percentile(times, 0.99);
    },
  },
  start: {
    serve,
    async measure(contender, address) {
      await (await openEcho((onMessage) => contender.dial(address, onMessage)))();
      return performance.now();
    },
  },
};
