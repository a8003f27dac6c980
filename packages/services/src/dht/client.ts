import { AribaError, deferred, idToBytes, type Logger, type NodeID, settlesWithin } from "@ariba/core";
import { type Contact, describeNode } from "@ariba/transport";
import { Canvass, type CanvassHost, type Errand, type Findings } from "./canvass.ts";
import { entriesOfPut, entriesOfRemove, type Put } from "./changes.ts";
import type { Answer, Question } from "./channel.ts";
import { digestOf, type Entry, EVERY_VALUE, isValue, type Stamp } from "./entry.ts";
import { Limit, Standing } from "./generated/dht.js";
import { Ledger } from "./ledger.ts";
import { MAX_KEY_BYTES, MAX_KEY_ENTRIES, MAX_KEY_VALUES } from "./limits.ts";
import { encodeKey, fromHex, type KeyedEntries } from "./wire.ts";

interface ClientHost extends CanvassHost {
  readonly logger: Logger;
}

/** Reads and writes keys at their holders. A write first reads, to learn what it takes the place of. */
export class Client {
  readonly #host: ClientHost;
  readonly #canvasses = new Set<Canvass>();
  /** The time limit of a call does not run while the node is joining. */
  readonly #joined = deferred();
  #stopped: AribaError | undefined;

  constructor(host: ClientHost) {
    this.#host = host;
  }

  /** With `watch`, the holders tell of the next change. */
  async read(position: NodeID, watch: boolean): Promise<Ledger> {
    const { all } = await this.#canvass({
      position,
      question: () => ({ read: { position: idToBytes(position), watch } }),
      suffices: (answers) => this.#merge(position, answers).entries.length > 0,
    });
    return this.#merge(position, all);
  }

  async put(position: NodeID, stamp: Stamp, put: Put): Promise<void> {
    const { holders, all, candidates } = await this.#survey(
      position,
      put.mode === "replace" ? EVERY_VALUE : digestOf(put.bytes),
    );
    const entries = entriesOfPut(this.#merge(position, all), stamp, put, this.#host.clock.now());
    for (const answer of holders) {
      const held = this.#merge(position, [answer]);
      if (held.merge(entries).bytes - held.bytes > answer.room) throw refusal(answer.from, Limit.STORED_BYTES);
    }
    const isAdmitted = await this.#seekAdmission(holders[0] as Answer, position, entries);
    const answers = await this.#spread(position, entries, candidates);
    const full = answers.filter(({ refusals }) => refusals.length > 0);
    if (!full[0]) return;
    if (!isAdmitted && full.length === answers.length) throw inDoubt(refusalIn(full[0]) as AribaError);
    const remotes = full.map(({ from }) => from.node);
    this.#host.logger.warn(
      { remotes },
      "a value has fewer copies than it should, since holders filled up as it was put",
    );
  }

  async remove(position: NodeID, stamp: Stamp, digest: string): Promise<void> {
    const { all, candidates } = await this.#survey(position, digest);
    const seen = this.#merge(position, all);
    const answers = await this.#spread(
      position,
      entriesOfRemove(seen, stamp, digest, this.#host.clock.now()),
      candidates,
    );
    // Even a full holder puts a marker in the place of a value.
    if (seen.entries.some((entry) => isValue(entry) && (digest === EVERY_VALUE || entry.digest === digest))) return;
    if (answers.every(({ refusals }) => refusals.length > 0)) throw refusalIn(answers[0] as Answer);
  }

  /** Writes a marker for this node's own entry, which takes no reading. */
  async withdraw({ position, entries }: KeyedEntries): Promise<void> {
    await this.#spread(position, entries, undefined);
  }

  start(): void {
    this.#joined.resolve();
  }

  stop(error: AribaError): void {
    this.#joined.reject(error);
    this.#stopped = error;
    for (const canvass of this.#canvasses) canvass.abort(error);
  }

  #survey(position: NodeID, digest: string): Promise<Findings> {
    return this.#canvass({
      position,
      question: () => ({ read: { position: idToBytes(position), digest: fromHex(digest) } }),
      suffices: (_, isLastChance) => isLastChance,
    });
  }

  /** One holder decides for all, so that of puts that race for the last room each is stored or refused as a whole. */
  async #seekAdmission({ from }: Answer, position: NodeID, entries: readonly Entry[]): Promise<boolean> {
    const { clock, channels } = this.#host;
    const verdict = channels.ask(from, writing(position, entries, true)).catch(() => undefined);
    const answer = (await settlesWithin(clock, channels.patience.silentMs, verdict)) ? await verdict : undefined;
    const error = answer && refusalIn(answer);
    if (error) throw error;
    return answer !== undefined && answer.standing !== Standing.LEAVING;
  }

  async #spread(
    position: NodeID,
    entries: readonly Entry[],
    candidates: Errand["candidates"],
  ): Promise<readonly Answer[]> {
    const question = writing(position, entries, false);
    const suffices = (_: unknown, isLastChance: boolean): boolean => isLastChance || candidates !== undefined;
    try {
      return (await this.#canvass({ position, question, candidates, suffices })).holders;
    } catch (error) {
      throw inDoubt(error as AribaError);
    }
  }

  async #canvass(errand: Errand): Promise<Findings> {
    await this.#joined.promise;
    if (this.#stopped) throw this.#stopped;
    const canvass = new Canvass(this.#host, errand);
    this.#canvasses.add(canvass);
    return canvass.outcome.finally(() => this.#canvasses.delete(canvass));
  }

  #merge(position: NodeID, answers: readonly Answer[]): Ledger {
    const keys = answers.flatMap((answer) => answer.keys).filter((key) => key.position === position);
    return Ledger.EMPTY.merge(keys.flatMap(({ entries }) => entries)).at(this.#host.clock.now());
  }
}

/** A write has a marker for each entry that any holder has shown. With too many, the holders would end their links. */
function writing(position: NodeID, entries: readonly Entry[], admit: boolean): Question {
  if (entries.length > MAX_KEY_ENTRIES) {
    const text = `The holders of this key show ${MAX_KEY_ENTRIES} entries or more, which is too many for one change.`;
    throw new AribaError("STORE_FULL", `${text} Wait until they expire, or use another key.`);
  }
  return (now) => ({ write: { keys: [encodeKey({ position, entries }, now)], admit } });
}

function refusalIn({ from, refusals: [first] }: Answer): AribaError | undefined {
  return first && refusal(from, first.limit ?? Limit.STORED_BYTES);
}

function refusal(holder: Contact, limit: Limit): AribaError {
  const full = (text: string): AribaError => new AribaError("STORE_FULL", text);
  if (limit === Limit.KEY_VALUES) {
    return full(`This key has ${MAX_KEY_VALUES} values, which is the limit. Remove some, or use more keys.`);
  }
  if (limit === Limit.KEY_BYTES) {
    return full(
      `This key's values and the markers of removed ones would pass the limit of ${MAX_KEY_BYTES} bytes. ` +
        "Remove the whole key, or use more keys.",
    );
  }
  return full(
    `The ${describeNode(holder)} holds this key and has no room left. ` +
      "Values take room until they expire, and so do the markers that removals leave, for up to a day. " +
      "Raise limits.max_stored_bytes there, store less or for a shorter time, or remove less.",
  );
}

function inDoubt(error: AribaError): AribaError {
  return new AribaError(error.code, `${error.message} The change may have taken effect all the same.`, {
    cause: error,
  });
}
