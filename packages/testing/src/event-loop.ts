import { type Cancellable, type Clock, MAX_DELAY_MS, Queue } from "@ariba/core";
import type { Happening } from "./timetable.ts";
import type { VirtualTime } from "./virtual-time.ts";

type Call = () => void;

/** Stands for the receive buffers that fill up while a host is stalled. */
const MAX_WAITING_PACKETS = 1024;

/** What piled up during a stall, in the order in which it runs afterwards. */
interface Backlog {
  readonly timers: Queue<Call>;
  readonly input: Queue<Call>;
  readonly deferred: Queue<Call>;
  packets: number;
}

/** A timer or a deferred call. Large networks make millions, so each is one object. */
class Task implements Happening, Cancellable {
  readonly #loop: EventLoop;
  readonly #isTimer: boolean;
  #callback: Call | undefined;

  constructor(loop: EventLoop, isTimer: boolean, callback: Call) {
    this.#loop = loop;
    this.#isTimer = isTimer;
    this.#callback = callback;
    if (isTimer) loop.timerCount++;
  }

  get isLive(): boolean {
    return this.#callback !== undefined && this.#loop.isAlive;
  }

  run(): void {
    const { backlog } = this.#loop;
    if (backlog) backlog[this.#isTimer ? "timers" : "deferred"].push(() => this.#fire());
    else this.#fire();
  }

  cancel(): void {
    if (this.#isTimer && this.#callback) this.#loop.timerCount--;
    this.#callback = undefined;
  }

  #fire(): void {
    const callback = this.#callback;
    this.cancel();
    callback?.();
  }
}

/** The event loop of a simulated host, from its start to its crash. All code of that host is called through it. */
export class EventLoop {
  readonly time: VirtualTime;
  readonly clock: Clock;
  timerCount = 0;
  isAlive = true;
  /** Only during a stall. */
  backlog: Backlog | undefined;
  #stalledUntil = 0;
  #wake: Cancellable | undefined;

  constructor(time: VirtualTime) {
    this.time = time;
    this.clock = {
      now: () => time.now,
      after: (delayMs, callback) => this.#setTimer(delayMs, callback),
      defer: (callback) => time.schedule(0, new Task(this, false, callback)),
    };
  }

  /** Hands over input as part of the current event, or after the stall. */
  input(call: Call): void {
    if (this.backlog) this.backlog.input.push(call);
    else if (this.isAlive) call();
  }

  /** As `input`, for a packet that may be dropped. */
  inputPacket(call: Call): void {
    if (!this.backlog || ++this.backlog.packets <= MAX_WAITING_PACKETS) this.input(call);
  }

  /** Hands over input in an event of its own, for callers that may be on the stack of the host's code. */
  inputSoon(call: Call): void {
    if (this.backlog) this.backlog.input.push(call);
    else this.time.after(0, () => this.input(call));
  }

  stall(ms: number): void {
    this.#stalledUntil = Math.max(this.#stalledUntil, this.time.now + ms);
    this.backlog ??= { timers: new Queue(), input: new Queue(), deferred: new Queue(), packets: 0 };
    this.#wake?.cancel();
    // The extra hop lets timers that are due at the very end of the stall join the backlog.
    this.#wake = this.time.after(this.#stalledUntil - this.time.now, () => this.#catchUpSoon());
  }

  kill(): void {
    this.isAlive = false;
    this.backlog = undefined;
    this.#wake?.cancel();
  }

  #setTimer(delayMs: number, callback: Call): Cancellable {
    const timer = new Task(this, true, callback);
    // As on the system clock, a timer takes whole milliseconds and at least one.
    this.time.schedule(delayMs > 1 ? Math.min(Math.ceil(delayMs), MAX_DELAY_MS) : 1, timer);
    return timer;
  }

  #catchUpSoon(): void {
    this.#wake = this.time.after(0, () => {
      const call = this.backlog?.timers.shift() ?? this.backlog?.input.shift() ?? this.backlog?.deferred.shift();
      if (call) this.#catchUpSoon();
      else this.backlog = undefined;
      call?.();
    });
  }
}
