import { type Payload, sizeOfPayload } from "@ariba/core";
import { tooLarge } from "@ariba/transport";

/** Throws as a link would, for callers that must not open one for a message that it would refuse. */
export function checkedSize(payload: Payload, maxMessageBytes: number): number {
  const size = sizeOfPayload(payload);
  if (size > maxMessageBytes) throw tooLarge(size, maxMessageBytes);
  return size;
}
