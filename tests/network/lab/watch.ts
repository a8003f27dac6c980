import { setTimeout as sleep } from "node:timers/promises";
import { now } from "./calls.ts";

const DEFAULT_LIMIT_MS = 30_000;
/** A condition may ask other processes, which send no event for everything. */
const POLL_MS = 20;

type Falsy = false | 0 | "" | null | undefined;
export type Condition<T> = () => T | Falsy | Promise<T | Falsy>;

export interface Watched {
  /** If its process ended unasked: how, once. */
  takeCrash(): string | undefined;
  describe(): Promise<string>;
}

/** Gives `undefined` if `promise` is still pending after `limitMs`. */
export async function within<T>(limitMs: number, promise: T | Promise<T>): Promise<T | undefined> {
  const timer = new AbortController();
  try {
    return await Promise.race([promise, sleep(limitMs, undefined, { signal: timer.signal })]);
  } finally {
    timer.abort();
  }
}

/** Waits for things to happen in a lab, and when they do not, tells the state of all its nodes. */
export class Watch {
  readonly #nodes: Watched[] = [];

  add(node: Watched): void {
    this.#nodes.push(node);
  }

  async waitFor<T>(what: string, condition: Condition<T>, limitMs: number = DEFAULT_LIMIT_MS): Promise<T> {
    const deadline = now() + limitMs;
    do {
      const crashes = this.takeCrashes();
      if (crashes) throw await this.failure(`While waiting for ${what}: ${crashes}`);
      const value = await within(Math.max(deadline - now(), 0), condition());
      if (value) return value;
      await sleep(POLL_MS);
    } while (now() < deadline);
    throw await this.failure(`Waited ${limitMs} ms for ${what}.`);
  }

  takeCrashes(): string {
    return this.#nodes.flatMap((node) => node.takeCrash() ?? []).join(" ");
  }

  async describe(): Promise<string> {
    return (await Promise.all(this.#nodes.map((node) => node.describe()))).join("\n\n");
  }

  async failure(headline: string): Promise<Error> {
    return new Error(`${headline}\n\n${await this.describe()}`);
  }
}
