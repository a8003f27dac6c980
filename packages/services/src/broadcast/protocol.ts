// The numbers of the broadcast protocol. docs/internals/services.md explains them.

import { AribaError, FIRST_BUILT_IN_SERVICE, type RunID, ServiceID } from "@ariba/core";
import { bounded, type Decoder } from "@ariba/transport";

export const BROADCAST_SERVICE: ServiceID = ServiceID(FIRST_BUILT_IN_SERVICE + 4);

/** What an origin puts into one batch. Members pass on the start of a large message before they have its end. */
export const CONTENT_BYTES = 64 * 1024;
/** Leaves room for the origin's record, and for what a later release may add. */
export const MAX_BATCH_BYTES = 128 * 1024;
/** Up to this size a batch fits one packet, so sending it unasked costs less than the round trip for asking. */
export const PUSH_BYTES = 1024;
/** Offers on one link that are not settled, and requests that are not answered. */
export const MAX_OPEN_OFFERS = 1024;

export const MAX_KEPT_BYTES = 64 * 1024 * 1024;

/** Batches outlast the 2 T in which an overlay drops a silent member, with time to spare for the new links. */
export const keepMsFor = (failureTimeoutMs: number): number => Math.max(3 * failureTimeoutMs, 15_000);

export interface BatchID {
  readonly run: RunID;
  readonly number: number;
}

export const keyOf = ({ run, number }: BatchID): string => `${run}/${number}`;

export function violation(what: string): AribaError {
  return new AribaError("PROTOCOL_ERROR", `A member broke the broadcast protocol: it sent ${what}.`);
}

/** A uint64 field as a number. protobufjs hands out a `Long` for it. */
export function wholeNumber(field: number | { toNumber(): number } | null | undefined): number {
  const value = typeof field === "object" && field !== null ? field.toNumber() : (field ?? 0);
  if (!Number.isSafeInteger(value)) throw violation("a number that is too large");
  return value;
}

export function decode<T>(type: Decoder<T>, bytes: Uint8Array): T {
  try {
    return bounded(type).decode(bytes);
  } catch {
    throw violation("a malformed message");
  }
}
