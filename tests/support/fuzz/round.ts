import { inspect } from "node:util";
import { getHeapStatistics } from "node:v8";
import { AribaError, type Logger, printable } from "@ariba/core";
import { SeededRandom } from "../../../packages/testing/src/seeded-random.ts";
import { Mutator } from "./mutator.ts";

/** Feeds one parser until the round is over. What it throws is a fault. */
export type Target = (round: Round) => void | Promise<void>;

export interface Outcome {
  readonly accepted: number;
  readonly refused: number;
  /** The first, with the latest inputs. */
  readonly fault: string | undefined;
}

/** Between two inputs, which are less than a hundredth of this unless a target says otherwise. */
const MAX_GROWTH_BYTES = 32 * 1024 * 1024;
const MAX_TEXT_LENGTH = 5000;
const SHOWN_INPUTS = 3;
const SHOWN_BYTES = 2000;
const SLIPS = [TypeError, RangeError, ReferenceError, SyntaxError];
/** How protobufjs refuses bytes. */
const NO_SLIP = /^(index out of range|The encoded data was not valid)/;
const isInstance = Function.prototype[Symbol.hasInstance];

export function show(input: unknown): string {
  if (!(input instanceof Uint8Array)) return inspect(input, { depth: 8, breakLength: Infinity, maxStringLength: 4000 });
  const start = Buffer.from(input.subarray(0, SHOWN_BYTES)).toString("hex");
  return input.length > SHOWN_BYTES ? `${start}… (${input.length} bytes)` : start;
}

/** The inputs that come from one seed, and the judge of what they lead to. */
export class Round {
  readonly seed: number;
  readonly mutator: Mutator;
  /** For the code under test, which has no reason to log an error whatever it is sent. */
  readonly logger: Logger;
  maxGrowthBytes = MAX_GROWTH_BYTES;
  readonly #size: number;
  readonly #onInput: ((input: unknown) => void) | undefined;
  readonly #latest: unknown[] = [];
  readonly #outcome = { accepted: 0, refused: 0, fault: undefined };
  #externalBytes = getHeapStatistics().external_memory;

  private constructor(seed: number, size: number, onInput: ((input: unknown) => void) | undefined) {
    const log = (fields, message) => {
      this.checkText(message);
      if (fields.err) this.#examine(fields.err);
    };
    const error = (fields, message) => this.fail(`an error was logged: ${message}: ${show(fields)}`);
    this.seed = seed;
    this.mutator = new Mutator(new SeededRandom(`fuzz/${seed}`));
    this.logger = { child: () => this.logger, debug: log, info: log, warn: log, error };
    this.#size = size;
    this.#onInput = onInput;
  }

  /** Never rejects. One round runs at a time, as it watches the whole process. */
  static async play(target: Target, seed: number, size: number, onInput?: (input: unknown) => void): Promise<Outcome> {
    const round = new Round(seed, size, onInput);
    const onUncaught = (thrown) => round.fail(`nothing caught ${show(thrown)}`);
    process.on("uncaughtException", onUncaught).on("unhandledRejection", onUncaught);
    // Code that turns whatever it has caught into an AribaError or a line of the log first asks what it is.
    const value = function (this: unknown, thrown: unknown) {
      round.#examine(thrown);
      return isInstance.call(this, thrown);
    };
    Object.defineProperty(Error, Symbol.hasInstance, { value, configurable: true });
    try {
      await target(round);
      round.#checkMemory();
      await new Promise(setImmediate);
    } catch (thrown) {
      round.fail(show(thrown));
    } finally {
      delete Error[Symbol.hasInstance];
      process.off("uncaughtException", onUncaught).off("unhandledRejection", onUncaught);
    }
    return round.#outcome;
  }

  get isOver(): boolean {
    const { accepted, refused, fault } = this.#outcome;
    return fault !== undefined || accepted + refused >= this.#size;
  }

  /** Call it with each input, just before that is fed. */
  note<T>(input: T): T {
    this.#checkMemory();
    if (this.#latest.push(input) > SHOWN_INPUTS) this.#latest.shift();
    this.#onInput?.(input);
    return input;
  }

  /** Counts inputs that a parser is known to have been given. */
  count(isAccepted: boolean, inputs = 1): void {
    this.#outcome[isAccepted ? "accepted" : "refused"] += inputs;
  }

  /** Feeds a parser that refuses by throwing an AribaError, and gives its result if there is one. */
  attempt<Input, Result>(input: Input, parse: (input: Input) => Result): Result | undefined {
    try {
      const result = parse(this.note(input));
      this.count(true);
      return result;
    } catch (thrown) {
      this.checkRefusal(thrown);
      this.count(false);
      return undefined;
    }
  }

  checkRefusal(thrown: unknown): void {
    if (thrown instanceof AribaError) this.checkText(thrown.message);
    else this.fail(`a refusal is no AribaError: ${show(thrown)}`);
  }

  /** Whatever an input holds, what is said about it is one short line. */
  checkText(text: string): void {
    if (printable(text, MAX_TEXT_LENGTH) !== text) this.fail(`a message is not one short line: ${show(text)}`);
  }

  fail(what: string): void {
    this.#outcome.fault ??= `${what}\nThe latest inputs, in order:\n${this.#latest.map(show).join("\n")}`;
  }

  #examine(thrown: unknown): void {
    if (!SLIPS.some((kind) => isInstance.call(kind, thrown)) || NO_SLIP.test((thrown as Error).message)) return;
    // Showing it asks what it is again.
    this.fail(`a slip was caught and passed off as a refusal: ${(thrown as Error).stack}`);
  }

  #checkMemory(): void {
    const before = this.#externalBytes;
    this.#externalBytes = getHeapStatistics().external_memory;
    if (this.#externalBytes - before > this.maxGrowthBytes)
      this.fail(`${this.#externalBytes - before} bytes were allocated`);
  }
}
