import { Worker } from "node:worker_threads";

const NOTE_BYTES = 32 * 1024;
const LOOK_MS = 100;
/** For a wait without end, which uses no CPU time. */
const MAX_IDLE_LOOKS = 120_000 / LOOK_MS;
const [BEATS, PLACE_SIZE, INPUT_SIZE] = [0, 1, 2];

/** It goes by the process's CPU time, so a busy machine does not look like a hang. */
const WATCHER = `
  const { writeSync } = require("node:fs");
  const { state, place, input, cpuMs, maxBytes } = require("node:worker_threads").workerData;
  const cpuNow = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  let last = {};
  setInterval(() => {
    if (state[${BEATS}] !== last.beats) last = { beats: state[${BEATS}], cpu: cpuNow(), looks: 0 };
    const hangs = cpuNow() - last.cpu > cpuMs || ++last.looks > ${MAX_IDLE_LOOKS};
    if (!hangs && process.memoryUsage.rss() < maxBytes) return;
    const where = Buffer.from(place.slice(0, state[${PLACE_SIZE}]));
    const bytes = Buffer.from(input.slice(0, state[${INPUT_SIZE}])).toString("hex");
    writeSync(2, where + ": " + (hangs ? "it hangs" : "it takes too much memory") + "\\nThe latest input:\\n" + bytes + "\\n");
    process.kill(process.pid, "SIGKILL");
  }, ${LOOK_MS});
`;

/** Ends the process, and says at which input, when that hangs or takes too much memory. It has a thread of its own. */
export class Watchdog {
  readonly #state = new Int32Array(new SharedArrayBuffer(12));
  readonly #place = Buffer.from(new SharedArrayBuffer(1024));
  readonly #input = Buffer.from(new SharedArrayBuffer(NOTE_BYTES));

  constructor({ cpuMs = 5000, maxBytes = 900 * 1024 * 1024 } = {}) {
    const workerData = { state: this.#state, place: this.#place, input: this.#input, cpuMs, maxBytes };
    new Worker(WATCHER, { eval: true, workerData, execArgv: [] }).unref();
  }

  enter(place: string): void {
    this.#state[PLACE_SIZE] = this.#place.write(place);
    this.#state[BEATS]++;
  }

  /** Only bytes are kept. The seed leads to any other input. */
  readonly onInput = (input: unknown): void => {
    const bytes = typeof input === "string" ? Buffer.from(input) : input;
    const kept = bytes instanceof Uint8Array ? bytes.subarray(0, NOTE_BYTES) : [];
    this.#input.set(kept);
    this.#state[INPUT_SIZE] = kept.length;
    this.#state[BEATS]++;
  };
}
