type LogMethod = (fields: object, message: string) => void;

/** The part of a pino logger that ariba uses. */
export interface Logger {
  debug: LogMethod;
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
  child(bindings: Record<string, unknown>): Logger;
}
