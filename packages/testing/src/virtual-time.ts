import { setImmediate } from "node:timers";
import { type Cancellable, messageOf } from "@ariba/core";
import { checkDuration } from "./arguments.ts";
import { type Happening, Timetable } from "./timetable.ts";

/** Every instant is a multiple of 1/1024 ms, so that sums and differences of times are exact. */
const STEPS_PER_MS = 1024;
/** So many events, each caused at the very instant that it runs, are taken for an endless loop. */
const MAX_EVENTS_PER_INSTANT = 1_000_000;
/**
 * Node empties its microtask and nextTick queues after every immediate. One immediate runs one event, and booking
 * them in batches saves a turn of the real event loop for each.
 */
const IMMEDIATES_PER_BATCH = 128;

const roundUp = (ms: number): number => Math.ceil(ms * STEPS_PER_MS) / STEPS_PER_MS;

/** The simulation itself could not go on. It is no AribaError, so that no test takes it for an expected failure. */
export class SimulationError extends Error {
  override readonly name = "SimulationError";
  readonly seed: number;

  constructor(seed: number, at: number, what: string, options?: { cause?: unknown }) {
    super(`With seed ${seed}, at ${at.toFixed(1)} virtual ms: ${what}`, options);
    this.seed = seed;
  }
}

class Call implements Happening, Cancellable {
  isLive = true;
  readonly run: () => void;

  constructor(run: () => void) {
    this.run = run;
  }

  cancel(): void {
    this.isLive = false;
  }
}

/** What one running call waits for. */
interface Goal {
  readonly limitMs: number;
  deadline: number;
  /** Its limit counts only while no other call waits, and starts anew after each. */
  readonly isScenario: boolean;
  /** Without it, the goal is the deadline itself. */
  readonly isMet: (() => boolean) | undefined;
  resolve(): void;
  reject(error: unknown): void;
}

/** Runs events in order of their virtual time, for as long as some call waits. Several calls may wait at once. */
export class VirtualTime {
  now = 0;
  readonly #seed: number;
  readonly #timetable = new Timetable();
  #goals: Goal[] = [];
  #addedForNow = 0;
  #booked = 0;

  constructor(seed: number) {
    this.#seed = seed;
  }

  after(delayMs: number, event: () => void): Cancellable {
    const call = new Call(event);
    this.schedule(delayMs, call);
    return call;
  }

  schedule(delayMs: number, happening: Happening): void {
    if (delayMs > 0) {
      this.#timetable.addLater(this.now + roundUp(delayMs), happening);
      return;
    }
    this.#addedForNow++;
    this.#timetable.addNow(happening);
  }

  async advance(ms: number): Promise<void> {
    checkDuration("The time to advance", ms);
    await this.#pursue(ms, undefined);
  }

  async until(isMet: () => boolean, limitMs: number): Promise<void> {
    checkDuration("limitMs", limitMs);
    await this.#pursue(limitMs, isMet);
  }

  /** Keeps time going under a scenario, which may make calls of its own. */
  drive(isOver: () => boolean, limitMs: number): Promise<void> {
    return this.#pursue(limitMs, isOver, true);
  }

  /** Fails the running calls with what simulated code threw. If none runs, the exception goes on its way. */
  report(thrown: unknown): void {
    if (this.#goals.length === 0) throw thrown;
    this.#failAll(`an event threw: ${messageOf(thrown)}`, { cause: thrown });
  }

  #pursue(limitMs: number, isMet: Goal["isMet"], isScenario = false): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#goals.push({ limitMs, deadline: this.now + roundUp(limitMs), isScenario, isMet, resolve, reject });
      this.#addedForNow = 0;
      this.#book();
    });
  }

  #book(): void {
    if (this.#booked > 0 || this.#goals.length === 0) return;
    for (; this.#booked < IMMEDIATES_PER_BATCH; this.#booked++) setImmediate(this.#onImmediate);
  }

  readonly #onImmediate = (): void => {
    this.#booked--;
    this.#step();
    this.#book();
  };

  /** Settles one goal or runs one event, never both: whoever waited goes on before the next event. */
  #step(): void {
    let soonest: Goal | undefined;
    for (const goal of this.#goals) {
      if (this.#settleIfMet(goal)) return;
      if (!soonest || soonest.isScenario || (!goal.isScenario && goal.deadline < soonest.deadline)) soonest = goal;
    }
    if (!soonest) return;
    const nextAt = this.#timetable.nextAt(this.now);
    if (this.#addedForNow > MAX_EVENTS_PER_INSTANT) {
      this.#failAll(`an endless loop: over ${MAX_EVENTS_PER_INSTANT} events ran and no time passed.`);
    } else if (nextAt <= soonest.deadline) {
      this.#runNext(nextAt);
    } else if (nextAt === Infinity && this.#goals.every((goal) => goal.isMet)) {
      this.#failAll("still waiting, and nothing is left to happen.");
    } else {
      this.#expire(soonest);
    }
  }

  #settleIfMet(goal: Goal): boolean {
    try {
      if (!goal.isMet?.()) return false;
      goal.resolve();
    } catch (thrown) {
      goal.reject(this.#error(`the condition threw: ${messageOf(thrown)}`, { cause: thrown }));
    }
    this.#drop(goal);
    return true;
  }

  #runNext(dueAt: number): void {
    this.#moveTo(dueAt);
    try {
      this.#timetable.take(dueAt).run();
    } catch (thrown) {
      this.report(thrown);
    }
  }

  #expire(goal: Goal): void {
    this.#moveTo(goal.deadline);
    this.#drop(goal);
    const cure = goal.isScenario ? " To wait longer, use run with a limit." : "";
    if (goal.isMet) goal.reject(this.#error(`still waiting after the limit of ${goal.limitMs} ms.${cure}`));
    else goal.resolve();
  }

  #moveTo(instant: number): void {
    if (instant > this.now) this.#addedForNow = 0;
    this.now = instant;
  }

  #drop(goal: Goal): void {
    this.#goals = this.#goals.filter((other) => other !== goal);
    for (const other of this.#goals) if (other.isScenario) other.deadline = this.now + other.limitMs;
  }

  #failAll(what: string, options?: ErrorOptions): void {
    for (const goal of this.#goals.splice(0)) goal.reject(this.#error(what, options));
  }

  #error(what: string, options?: ErrorOptions): SimulationError {
    return new SimulationError(this.#seed, this.now, what, options);
  }
}
