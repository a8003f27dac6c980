import { checkFunction, invalid } from "../arguments.ts";
import { readSeats, type SimulationOptions } from "./options.ts";
import { chooseSeed, withSeed } from "./seed.ts";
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
  const seats = readSeats(options);
  if (scenario !== undefined) checkFunction("The scenario", scenario);
  // A failure outside a scenario could not tell which seed was drawn.
  else if (options.seed === undefined) throw invalid("Without a scenario, seed", "a whole number", options.seed);
  const simulation = new Simulation(chooseSeed(options.seed), options);
  try {
    await simulation.populate(seats);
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
