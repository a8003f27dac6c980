/** Every code that an {@link AribaError} can carry. docs/reference/api.md says when each one occurs. */
const ERROR_CODES = [
  "ABORTED",
  "ADDRESS_IN_USE",
  "ADDRESS_NOT_AVAILABLE",
  "ALREADY_CONNECTED",
  "BUFFER_FULL",
  "BUFFER_SHARED",
  "DUPLICATE_NODE",
  "INVALID_ARGUMENT",
  "INVALID_CONFIG",
  "INVALID_MESSAGE",
  "LINK_CLOSED",
  "LINK_REFUSED",
  "LISTENER_FAILED",
  "MESSAGE_TOO_LARGE",
  "NO_SUCH_SERVICE",
  "NODE_UNREACHABLE",
  "NOT_AUTHORIZED",
  "NOT_CONNECTED",
  "OVERLAY_MISMATCH",
  "PEER_LOST",
  "PLUGIN_FAILED",
  "PORT_DIED",
  "PROTOCOL_ERROR",
  "RELAY_REFUSED",
  "SERVICE_IN_USE",
  "SPOVNET_MISMATCH",
  "STORE_FULL",
  "TIMEOUT",
  "VERSION_MISMATCH",
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

export function isErrorCode(text: string): text is ErrorCode {
  return (ERROR_CODES as readonly string[]).includes(text);
}

export interface AribaErrorOptions {
  cause?: unknown;
  unconfirmed?: number;
}

/** The one error class. Branch on `code`; the message is for people and may change. */
export class AribaError extends Error {
  override readonly name = "AribaError";
  readonly code: ErrorCode;
  /** For a failed link: how many of the last messages sent on it may not have arrived. Otherwise 0. */
  readonly unconfirmed: number;

  constructor(code: ErrorCode, message: string, options: AribaErrorOptions = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.code = code;
    this.unconfirmed = options.unconfirmed ?? 0;
  }
}

export const invalidArgument = (message: string): AribaError => new AribaError("INVALID_ARGUMENT", message);

/** The message of whatever was thrown. Never throws itself. */
export function messageOf(thrown: unknown): string {
  return tryOr(() => String(thrown instanceof Error ? thrown.message : thrown), "a value that cannot be shown");
}

/** Passes an AribaError through, and wraps anything else under `code`. */
export function toAribaError(thrown: unknown, code: ErrorCode): AribaError {
  return thrown instanceof AribaError ? thrown : new AribaError(code, messageOf(thrown), { cause: thrown });
}

/** What `attempt` returns, or `fallback` if it throws. For where it does not matter why, as with a malformed packet. */
export function tryOr<T, Fallback>(attempt: () => T, fallback: Fallback): T | Fallback {
  try {
    return attempt();
  } catch {
    return fallback;
  }
}
