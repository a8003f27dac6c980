import { AribaError, type Endpoint, messageOf, quote, ScopedClock } from "@ariba/core";
import { systemEnvironment } from "@ariba/core/system";
import { type BootstrapModuleFactory, MODULE_LIMITS } from "@ariba/overlay";
import type { Simulation } from "../simulation/simulation.ts";
import { CHECKS, MEMBER, type Stage } from "./bootstrap-checks.ts";
import { LeakWatch } from "./bootstrap-leaks.ts";
import { Trial } from "./bootstrap-trial.ts";
import type { ComplianceCheck } from "./check.ts";

/** A bootstrap module, made ready for one check. */
export interface BootstrapModuleSetup {
  readonly create: BootstrapModuleFactory;
  /** Becomes `host.options`. */
  readonly options?: unknown;
  /** With this, the check runs on its virtual time, which waits for no real I/O. Otherwise it runs on real time. */
  readonly network?: Pick<Simulation, "clock" | "random" | "run">;
  /** Called after the check, however it ended. */
  tearDown?(): void | Promise<void>;
}

/**
 * The checks that every bootstrap module should pass. Each also fails if a method or a timer of the module throws, or
 * if it suggests what is no hint. No node runs and nothing is dialled.
 *
 * `setUp` is called for each check, with the endpoint of a member. One instance of the module runs as that member, so
 * a module that publishes its own node needs nothing more. For any other, put the endpoint where the module looks.
 *
 * @example
 * const checks = bootstrapModuleCompliance((member) => ({ create: fromList, options: [member] }));
 * for (const { name, run } of checks) test(name, run);
 */
export function bootstrapModuleCompliance(
  setUp: (member: Endpoint) => BootstrapModuleSetup | Promise<BootstrapModuleSetup>,
): ComplianceCheck[] {
  if (typeof setUp !== "function") {
    throw new AribaError("INVALID_ARGUMENT", `bootstrapModuleCompliance takes a function, not ${quote(setUp)}.`);
  }
  return Object.entries(CHECKS).map(([name, check]) => ({
    name,
    async run() {
      const setup = await setUp({ ...MEMBER });
      try {
        await runCheck(check, setup);
      } catch (cause) {
        const text = `The bootstrap module fails the check "${name}": ${messageOf(cause)}`;
        throw new AribaError("PLUGIN_FAILED", text, { cause });
      } finally {
        await setup?.tearDown?.();
      }
    },
  }));
}

async function runCheck(check: (stage: Stage) => Promise<void>, setup: BootstrapModuleSetup): Promise<void> {
  if (typeof setup?.create !== "function") throw new Error("setUp must give an object with the factory as create");
  const { network, create, options } = setup;
  const { clock: outer, random } = network ?? systemEnvironment;
  const failures: string[] = [];
  const fail = (why: string): void => void failures.push(why);
  const timers = new ScopedClock(outer, (error) => fail(messageOf(error)));
  const watch = new LeakWatch();
  const trials: Trial[] = [];
  let looksForLeaks = false;
  const stage: Stage = {
    clock: timers.clock,
    random,
    watch,
    create,
    options,
    fail,
    start: (...endpoints) => trials[trials.push(new Trial(stage, endpoints)) - 1] as Trial,
    forbidLeaks() {
      looksForLeaks = true;
    },
  };
  const work = check(stage)
    .catch((error: unknown) => fail(messageOf(error)))
    .then(() => Promise.all(trials.map((trial) => trial.stop(MODULE_LIMITS.stopMs))));
  try {
    await (network ? network.run(work) : work);
    if (looksForLeaks) for (const leak of await watch.leaks()) fail(`after stop, ${leak} is still open`);
  } finally {
    timers.stop();
    watch.stop();
  }
  if (failures.length > 0) throw new Error(failures[0]);
}
