import { AribaError, type Logger, messageOf, quoteSetting, watchResult } from "@ariba/core";
import { levels, pino } from "pino";
import { lossyWriter } from "./lossy-writer.ts";

const METHODS = ["debug", "info", "warn", "error", "child"] as const;
const isLogger = (given: Logger): boolean => METHODS.every((method) => typeof given?.[method] === "function");

/** The application's logger or the default one, made so that no call on it throws. */
export function createLogger(given: Logger | undefined): Logger {
  if (given !== undefined && !isLogger(given)) {
    throw new AribaError("INVALID_ARGUMENT", `The option logger takes a pino logger, but got ${quoteSetting(given)}.`);
  }
  return harmless(given ?? createDefaultLogger());
}

/** Writes JSON lines to stderr, from the level in `ARIBA_LOG` up, or else warnings and errors. */
function createDefaultLogger(): Logger {
  const known = [...Object.keys(levels.values), "silent"];
  const wanted = process.env.ARIBA_LOG?.trim().toLowerCase() || "warn";
  const logger = pino({ name: "ariba", level: known.includes(wanted) ? wanted : "warn" }, { write: writeToStderr });
  if (!known.includes(wanted)) logger.warn({ ARIBA_LOG: wanted }, `ARIBA_LOG must be one of ${known.join(", ")}`);
  return logger;
}

const ignore = (): void => {};

/** One for all the nodes of a process, as stderr is. */
let stderrWriter: ((line: string) => void) | undefined;

function writeToStderr(line: string): void {
  stderrWriter ??= lossyWriter(process.stderr, {
    onGapEnd: (lines) => createDefaultLogger().warn({ lines }, "log lines were lost, since stderr did not take them"),
  });
  stderrWriter(line);
}

/** Logging is called from within protocol code. pino throws on a frozen error, for one, and a destination may too. */
function harmless(logger: Logger): Logger {
  const method =
    (level: "debug" | "info" | "warn" | "error"): Logger["info"] =>
    (fields, message) => {
      const plain = (): object => ("err" in fields ? { ...fields, err: messageOf(fields.err) } : fields);
      for (const fieldsOf of [() => fields, plain]) {
        try {
          watchResult(logger[level](fieldsOf(), message), ignore);
          return;
        } catch {
          // There is nowhere left to report this.
        }
      }
    };
  return {
    debug: method("debug"),
    info: method("info"),
    warn: method("warn"),
    error: method("error"),
    child: (bindings) => harmless(childOf(logger, bindings)),
  };
}

/** If there is no child to be had, lines without its bindings are better than none. */
function childOf(logger: Logger, bindings: Record<string, unknown>): Logger {
  try {
    const child = logger.child(bindings);
    watchResult(child, ignore);
    return isLogger(child) ? child : logger;
  } catch {
    return logger;
  }
}
