// Runs one simulation: chooses the seed, starts the members, plays the scenario, and adds the seed to a failure.

import { randomInt } from "node:crypto";
import { messageOf } from "@ariba/core";
import { checkFunction, invalid } from "../arguments.ts";
import { SimulationError } from "../virtual-time.ts";
import { readFirstMembers, type SimulationOptions } from "./options.ts";
import { Simulation } from "./simulation.ts";

/** How long a scenario may wait with no call of `advance`, `until` or `run`, before it is taken to hang. */
const SCENARIO_LIMIT_MS = 600_000;

/**
 * Starts a spovnet of real nodes on a seeded network, waits until they agree on who is responsible for keys, and runs
 * `scenario`. Virtual time passes whenever the scenario waits. Whatever it throws is given the seed.
 *
 * @example
 * await simulate({ nodes: ["alice", "bob"], loss: 0.01 }, async (simulation) => {
 *   await simulation.member("alice").node.dht.put("colour", "red");
 *   assert.equal((await simulation.member("bob").node.dht.get("colour")).length, 1);
 * });
 */
export function simulate<T>(options: SimulationOptions, scenario: (simulation: Simulation) => T): Promise<Awaited<T>>;
/** Gives the simulation once its members agree. Time then passes only during its own calls, such as `run`. */
export function simulate(options: SimulationOptions & { seed: number }): Promise<Simulation>;
export async function simulate(
  options: SimulationOptions,
  scenario?: (simulation: Simulation) => unknown,
): Promise<unknown> {
  const firstMembers = readFirstMembers(options);
  if (scenario !== undefined) checkFunction("The scenario", scenario);
  // A failure outside a scenario could not tell which seed was drawn.
  else if (options.seed === undefined) throw invalid("Without a scenario, seed", "a whole number", options.seed);
  const simulation = new Simulation(chooseSeed(options.seed), options);
  try {
    await simulation.populate(firstMembers);
    return scenario ? await play(simulation, scenario) : simulation;
  } catch (thrown) {
    throw withSeed(thrown, simulation.seed, simulation.now());
  }
}

async function play(simulation: Simulation, scenario: (simulation: Simulation) => unknown): Promise<unknown> {
  let isOver = false;
  const onOver = (): void => {
    isOver = true;
  };
  const driving = simulation.time.drive(() => isOver, SCENARIO_LIMIT_MS);
  const outcome = (async () => scenario(simulation))();
  outcome.then(onOver, onOver);
  await driving;
  return outcome;
}

/** That of `ARIBA_SEED`, else the one given, else a new one. */
function chooseSeed(given: number | undefined): number {
  if (given !== undefined && !Number.isSafeInteger(given)) throw invalid("seed", "a whole number", given);
  const text = process.env.ARIBA_SEED?.trim();
  if (!text) return given ?? randomInt(1, 1e9);
  if (!/^-?\d+$/.test(text) || !Number.isSafeInteger(Number(text))) throw invalid("ARIBA_SEED", "a whole number", text);
  return Number(text);
}

/**
 * Adds the seed to what a scenario threw. An error stays the same object where it can, so that a test runner still
 * shows its diff. Some runners print the message and others the stack, so both get it.
 */
function withSeed(thrown: unknown, seed: number, at: number): Error {
  const note = `\nTo replay this simulation, set ARIBA_SEED=${seed}`;
  if (thrown instanceof Error) {
    const { message, stack } = thrown;
    const redefine = (key: string, value: string): boolean =>
      Reflect.defineProperty(thrown, key, { value, writable: true, configurable: true });
    if (redefine("message", `${message}${note}`)) {
      if (typeof stack === "string") redefine("stack", insertAfter(stack, String(message), note));
      return thrown;
    }
  }
  return new SimulationError(seed, at, `the scenario threw: ${messageOf(thrown)}${note}`, { cause: thrown });
}

function insertAfter(stack: string, message: string, note: string): string {
  const start = message === "" ? -1 : stack.indexOf(message);
  const end = start < 0 ? stack.length : start + message.length;
  return `${stack.slice(0, end)}${note}${stack.slice(end)}`;
}
