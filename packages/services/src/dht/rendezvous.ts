import { Alarm, type Environment, guard, type Logger, messageOf, type NodeID } from "@ariba/core";
import type { Client } from "./client.ts";
import { digestOf, newWriter } from "./entry.ts";
import type { Ledger } from "./ledger.ts";
import { MARKER_MARGIN_MS } from "./limits.ts";
import type { KeyedEntries } from "./wire.ts";

export interface RendezvousHost extends Pick<Environment, "clock" | "random"> {
  readonly logger: Logger;
  readonly client: Client;
}

/** A node that crashes is reported for this long. */
const TTL_MS = 30_000;
/** Two rounds in a row may fail without harm. */
const ROUND_MS = 9000;
const RETRY_MS = 2000;
/** Gathers the notices that the three holders send for one change. */
const NOTICE_DELAY_MS = 20;

/** One `meet`: it keeps a value under a key, and reports the key's values whenever they have changed. */
export class Rendezvous {
  readonly position: NodeID;
  readonly #host: RendezvousHost;
  /** Undefined for a `watch`, whose rounds only read. */
  readonly #bytes: Uint8Array | undefined;
  readonly #onValues: (values: Uint8Array[]) => unknown;
  /** Its own, so that withdrawing leaves an equal value of another meeting or of a put alone. */
  readonly #writer: string;
  readonly #nextPut: Alarm;
  readonly #nextRead: Alarm;
  #serial = 0;
  #reported: string | undefined;
  #isReading = false;
  #isStale = false;
  #lastWarning: string | undefined;
  #hasEnded = false;

  constructor(
    host: RendezvousHost,
    position: NodeID,
    bytes: Uint8Array | undefined,
    onValues: (values: Uint8Array[]) => unknown,
  ) {
    this.position = position;
    this.#host = host;
    this.#bytes = bytes;
    this.#onValues = onValues;
    this.#writer = newWriter(host.random);
    this.#nextPut = new Alarm(host.clock, () => void this.#publish());
    this.#nextRead = new Alarm(host.clock, () => void this.#read());
    void this.#publish();
  }

  onKeyChanged(): void {
    if (!this.#hasEnded) this.#nextRead.setWithin(NOTICE_DELAY_MS);
  }

  /** Gives the marker that withdraws the value, also from a put that is still under way. */
  end(): KeyedEntries | undefined {
    this.#hasEnded = true;
    this.#nextPut.cancel();
    this.#nextRead.cancel();
    if (!this.#bytes) return undefined;
    const keepUntil = this.#host.clock.now() + TTL_MS + MARKER_MARGIN_MS;
    const stamp = { writer: this.#writer, serial: this.#serial };
    return {
      position: this.position,
      entries: [{ kind: "marker", ...stamp, digest: digestOf(this.#bytes), keepUntil }],
    };
  }

  async #publish(): Promise<void> {
    let delayMs = ROUND_MS;
    try {
      const stamp = { writer: this.#writer, serial: ++this.#serial };
      const bytes = this.#bytes;
      if (bytes) await this.#host.client.put(this.position, stamp, { bytes, ttlMs: TTL_MS, mode: "join" });
      this.#lastWarning = undefined;
    } catch (error) {
      delayMs = RETRY_MS;
      this.#warn(messageOf(error));
    }
    if (this.#hasEnded) return;
    this.#nextPut.set(delayMs);
    await this.#read();
  }

  async #read(): Promise<void> {
    this.#isStale = this.#isReading;
    if (this.#isReading) return;
    const { clock, logger } = this.#host;
    this.#isReading = true;
    const ledger = await this.#host.client.read(this.position, true).catch((error: unknown) => {
      logger.debug({ reason: messageOf(error) }, "a meeting could not read its key");
    });
    this.#isReading = false;
    if (this.#hasEnded) return;
    if (this.#isStale) this.onKeyChanged();
    // Holders do not tell of expiry.
    this.#nextRead.setWithin(ledger ? Math.min(ledger.changesAt - clock.now(), TTL_MS) + NOTICE_DELAY_MS : RETRY_MS);
    if (ledger) this.#report(ledger);
  }

  #report(ledger: Ledger): void {
    const digests = [...ledger.values().keys()].sort().join();
    if (digests === this.#reported) return;
    this.#reported = digests;
    guard(
      () => this.#onValues(ledger.list()),
      (err) => this.#host.logger.error({ err }, "the callback of a meeting failed"),
    );
  }

  #warn(reason: string): void {
    if (this.#hasEnded || reason === this.#lastWarning) return;
    this.#lastWarning = reason;
    this.#host.logger.warn({ reason }, "a meeting could not publish its value, and keeps trying");
  }
}
