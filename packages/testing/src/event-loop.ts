import { type Cancellable, type Clock, MAX_DELAY_MS, Queue } from "@ariba/core";
import type { VirtualTime } from "./virtual-time.ts";

type Call = () => void;

/** What piled up during a stall, in the order in which it runs afterwards. */
interface Backlog {
  readonly timers: Queue<Call>;
  readonly input: Queue<Call>;
  readonly deferred: Queue<Call>;
}

/** The event loop of a simulated host, from its start to its crash. All code of that host is called through it. */
export class EventLoop {
  readonly clock: Clock;
  readonly #time: VirtualTime;
  readonly #timers = new Set<Cancellable>();
  #backlog: Backlog | undefined;
  #stalledUntil = 0;
  #wake: Cancellable | undefined;
  #alive = true;

  constructor(time: VirtualTime) {
    this.#time = time;
    this.clock = {
      now: () => time.now,
      after: (delayMs, callback) => this.#setTimer(delayMs, callback),
      defer: (callback) => void time.after(0, () => this.#dispatch("deferred", callback)),
    };
  }

  get isAlive(): boolean {
    return this.#alive;
  }

  get timerCount(): number {
    return this.#timers.size;
  }

  /** Hands over input as part of the current event, or after the stall. */
  input(call: Call): void {
    this.#dispatch("input", call);
  }

  /** Hands over input in an event of its own, for callers that may be on the stack of the host's code. */
  inputSoon(call: Call): void {
    if (this.#backlog) this.#backlog.input.push(call);
    else this.#time.after(0, () => this.input(call));
  }

  /** Takes an exception that would have been uncaught in a real process. */
  report(thrown: unknown): void {
    this.#time.report(thrown);
  }

  stall(ms: number): void {
    this.#stalledUntil = Math.max(this.#stalledUntil, this.#time.now + ms);
    this.#backlog ??= { timers: new Queue(), input: new Queue(), deferred: new Queue() };
    this.#wake?.cancel();
    // The extra hop lets timers that are due at the very end of the stall join the backlog.
    this.#wake = this.#time.after(this.#stalledUntil - this.#time.now, () => this.#catchUpSoon());
  }

  kill(): void {
    this.#alive = false;
    this.#backlog = undefined;
    this.#wake?.cancel();
    for (const timer of this.#timers) timer.cancel();
    this.#timers.clear();
  }

  #setTimer(delayMs: number, callback: Call): Cancellable {
    if (!this.#alive) return { cancel: () => {} };
    const fire = (): void => {
      if (this.#timers.delete(timer)) callback();
    };
    // As on the system clock, a timer takes whole milliseconds and at least one.
    const wholeMs = delayMs > 1 ? Math.min(Math.ceil(delayMs), MAX_DELAY_MS) : 1;
    const timer = this.#time.after(wholeMs, () => this.#dispatch("timers", fire));
    this.#timers.add(timer);
    return {
      cancel: () => {
        timer.cancel();
        this.#timers.delete(timer);
      },
    };
  }

  #dispatch(phase: keyof Backlog, call: Call): void {
    if (this.#backlog) this.#backlog[phase].push(call);
    else if (this.#alive) call();
  }

  #catchUpSoon(): void {
    this.#wake = this.#time.after(0, () => {
      const call = this.#backlog?.timers.shift() ?? this.#backlog?.input.shift() ?? this.#backlog?.deferred.shift();
      if (call) this.#catchUpSoon();
      else this.#backlog = undefined;
      call?.();
    });
  }
}
