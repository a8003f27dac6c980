import { Alarm, AribaError, type Cancellable, type Clock, deferred, messageOf, onAbort, printable } from "@ariba/core";

export type Attempt<T> = (signal: AbortSignal) => Promise<T>;

const MAX_REASONS = 24;

/**
 * Tries ways to one goal, each a little after the one before, as in Happy Eyeballs (RFC 8305). The first to succeed
 * ends the race; one that fails only lets the next start sooner.
 */
export class Race<T> {
  readonly #clock: Clock;
  readonly #staggerMs: number;
  readonly #over = new AbortController();
  readonly #result = deferred<T>();
  readonly #queue: (() => void)[] = [];
  readonly #entered = new Set<string>();
  readonly #reasons = new Set<string>();
  readonly #timers = new Set<Cancellable>();
  readonly #stagger: Alarm;
  readonly #aborted: Cancellable;
  /** How many attempts are under way, plus the work that may still enter more. */
  #open = 0;

  constructor(clock: Clock, staggerMs: number, signal: AbortSignal) {
    this.#clock = clock;
    this.#staggerMs = staggerMs;
    this.#stagger = new Alarm(clock, () => this.#advance());
    this.#aborted = onAbort(signal, () => this.#lose());
    if (signal.aborted) this.#lose();
  }

  /** Aborts when the race is over. */
  get signal(): AbortSignal {
    return this.#over.signal;
  }

  /** Enters an attempt, unless one with this label was entered before. */
  enter(label: string, attempt: Attempt<T>): void {
    if (this.#entered.has(label) || this.signal.aborted) return;
    this.#entered.add(label);
    this.#queue.push(() => {
      const won = attempt(this.signal).then((value) => {
        this.#result.resolve(value);
        this.#finish();
      });
      this.waitFor(label, won, true);
    });
    if (!this.#stagger.isSet) this.#advance();
  }

  /** Keeps the race open until `work` settles. If it rejects, that is a reason under `label`. */
  waitFor(label: string, work: Promise<unknown>, isAttempt = false): void {
    this.#open++;
    work
      .catch((error: unknown) => this.note(`${label}: ${messageOf(error)}`))
      .then(() => {
        this.#open--;
        if (isAttempt || !this.#stagger.isSet) this.#advance();
      });
  }

  /** Keeps the race open for `delayMs`, and then calls back unless it is over. */
  after(delayMs: number, callback: () => void): void {
    if (this.signal.aborted) return;
    const timer = this.#clock.after(delayMs, () => {
      this.#timers.delete(timer);
      callback();
      if (!this.#stagger.isSet) this.#advance();
    });
    this.#timers.add(timer);
  }

  note(reason: string): void {
    if (this.#reasons.size < MAX_REASONS) this.#reasons.add(printable(reason));
  }

  /** Call it once all is entered or waited for. Rejects with what became of each attempt, or else with `otherwise`. */
  result(otherwise: string): Promise<T> {
    if (!this.#stagger.isSet) this.#advance();
    return this.#result.promise.catch(() => {
      throw new AribaError("NODE_UNREACHABLE", [...this.#reasons].join("; ") || otherwise);
    });
  }

  #advance(): void {
    if (this.signal.aborted) return;
    this.#stagger.cancel();
    const start = this.#queue.shift();
    if (start) {
      this.#stagger.set(this.#staggerMs);
      start();
    } else if (this.#open === 0 && this.#timers.size === 0) {
      this.#lose();
    }
  }

  #lose(): void {
    this.#result.reject(undefined);
    this.#finish();
  }

  #finish(): void {
    this.#stagger.cancel();
    for (const timer of this.#timers) timer.cancel();
    this.#aborted.cancel();
    this.#over.abort();
  }
}
