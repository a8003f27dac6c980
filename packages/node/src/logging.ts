import { AribaError, type Logger, messageOf, quote } from "@ariba/core";
import { levels, pino } from "pino";

const METHODS = ["debug", "info", "warn", "error", "child"] as const;

/** The application's logger or the default one, made so that no call on it throws. */
export function createLogger(given: Logger | undefined): Logger {
  if (given !== undefined && !METHODS.every((method) => typeof given?.[method] === "function")) {
    throw new AribaError("INVALID_ARGUMENT", `The option logger takes a pino logger, but got ${quote(given)}.`);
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

/** A closed pipe makes the stream emit an error after the callback, and with no listener that would end the process. */
function writeToStderr(line: string): void {
  process.stderr.write(line, (error) => {
    if (error && !process.stderr.listeners("error").includes(ignore)) process.stderr.once("error", ignore);
  });
}

/** Logging is called from within protocol code. pino throws on a frozen error, for one, and a destination may too. */
function harmless(logger: Logger): Logger {
  const method =
    (level: "debug" | "info" | "warn" | "error"): Logger["info"] =>
    (fields, message) => {
      const plain = (): object => ("err" in fields ? { ...fields, err: messageOf(fields.err) } : fields);
      for (const fieldsOf of [() => fields, plain]) {
        try {
          logger[level](fieldsOf(), message);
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
    child: (bindings) => harmless(logger.child(bindings)),
  };
}
