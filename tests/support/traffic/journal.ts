const ORDER_OF_CALLS = /^(Up (Message |Changed )*)?(Fail )?Down $/;
const LISTENER_CALLS = ["Up", "Message", "Changed", "Fail", "Down"];

/** What outages and restarts lead to. */
export const OUTAGE = /^(PEER_LOST|NODE_UNREACHABLE):/;
/** What dropped links and leaving lead to. */
export const CLOSING = /^(LINK_CLOSED:|TIMEOUT: This node left)/;

export const textOf = ({ code, message }): string => `${code}: ${message}`;

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

/** The notes of all actors. Each run's are in order, and each has the time, `at`, on a clock that all runs share. */
export class Journal {
  /** The `failure_timeout_ms` of the members. */
  readonly T: number;
  readonly runs = [];
  troubleBeganAt = Infinity;
  readonly #notes = [];
  /** By the id of the message. */
  readonly #arrivals = new Map();
  /** By the id of the wait. */
  readonly #outcomes = new Map();

  constructor(T: number) {
    this.T = T;
  }

  /** Call it just before `connect`. Whoever kills the run sets its `wasKilled`. */
  beginRun(name: string, id: string, at: number) {
    const run = { number: this.runs.length, name, id, beganAt: at, joinedAt: Infinity, wasKilled: false };
    this.runs.push(run);
    return run;
  }

  add(run, fields) {
    const note = { ...fields, run, order: this.#notes.length };
    this.#notes.push(note);
    if (note.event === "joined") run.joinedAt = note.at;
    if (note.event === "settled") this.#outcomes.set(note.wait, note);
    if (note.event === "Message") this.#arrivals.set(note.id, [...this.arrivalsOf(note), note]);
  }

  notesOf(kind: string) {
    return this.#notes.filter((note) => note.kind === kind);
  }

  arrivalsOf({ id }) {
    return this.#arrivals.get(id) ?? [];
  }

  /** Whether the message had reached that node by then. */
  hasArrived(sent, node: string, by = Infinity): boolean {
    return this.arrivalsOf(sent).some(({ run, at }) => run.id === node && at <= by);
  }

  /** Undefined if it never settled. */
  outcomeOf({ wait }) {
    return this.#outcomes.get(wait);
  }
}

/** The finding on one kind of traffic. It starts with the rules that hold for every kind. */
export class Verdict {
  readonly kind: string;
  readonly faults: string[] = [];
  readonly notes;
  /** By id. */
  readonly sent;
  /** For each end of a link, its notes. */
  readonly ends;
  /** How many of the `tried` links, streams or messages `worked`. */
  readonly counts = { tried: 0, worked: 0, arrived: 0, lost: 0 };
  readonly #journal;

  constructor(journal: Journal, kind: string, expectedErrors: RegExp[] = []) {
    this.kind = kind;
    this.#journal = journal;
    this.notes = journal.notesOf(kind);
    this.sent = new Map(this.all("sent").map((note) => [note.id, note]));
    const onLinks = this.notes.filter(({ link }) => link);
    this.ends = [...groupBy(onLinks, ({ run, link }) => `${run.number} ${link}`).values()];
    for (const note of this.all("fault")) this.fault(note, note.what);
    for (const note of this.all("Message")) this.#judgeArrival(note);
    for (const end of this.ends) this.#judgeCalls(end);
    for (const note of this.notes) {
      if (note.error && !expectedErrors.some((pattern) => pattern.test(textOf(note.error))))
        this.fault(note, `it failed with ${textOf(note.error)}`);
      if (note.wait && !note.run.wasKilled && !journal.outcomeOf(note))
        this.fault(note, `a promise of ${note.event} never settled`);
    }
  }

  all(event: string) {
    return this.notes.filter((note) => note.event === event);
  }

  fault({ run, at }, what: string) {
    this.faults.push(`${this.kind}: ${what} (${run.name}, ${Math.floor(at)} ms)`);
  }

  /** A judge that had nothing to judge has not passed. */
  require(what: string, count: number) {
    if (count === 0) this.faults.push(`${this.kind}: too little was judged: no ${what}`);
  }

  count(hasWorked: boolean) {
    this.counts.tried++;
    this.counts.worked += Number(hasWorked);
  }

  /** For the reliable kinds that have named receivers. */
  judgeDelivery() {
    for (const sent of this.sent.values()) {
      for (const node of sent.to) {
        const hasArrived = this.#journal.hasArrived(sent, node);
        this.counts[hasArrived ? "arrived" : "lost"]++;
        if (sent.mustArrive && !hasArrived) this.fault(sent, `message ${sent.id} had to arrive, and did not`);
      }
    }
    return this;
  }

  #judgeArrival(note) {
    const sent = this.sent.get(note.id);
    if (sent?.size !== note.size) return this.fault(note, "a message was damaged, or nobody sent it");
    const fault = (what) => this.fault(note, `message ${note.id} ${what}`);
    if (note.remote !== sent.run.id) fault("came with a wrong sender");
    if (sent.to ? !sent.to.includes(note.run.id) : note.run === sent.run) fault("reached a wrong node");
    // A broadcast has no `to`, and is for each run. Any other message is for one run of its receiver.
    const isRepeat = (other) => (sent.to ? other.run.id === note.run.id : other.run === note.run);
    if (this.#journal.arrivalsOf(sent).find(isRepeat) !== note) fault("arrived twice");
  }

  #judgeCalls(end) {
    const events = end.map(({ event }) => event).filter((event) => LISTENER_CALLS.includes(event));
    const calls = events.flatMap((event, index) => (event === "Message" && events[index - 1] === event ? [] : event));
    const heard = calls.map((call) => `${call} `).join("");
    if (end[0].run.wasKilled || ORDER_OF_CALLS.test(heard)) return;
    this.fault(end[0], calls.includes("Down") ? `a listener heard ${heard}` : "a link never went down");
  }
}
