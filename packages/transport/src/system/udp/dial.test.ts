import { systemEnvironment } from "@ariba/core/system";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { UdpDial } from "./handshake.ts";

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

const target = { addr: "10.0.0.1", port: 5000 };
const seen = { addr: "10.0.0.2", port: 6000 };
const cookie = (value) => ({ type: "cookie", dialId: "aa", cookie: value, seen });
const connected = { type: "connected", dialId: "aa", streamId: 9 };

function start(fraction = 0) {
  const sent = [];
  const send = (packet) => sent.push({ ...packet, at: Date.now() });
  const dial = new UdpDial({ ...systemEnvironment, random: { fraction: () => fraction } }, "aa", target, 7, send);
  dial.start();
  return { dial, sent };
}

it("knocks every 100 ms for a second, then backs off to once a second, until it is stopped", () => {
  const { dial, sent } = start();
  vi.advanceTimersByTime(5000);
  dial.stop();
  const quick = Array.from({ length: 11 }, (_, index) => 100 * index);
  expect(sent.map(({ at }) => at)).toEqual([...quick, 1200, 1600, 2400, 3400, 4400]);
  expect(vi.getTimerCount()).toBe(0);
});

it("connects at once with the first cookie, and uses a later one from the next resend on", () => {
  const { dial, sent } = start();
  dial.receive(cookie("first"), target);
  dial.receive(cookie("second"), target);
  vi.advanceTimersByTime(100);
  expect(sent.slice(1)).toMatchObject([
    { type: "connect", cookie: "first", streamId: 7, at: 0 },
    { type: "connect", cookie: "second", streamId: 7, at: 100 },
  ]);
});

it("takes answers in order and from the target's port, on any address", () => {
  const { dial } = start();
  const early = [
    dial.receive(cookie("stray"), { ...target, port: 5001 }),
    dial.receive(connected, target),
    dial.receive(cookie("good"), { ...target, addr: "10.0.1.1" }),
    dial.receive(connected, { ...target, port: 5001 }),
  ];
  expect(early.filter(Boolean)).toEqual([]);
  expect(dial.receive(connected, target)).toEqual({ seen, remoteId: 9 });
});

it("jitters its back-off, but not the quick resends that a punch relies on", () => {
  const { sent } = start(0.5);
  vi.advanceTimersByTime(1600);
  expect(sent.slice(9).map(({ at }) => at)).toEqual([900, 1000, 1175, 1525]);
});
