// Stand-ins for tests that try a limit on the one part that keeps it.
import { NodeID } from "@ariba/core";
import { expect } from "vitest";

export const clock = { now: () => 0, after: () => ({ cancel() {} }) };
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const idOf = (index) => NodeID(index.toString(16).padStart(48, "0"));
export const contactOf = (index) => ({ node: idOf(index), run: `run ${index}`, sequence: 1 });
export const never = () => new Promise(() => {});
export const nextTurn = () => new Promise(setImmediate);
export const full = (text) => ({ code: "BUFFER_FULL", message: expect.stringContaining(text) });

/** Makes `count` calls that must all stay pending, and gives the promise of one more. */
export async function oneMoreThan(count, call) {
  const early = [];
  const note = (outcome) => early.push(outcome);
  times(count, () => call().then(note, note));
  await nextTurn();
  expect(early).toEqual([]);
  return call();
}
