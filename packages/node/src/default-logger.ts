import type { Logger } from "@ariba/core";
import { levels, pino } from "pino";

/** Writes JSON lines to stderr, from the level in `ARIBA_LOG` up, or else warnings and errors. */
export function createDefaultLogger(): Logger {
  const known = [...Object.keys(levels.values), "silent"];
  const wanted = process.env.ARIBA_LOG?.trim().toLowerCase() || "warn";
  const logger = pino({ name: "ariba", level: known.includes(wanted) ? wanted : "warn" }, process.stderr);
  if (!known.includes(wanted)) logger.warn({ ARIBA_LOG: wanted }, `ARIBA_LOG must be one of ${known.join(", ")}`);
  return logger;
}
