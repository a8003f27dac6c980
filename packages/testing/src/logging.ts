import type { Logger } from "@ariba/core";
import { levels, pino } from "pino";
import type { VirtualTime } from "./virtual-time.ts";

/** Nobody can join a simulated spovnet from outside. */
const isOpenWarning = (message: unknown): boolean => String(message).startsWith("this spovnet is open");

/** As a node's default logger, but on virtual time, and with the seed in each line. */
export function createSimulatedLogger(seed: number, time: VirtualTime): Logger {
  const wanted = process.env.ARIBA_LOG?.trim().toLowerCase() ?? "";
  return pino(
    {
      level: wanted === "silent" || Object.hasOwn(levels.values, wanted) ? wanted : "warn",
      base: { name: "ariba", seed },
      timestamp: () => `,"time":${Math.floor(time.now)}`,
      hooks: {
        logMethod(args, log) {
          if (!isOpenWarning(args[1])) log.apply(this, args);
        },
      },
    },
    { write: (line) => void process.stderr.write(line) },
  );
}
