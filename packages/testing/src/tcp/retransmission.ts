// What loss costs a simulated stream: time, on Linux's timers. There is no congestion window, so it costs no rate.
import { MAX_TIMEOUT_MS, type Way, type Wires } from "../wires.ts";

/** Before a round trip has been measured (RFC 6298). */
const HANDSHAKE_TIMEOUT_MS = 1000;

/** Draws how long it takes until the last of `packets`, which leave together, leaves in a copy that is not lost. */
export function drawHoldUp(wires: Wires, way: Way, packets: number): number {
  let longest = 0;
  for (let packet = 0; packet < packets; packet++) {
    longest = Math.max(longest, drawRepeats(wires, way, wires.timeoutMs));
  }
  return longest;
}

/** Carries a SYN or its answer. */
export function carryHandshake(wires: Wires, way: Way, arrive: () => void): void {
  const holdUpMs = drawRepeats(wires, way, HANDSHAKE_TIMEOUT_MS);
  const carry = (): void => wires.carry(way, arrive, HANDSHAKE_TIMEOUT_MS);
  if (holdUpMs === 0) carry();
  else wires.time.after(holdUpMs, carry);
}

function drawRepeats(wires: Wires, way: Way, firstTimeoutMs: number): number {
  let waitedMs = 0;
  for (let timeoutMs = firstTimeoutMs; wires.loses(way); timeoutMs = Math.min(2 * timeoutMs, MAX_TIMEOUT_MS)) {
    waitedMs += timeoutMs;
  }
  return waitedMs;
}
