import { AribaError, messageOf } from "@ariba/core";
import type { OverlayFactory } from "@ariba/node";
import { checkFunction, checkKeys, invalid } from "../arguments.ts";
import { simulate } from "../simulation/simulate.ts";
import type { ComplianceCheck } from "./check.ts";
import { OVERLAY_CHECKS } from "./overlay-checks.ts";
import { OverlayProbe } from "./overlay-probe.ts";

export interface OverlayComplianceOptions {
  /** How many members the checks use: 6 or more, by default 12. A third of them are private. */
  size?: number;
  /** Default 1. `ARIBA_SEED` overrides it. */
  seed?: number;
  /** Becomes `host.options`. */
  options?: unknown;
}

const NAME = "under-test";

/**
 * The checks that every overlay should pass. They run real nodes in the simulator, so the overlay must take its timers
 * from `host.clock`. Each also fails if a method or a timer of the overlay throws.
 *
 * @example
 * for (const { name, run } of overlayCompliance(myOverlay)) test(name, run);
 */
export function overlayCompliance(create: OverlayFactory, settings: OverlayComplianceOptions = {}): ComplianceCheck[] {
  checkFunction("The overlay's factory", create);
  checkKeys("overlayCompliance", settings, ["size", "seed", "options"]);
  const { size = 12, seed = 1, options } = settings;
  if (!Number.isInteger(size) || size < 6) throw invalid("size", "a whole number, 6 or more", size);
  return Object.entries(OVERLAY_CHECKS).map(([name, { startsAlone, check }]) => ({
    name,
    async run() {
      const probe = new OverlayProbe(create);
      const simulated = {
        seed,
        nodes: startsAlone ? 1 : size,
        privateShare: 1 / 3,
        config: { spovnet_name: "compliance", overlay: NAME, plugins: { [NAME]: options } },
        nodeOptions: { overlays: { [NAME]: probe.factory }, logger: probe.logger },
      };
      try {
        await simulate(simulated, async (simulation) => {
          await check({ ...simulated, simulation, probe, size });
          if (probe.failures.length > 0) throw new Error(probe.failures[0]);
        });
      } catch (cause) {
        const earlier = probe.failures.slice(0, 1).filter((failure) => !messageOf(cause).includes(failure));
        const text = [...earlier, messageOf(cause)].join(", and then ");
        throw new AribaError("PLUGIN_FAILED", `The overlay fails the check "${name}": ${text}`, { cause });
      }
    },
  }));
}
