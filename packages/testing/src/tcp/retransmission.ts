// What loss costs a simulated stream: time, on Linux's timers. There is no congestion window, so it costs no rate.
import type { Way, Wires } from "../wires.ts";

/** Before a round trip has been measured (RFC 6298). */
const HANDSHAKE_TIMEOUT_MS = 1000;
/** What Linux adds to the round trip at the least. */
const TIMEOUT_MARGIN_MS = 200;
const MAX_TIMEOUT_MS = 120_000;

/** Draws how long it takes until the last of `packets`, which leave together, leaves in a copy that is not lost. */
export function drawHoldUp(wires: Wires, way: Way, packets: number): number {
  let longest = 0;
  for (let packet = 0; packet < packets; packet++) {
    longest = Math.max(longest, drawRepeats(wires, way, wires.longestRoundTripMs + TIMEOUT_MARGIN_MS));
  }
  return longest;
}

/** Carries a SYN or its answer. */
export function carryHandshake(wires: Wires, way: Way, arrive: () => void): void {
  const holdUpMs = drawRepeats(wires, way, HANDSHAKE_TIMEOUT_MS);
  if (holdUpMs === 0) wires.carry(way, arrive);
  else wires.time.after(holdUpMs, () => wires.carry(way, arrive));
}

function drawRepeats(wires: Wires, way: Way, firstTimeoutMs: number): number {
  let waitedMs = 0;
  for (let timeoutMs = firstTimeoutMs; wires.loses(way); timeoutMs = Math.min(2 * timeoutMs, MAX_TIMEOUT_MS)) {
    waitedMs += timeoutMs;
  }
  return waitedMs;
}
