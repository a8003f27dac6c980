import { AribaError, type ErrorCode, isErrorCode, printable } from "@ariba/core";
import { LinkControl, PathControl } from "./generated/transport.js";

export type { Ack, Hello, Invite } from "./generated/transport.js";
export type PathMessage = PathControl.$Properties;
export type LinkMessage = LinkControl.$Properties;

export const encodePathMessage = (message: PathMessage): Uint8Array => PathControl.encode(message).finish();
export const decodePathMessage = (bytes: Uint8Array): PathControl => decode(PathControl, bytes, "path message");
export const encodeLinkMessage = (message: LinkMessage): Uint8Array => LinkControl.encode(message).finish();
export const decodeLinkMessage = (bytes: Uint8Array): LinkMessage => decode(LinkControl, bytes, "link message");

/** protobufjs speaks of indexes and wire types, which tell nobody what has gone wrong. */
export function decode<T>(type: { decode(bytes: Uint8Array): T }, bytes: Uint8Array, what: string): T {
  try {
    return type.decode(bytes);
  } catch {
    throw violation(`a malformed ${what}`);
  }
}

/** A uint64 field as a number. protobufjs hands out a `Long` for it. */
export function count(field: number | { toNumber(): number } | null | undefined): number {
  const value = typeof field === "object" && field !== null ? field.toNumber() : (field ?? 0);
  if (!Number.isSafeInteger(value)) throw violation("a number that is too large");
  return value;
}

export function violation(what: string): AribaError {
  return new AribaError("PROTOCOL_ERROR", `The other end broke the protocol: it sent ${what}.`);
}

interface Ending {
  code?: string | null;
  reason?: string | null;
}

export function endingOf(error: AribaError): Ending {
  return { code: error.code, reason: printable(error.message) };
}

/** The error that a Close or a Goodbye tells of. A code from a later release becomes `fallback`. */
export function errorOf({ code, reason }: Ending, fallback: ErrorCode): AribaError {
  return new AribaError(code && isErrorCode(code) ? code : fallback, printable(reason || "No reason was given."));
}
