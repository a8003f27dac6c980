// Streams that carry a request and an answer. Each direction is its size in four bytes, and a numbered message of that size.
import { numbered } from "@ariba/testing";
import { describeError } from "./actor.ts";
import { CLOSING, groupBy, OUTAGE, Verdict } from "./journal.ts";

const KIND = "streams";
const SERVICE = 5;
/** The largest fills the stream's buffer and the link's window, so a slow reader makes its writer wait. */
const SIZES = [4, 4, 100, 100, 5000, 5000, 5000, 70_000, 70_000, 70_000, 70_000, 700_000];
/** The size, and the id that the message begins with. */
const HEAD_BYTES = 8;
const DESTROYED = /^ABORTED:/;

function contentOf(id: number, size: number): Buffer {
  const head = Buffer.alloc(4);
  head.writeUInt32BE(size);
  return Buffer.concat([head, numbered(id, size)]);
}

export class StreamTraffic {
  readonly #actor;

  constructor(actor) {
    this.#actor = actor;
    actor.node.acceptStreams(SERVICE, (stream) => void this.#run(stream, { gapMs: 200 }));
  }

  /** One stream, with pauses of up to `gapMs` in writing and reading. Now and then it is destroyed half way. */
  async use(to, gapMs: number, mustArrive = false) {
    const { node, dice } = this.#actor;
    if (!node.isJoined()) return;
    const destroys = !mustArrive && dice.chance(0.15);
    await this.#run(node.openStream(to, SERVICE), { isOpener: true, gapMs, destroys, mustArrive });
  }

  /** For a network that is whole. */
  probe(to) {
    return this.use(to, 40, true);
  }

  /** Resolves when the stream has closed. The answer begins once the request has, so the judge can pair them. */
  #run(stream, { isOpener = false, gapMs, destroys = false, mustArrive = false }) {
    const end = this.#actor.nextId();
    const note = (event, fields) => this.#actor.note(KIND, event, { end, ...fields });
    note("opened", { isOpener, mustArrive, destroys, remote: stream.remote });
    stream.on("finish", () => note("finish"));
    stream.on("error", (error) => note("error", { error: describeError(error) }));
    const write = () => this.#write(stream, contentOf(end, this.#actor.dice.pick(SIZES)), gapMs, destroys);
    this.#read(stream, note, () => {
      if (!isOpener) void write();
      if (!this.#actor.dice.chance(0.3)) return;
      stream.pause();
      void this.#actor.sleep(this.#actor.dice.below(3 * gapMs)).then(() => stream.resume());
      note("paused");
    });
    if (isOpener) void write();
    return new Promise((resolve) => stream.on("close", () => resolve(note("close"))));
  }

  async #write(stream, content, gapMs, destroys) {
    const { dice } = this.#actor;
    // The last byte is held back for `end`. So a reader that has all the bytes knows that the writer has ended.
    const cuts = [0, ...[1, 2].map(() => dice.below(content.length)).sort((a, b) => a - b)];
    for (const index of [0, 1]) {
      stream.write(content.subarray(cuts[index], cuts[index + 1]));
      await this.#actor.sleep(dice.below(gapMs));
      if (stream.destroyed) return;
    }
    if (destroys) stream.destroy();
    else stream.end(content.subarray(cuts[2]));
  }

  #read(stream, note, onHead) {
    let [head, expected, count] = [Buffer.alloc(0), undefined, 0];
    stream.on("data", (chunk) => {
      if (!expected) {
        head = Buffer.concat([head, chunk]);
        if (head.length < HEAD_BYTES) return;
        const [size, other] = [head.readUInt32BE(0), head.readUInt32BE(4)];
        expected = contentOf(other, SIZES.includes(size) ? size : 4);
        note("paired", { other });
        onHead();
      }
      const bytes = count === 0 ? head : chunk;
      if (!expected.subarray(count, count + bytes.length).equals(bytes))
        note("fault", { what: `wrong bytes came after the first ${count}` });
      count += bytes.length;
      if (count === expected.length) note("whole");
    });
    stream.on("end", () => {
      if (count !== expected?.length)
        note("fault", { what: `a stream was cut short at ${count} bytes, with no error` });
      note("end");
      // No answer has begun, and the other end must not wait for one.
      if (!expected) stream.destroy();
    });
  }
}

/** A stream gives all its bytes and then `end`, or else an error. `finish` means that the other node has them all. */
export function judgeStreams(journal, expectedErrors = [OUTAGE, CLOSING]): Verdict {
  const verdict = new Verdict(journal, KIND, [...expectedErrors, DESTROYED]);
  const byEvent = (notes) => Object.fromEntries(notes.map((note) => [note.event, note]));
  const ends = new Map([...groupBy(verdict.notes, ({ end }) => end)].map(([id, notes]) => [id, byEvent(notes)]));
  const readers = new Map([...ends.values()].map((end) => [end.paired?.other, end]));
  const killed = new Set(journal.runs.filter(({ wasKilled }) => wasKilled).map(({ id }) => id));
  // A write during `leave` fails, and that destroys its stream too.
  const hasFailedWrite = ({ paired, error }) => !paired && /is closed or closing/.test(error?.error.message ?? "");
  const destroyed = [...ends.values()].flatMap((end) => (end.opened.destroys || hasFailedWrite(end) ? end.opened : []));
  const destroyers = new Set(destroyed.map(({ run, remote }) => `${run.id} ${remote}`));
  for (const [id, { opened, paired, finish, end, error, close }] of ends) {
    const fault = (what) => verdict.fault(opened, what);
    const other = ends.get(paired?.other) ?? readers.get(id);
    if (paired && (ends.get(paired.other)?.opened.run.id !== opened.remote || (other.paired?.other ?? id) !== id))
      fault("the bytes of two streams were mixed");
    // What a node has is lost to its reader if the stream is destroyed first, by a call or by a write that fails.
    const isExcused = other
      ? other.opened.run.wasKilled || other.opened.destroys || ((other.paused || other.whole) && other.error)
      : killed.has(opened.remote);
    if (finish && !other?.end && !isExcused) fault("finish came, but the other end never read to the end");
    // A stream that was destroyed before its first bytes had come has no known other end.
    const wasDestroyed = other
      ? other.opened.destroys || other.error
      : opened.destroys || destroyers.has(`${opened.remote} ${opened.run.id}`);
    if (error?.error.code === "ABORTED" && !wasDestroyed) fault("a stream was aborted, though nobody destroyed it");
    const hasWorked = Boolean(end && finish && !error);
    if (opened.mustArrive && !hasWorked) fault(`a stream failed on a whole network: ${error?.error.message}`);
    if (opened.run.wasKilled || opened.destroys) continue;
    if (!close) fault("a stream never closed");
    else if (!hasWorked && !error) fault("a stream closed early, with no error");
    if (opened.isOpener) verdict.count(hasWorked);
  }
  return verdict;
}
