import { guard, invalidArgument, type Logger, messageOf, quoteSetting, watchResult } from "@ariba/core";

const METHODS = ["debug", "info", "warn", "error", "child"] as const;
const isLogger = (given: Logger): boolean => METHODS.every((method) => typeof given?.[method] === "function");

/** Checks that `given` is a logger, and wraps it so that no call on it throws. */
export function safeLogger(given: Logger): Logger {
  if (!isLogger(given)) throw invalidArgument(`The option logger takes a pino logger, but got ${quoteSetting(given)}.`);
  return contained(given);
}

const ignore = (): void => {};

/** Logging is called from within protocol code. pino throws on a frozen error, for one, and a destination may too. */
function contained(logger: Logger): Logger {
  const method =
    (level: "debug" | "info" | "warn" | "error"): Logger["info"] =>
    (fields, message) => {
      try {
        watchResult(logger[level](fields, message), ignore);
      } catch {
        // Once more with the error as text. If that fails too, there is nowhere left to report it.
        guard(
          () => logger[level]("err" in fields ? { ...fields, err: messageOf(fields.err) } : fields, message),
          ignore,
        );
      }
    };
  return {
    debug: method("debug"),
    info: method("info"),
    warn: method("warn"),
    error: method("error"),
    child: (bindings) => contained(childOf(logger, bindings)),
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
