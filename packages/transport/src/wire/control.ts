import { AribaError, type ErrorCode, isErrorCode, printable, violation } from "@ariba/core";
import { LinkControl, PathControl } from "./generated/transport.js";

export type { Ack, Hello, Invite } from "./generated/transport.js";
export type PathMessage = PathControl.$Properties;
export type LinkMessage = LinkControl.$Properties;

export const encodePathMessage = (message: PathMessage): Uint8Array => PathControl.encode(message).finish();
export const decodePathMessage = (bytes: Uint8Array): PathControl => decodeOrRefuse(PathControl, bytes, "path message");
export const encodeLinkMessage = (message: LinkMessage): Uint8Array => LinkControl.encode(message).finish();
export const decodeLinkMessage = (bytes: Uint8Array): LinkMessage => decodeOrRefuse(LinkControl, bytes, "link message");

/** Throws a violation in place of protobufjs's errors, whose indexes and wire types tell nobody what has gone wrong. */
export function decodeOrRefuse<T>(type: { decode(bytes: Uint8Array): T }, bytes: Uint8Array, what: string): T {
  try {
    return type.decode(bytes);
  } catch (error) {
    throw error instanceof AribaError ? error : violation(`a malformed ${what}`);
  }
}

/** Why a link or a path ends, as a Close or a Goodbye tells the other end. */
interface CloseReason {
  code?: string | null;
  reason?: string | null;
}

export function closeReasonOf(error: AribaError): CloseReason {
  return { code: error.code, reason: printable(error.message) };
}

/** The error that a Close or a Goodbye tells of. A code from a later release becomes `fallback`. */
export function errorOf({ code, reason }: CloseReason, fallback: ErrorCode): AribaError {
  return new AribaError(code && isErrorCode(code) ? code : fallback, printable(reason || "No reason was given."));
}
