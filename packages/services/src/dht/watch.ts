// `meet` and `watch`. A `Meeting` puts its value anew every round, and reads the key after each round and whenever a
// holder sends a notice. A watch is a meeting without a value. `Meetings` withdraws the values of those that end.
import { Alarm, AribaError, type Cancellable, guard, messageOf, type NodeID } from "@ariba/core";
import type { MemberHost } from "../member-service.ts";
import type { DhtClient } from "./client.ts";
import { digestOf, type KeyedEntries, type KeyState, newWriter } from "./entries.ts";
import { MARKER_MARGIN_MS, MAX_MEETINGS } from "./limits.ts";

export type ValuesListener = (values: Uint8Array[]) => unknown;

const MAX_WITHDRAWALS = 4 * MAX_MEETINGS;
/** The time to live of a meeting's value. A node that crashes is reported for this long. */
const TTL_MS = 30_000;
/** Two rounds in a row may fail without harm. */
const ROUND_MS = 9000;
const RETRY_MS = 2000;
/** Gathers the notices that the three holders send for one change. */
const NOTICE_DELAY_MS = 20;

/** This node's meetings, from `meet` until their values are withdrawn. */
export class Meetings {
  readonly #host: MemberHost;
  readonly #client: DhtClient;
  readonly #open = new Set<Meeting>();
  readonly #withdrawals = new Set<KeyedEntries>();

  constructor(host: MemberHost, client: DhtClient) {
    this.#host = host;
    this.#client = client;
  }

  open(position: NodeID, value: Uint8Array | undefined, onValues: ValuesListener): Cancellable {
    if (this.#open.size >= MAX_MEETINGS) {
      throw new AribaError("BUFFER_FULL", `This node has ${MAX_MEETINGS} meetings, which is the limit. Cancel some.`);
    }
    if (this.#withdrawals.size >= MAX_WITHDRAWALS) {
      const text = `${MAX_WITHDRAWALS} cancelled meetings are still being withdrawn. Try again soon.`;
      throw new AribaError("BUFFER_FULL", text);
    }
    const meeting = new Meeting(this.#host, this.#client, position, value, onValues);
    this.#open.add(meeting);
    return { cancel: () => void this.#cancel(meeting) };
  }

  onKeyChanged(position: NodeID): void {
    for (const meeting of this.#open) if (meeting.position === position) meeting.readSoon();
  }

  /** Ends them all, and gives the withdrawals that are still to be made. */
  close(): KeyedEntries[] {
    const withdrawals = [...this.#withdrawals, ...[...this.#open].flatMap((meeting) => meeting.end() ?? [])];
    this.#open.clear();
    this.#withdrawals.clear();
    return withdrawals;
  }

  async #cancel(meeting: Meeting): Promise<void> {
    const withdrawal = this.#open.delete(meeting) && meeting.end();
    if (!withdrawal) return;
    this.#withdrawals.add(withdrawal);
    try {
      await this.#client.write(withdrawal);
    } catch (error) {
      if (!this.#withdrawals.has(withdrawal)) return;
      this.#host.logger.warn({ reason: messageOf(error) }, "could not withdraw a meeting's value, so it will expire");
    }
    this.#withdrawals.delete(withdrawal);
  }
}

class Meeting {
  readonly position: NodeID;
  readonly #host: MemberHost;
  readonly #client: DhtClient;
  readonly #value: Uint8Array | undefined;
  readonly #onValues: ValuesListener;
  /** A writer id of its own, so that withdrawing leaves an equal value of another meeting or of a put alone. */
  readonly #writer: string;
  readonly #nextRound: Alarm;
  readonly #nextRead: Alarm;
  #state: "idle" | "reading" | "read due again" | "ended" = "idle";
  #serial = 0;
  /** The digests of the values in the last report. */
  #reported: string | undefined;
  #lastWarning: string | undefined;

  constructor(
    host: MemberHost,
    client: DhtClient,
    position: NodeID,
    value: Uint8Array | undefined,
    on: ValuesListener,
  ) {
    this.position = position;
    this.#host = host;
    this.#client = client;
    this.#value = value;
    this.#onValues = on;
    this.#writer = newWriter(host.random);
    this.#nextRound = new Alarm(host.clock, () => void this.#runRound());
    this.#nextRead = new Alarm(host.clock, () => void this.#read());
    void this.#runRound();
  }

  readSoon(): void {
    this.#nextRead.setWithin(NOTICE_DELAY_MS);
  }

  /** Gives the marker that withdraws the value. It also covers a put that is still under way. */
  end(): KeyedEntries | undefined {
    const { clock, hashes } = this.#host;
    this.#state = "ended";
    this.#nextRound.cancel();
    this.#nextRead.cancel();
    if (!this.#value) return undefined;
    const stamp = { writer: this.#writer, serial: this.#serial, digest: digestOf(hashes, this.#value) };
    const keepUntil = clock.now() + TTL_MS + MARKER_MARGIN_MS;
    return { position: this.position, entries: [{ kind: "marker", ...stamp, keepUntil }] };
  }

  async #runRound(): Promise<void> {
    const stamp = { writer: this.#writer, serial: ++this.#serial };
    let reason: string | undefined;
    try {
      if (this.#value)
        await this.#client.put(this.position, stamp, { bytes: this.#value, ttlMs: TTL_MS, mode: "join" });
    } catch (error) {
      reason = messageOf(error);
    }
    if (this.#state === "ended") return;
    if (reason !== undefined && reason !== this.#lastWarning) {
      this.#host.logger.warn({ reason }, "a meeting could not publish its value, and keeps trying");
    }
    this.#lastWarning = reason;
    this.#nextRound.set(reason === undefined ? ROUND_MS : RETRY_MS);
    await this.#read();
  }

  async #read(): Promise<void> {
    const { clock, logger } = this.#host;
    this.#state = this.#state === "idle" ? "reading" : "read due again";
    if (this.#state === "read due again") return;
    const key = await this.#client.read(this.position, true).catch((error: unknown) => {
      logger.debug({ reason: messageOf(error) }, "a meeting could not read its key");
    });
    // The cast undoes TypeScript's narrowing, which does not know that the state can change during an await.
    if ((this.#state as string) === "ended") return;
    if (this.#state !== "reading") this.readSoon();
    this.#state = "idle";
    // Holders send no notice when a value expires, so the key is read again at that time.
    this.#nextRead.setWithin(key ? Math.min(key.changesAt - clock.now(), TTL_MS) + NOTICE_DELAY_MS : RETRY_MS);
    if (key) this.#report(key);
  }

  #report(key: KeyState): void {
    const digests = [...key.values().keys()].sort().join();
    if (digests === this.#reported) return;
    this.#reported = digests;
    guard(
      () => this.#onValues(key.list()),
      (err) => this.#host.logger.error({ err }, "the callback of a meeting failed"),
    );
  }
}
