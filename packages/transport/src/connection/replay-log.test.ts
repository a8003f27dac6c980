import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ReplayLog } from "./replay-log.ts";

/** Frames of the given sizes. Each byte holds its own position in the stream, modulo 256. */
function sourceOf(sizes) {
  let position = 0;
  const frames = sizes.map((length) => ({ channel: 4, bytes: Uint8Array.from({ length }, () => position++) }));
  let pulled = 0;
  return { frames, pull: () => (pulled < frames.length ? frames[pulled++] : undefined) };
}

/** A log that has announced its start and sent three frames of 10 bytes, with a fourth to come. */
function afterThreeFrames() {
  const log = new ReplayLog();
  const source = sourceOf([10, 10, 10, 10]);
  log.takeJump();
  for (let count = 0; count < 3; count++) log.next(source);
  return { log, source, next: () => source.frames.indexOf(log.next(source)) };
}

describe("a ReplayLog", () => {
  it("gives the receiver an unbroken stream under any sending, partial acknowledging and rewinding", () => {
    const sizes = fc.array(fc.integer({ min: 1, max: 8 }), { minLength: 1, maxLength: 30, size: "max" });
    const action = fc.constantFrom("send", "send", "send", "arrive", "arrive", "arrive late", "acknowledge", "rewind");
    const steps = fc.array(fc.tuple(action, fc.nat(20)), { maxLength: 150, size: "max" });
    const property = fc.property(sizes, steps, (sizes, steps) => {
      const log = new ReplayLog();
      const source = sourceOf(sizes);
      const received = [];
      // Each path holds the bytes under way on it, with the position that the receiver will take each to have.
      const paths = [{ position: undefined, underWay: [] }];
      const send = () => {
        const path = paths.at(-1);
        path.position = log.takeJump() ?? path.position;
        const frame = log.next(source);
        for (const byte of frame?.bytes ?? []) path.underWay.push([path.position++, byte]);
        return frame;
      };
      const arrive = (path, count) => {
        for (const [position, byte] of path.underWay.splice(0, count)) {
          if (!(position <= received.length)) throw new Error(`a gap from ${received.length} to ${position}`);
          if (byte !== position % 256) throw new Error(`the byte ${byte} at ${position}`);
          if (position === received.length) received.push(byte);
        }
      };
      for (const [action, number] of steps) {
        if (action === "send") send();
        else if (action === "arrive") arrive(paths.at(-1), number);
        else if (action === "arrive late") arrive(paths.at(-2) ?? paths[0], number);
        else if (action === "acknowledge") log.acknowledge(Math.max(received.length - (number % 7), 0));
        else {
          log.rewind();
          paths.push({ position: undefined, underWay: [] });
        }
      }
      while (send());
      arrive(paths.at(-1), Infinity);
      expect(received).toEqual(source.frames.flatMap(({ bytes }) => [...bytes]));
      log.acknowledge(received.length);
      log.rewind();
      expect([log.unacknowledgedBytes, log.takeJump(), log.next(source)]).toEqual([0, received.length, undefined]);
    });
    fc.assert(property, { seed: 3106, numRuns: 500 });
  });

  it("announces its position once at the start, and not for an acknowledgement behind its cursor", () => {
    const fresh = new ReplayLog();
    expect([fresh.takeJump(), fresh.takeJump()]).toEqual([0, undefined]);
    const { log, next } = afterThreeFrames();
    log.acknowledge(30);
    expect([log.takeJump(), next()]).toEqual([undefined, 3]);
  });

  it("sends only the rest of a frame that is acknowledged in part, and old frames before fresh ones", () => {
    const { log, source, next } = afterThreeFrames();
    log.acknowledge(19);
    log.rewind();
    expect([log.unacknowledgedBytes, log.takeJump()]).toEqual([11, 19]);
    expect([[...log.next(source).bytes], next(), next(), next()]).toEqual([[19], 2, 3, -1]);
  });

  it("jumps over frames that turn out to have arrived on an earlier path", () => {
    const { log, next } = afterThreeFrames();
    log.rewind();
    expect([log.takeJump(), next()]).toEqual([0, 0]);
    log.acknowledge(20);
    expect([log.takeJump(), next()]).toEqual([20, 2]);
  });

  it("says whether an acknowledgement was news, and refuses one of more than was sent", () => {
    const { log } = afterThreeFrames();
    expect([0, 5, 5, 4, 6].map((position) => log.acknowledge(position))).toEqual([false, true, false, false, true]);
    expect(() => log.acknowledge(31)).toThrow(
      expect.objectContaining({ code: "PROTOCOL_ERROR", message: expect.stringContaining("more than was sent") }),
    );
    expect(log.unacknowledgedBytes).toBe(24);
  });
});
