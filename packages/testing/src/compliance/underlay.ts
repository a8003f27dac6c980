// The compliance suite for underlays: its entry point, and then the checks.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { isWildcardAddress, MAX_DELAY_MS, messageOf } from "@ariba/core";
import { checkAddress, type UnderlayFactory } from "@ariba/transport";
import { checkAddresses, checkFunction, checkKeys, invalid } from "../arguments.ts";
import type { ComplianceCheck } from "./suite.ts";
import { isPortTaken, type StreamEnd, type UnderlayComplianceOptions, UnderlayTrial } from "./underlay-trial.ts";

/**
 * What a node expects of an underlay, as checks that run on the real clock.
 *
 * @example
 * for (const { name, run } of underlayCompliance(myUnderlay)) test(name, run);
 */
export function underlayCompliance(
  factory: UnderlayFactory,
  options: UnderlayComplianceOptions = {},
): ComplianceCheck[] {
  checkFunction("The factory of an underlay", factory);
  checkKeys("underlayCompliance", options, ["addr", "newPath", "options", "limitMs"]);
  if (options.newPath !== undefined) checkFunction("newPath", options.newPath);
  const { addr: given = "127.0.0.1", limitMs = 3000 } = options;
  const [addr = ""] = checkAddresses([given]);
  if (isWildcardAddress(addr)) throw invalid("addr", "an address that can be dialled", given);
  if (typeof limitMs !== "number" || !(limitMs > 0 && limitMs <= MAX_DELAY_MS)) {
    throw invalid("limitMs", `above 0 and at most ${MAX_DELAY_MS}`, limitMs);
  }
  const settings = { ...options, addr, limitMs };
  return Object.entries(UNDERLAY_CHECKS).map(([name, check]) => ({
    name,
    run: () => new UnderlayTrial(factory, settings).run(check),
  }));
}

/** More than the buffers of a socket take at once. */
const BULK_BYTES = 512 * 1024;
const MAX_DATAGRAM_BYTES = 65_536;

const bothWays = ([near, far]: [StreamEnd, StreamEnd]): [StreamEnd, StreamEnd][] => [
  [near, far],
  [far, near],
];

/** What an underlay must do, by the name of its check. */
const UNDERLAY_CHECKS: Readonly<Record<string, (trial: UnderlayTrial) => Promise<void>>> = {
  async "listens nowhere if it is given no address, and dials all the same"(trial) {
    const side = await trial.listen();
    assert.deepEqual(trial.addressesOf(side), [], "endpoints must be empty");
    await trial.connect(side, await trial.listenAnywhere());
  },

  async "finds a free port for port 0, and tells which"(trial) {
    const asked = trial.freeAddress();
    const [first, second] = [trial.addressOf(await trial.listen(asked)), trial.addressOf(await trial.listenAnywhere())];
    assert.deepEqual({ ...first, port: 0 }, asked, "endpoints must tell the address that was asked for");
    assert.notDeepEqual(first, second, "two listeners must have two ports");
  },

  async "listens on each of the ports that it is given"(trial) {
    const { underlay, address } = await trial.listenAtOwnAddress();
    await trial.close(underlay);
    const side = await trial.listen(trial.freeAddress(), address);
    const all = trial.addressesOf(side);
    assert.ok(
      all.length === 2 && all.some((each) => isDeepStrictEqual(each, address)),
      "endpoints must tell both ports",
    );
    const from = await trial.listen();
    for (const each of all) await trial.within("dial settles", () => trial.dial(from, each));
    await trial.until("both streams are accepted", () => side.accepted.length === 2);
  },

  async "refuses a port that is taken"(trial) {
    const { address } = await trial.listenAtOwnAddress();
    const error = await trial.listen(address).then(
      () => "it listened",
      (thrown: unknown) => thrown,
    );
    assert.ok(isPortTaken(error), `listen must reject with the code EADDRINUSE or ADDRESS_IN_USE: ${messageOf(error)}`);
  },

  async "tells the addresses of both ends of a stream"(trial) {
    const listener = await trial.listenAnywhere();
    const [near, far] = await trial.connect(await trial.listen(), listener);
    assert.deepEqual(near.stream.remote, trial.addressOf(listener), "the dialler's remote must be what it dialled");
    assert.deepEqual(far.stream.local, trial.addressOf(listener), "the acceptor's local must be where it listens");
  },

  async "carries bytes whole and in order, both ways at once"(trial) {
    const ways = bothWays(await trial.pair());
    await Promise.all(ways.map(([from, to]) => trial.send(from, to, randomBytes(BULK_BYTES))));
  },

  async "keeps streams apart"(trial) {
    const [from, to] = [await trial.listen(), await trial.listenAnywhere()];
    const pairs = [await trial.connect(from, to), await trial.connect(from, to), await trial.connect(from, to)];
    await Promise.all(pairs.flatMap(bothWays).map(([near, far]) => trial.send(near, far, randomBytes(1000))));
  },

  async "holds what arrives until it is read, and while it is paused"(trial) {
    const [near, far] = await trial.pair();
    for (const bytes of [randomBytes(1), randomBytes(1)]) {
      const written = near.write(bytes);
      written.catch(() => {});
      await trial.pause();
      assert.equal(far.size, 0, "a paused stream must yield nothing");
      far.read();
      far.stream.duplex.resume();
      await trial.expect(far, bytes);
      await trial.within("write calls back", () => written);
      far.stream.duplex.pause();
    }
  },

  async "delivers all that was written before end, and then the end"(trial) {
    for (const way of [0, 1]) {
      const [from, to] = bothWays(await trial.pair())[way] as [StreamEnd, StreamEnd];
      const bytes = randomBytes(BULK_BYTES);
      from.read();
      to.read();
      from.stream.duplex.write(Buffer.from(bytes), () => {});
      await trial.within("end calls back", () => new Promise<void>((resolve) => from.stream.duplex.end(resolve)));
      await trial.until("the other end emits end", () => to.hasEnded);
      assert.ok(to.take().equals(bytes), "all bytes must arrive before the end");
    }
  },

  async "tells the other end when a stream is destroyed"(trial) {
    for (const way of [0, 1]) {
      const [from, to] = bothWays(await trial.pair())[way] as [StreamEnd, StreamEnd];
      await trial.send(from, to, randomBytes(10));
      from.stream.duplex.destroy();
      await trial.until("the other end emits end or close", () => to.hasEnded || to.hasClosed);
    }
  },

  async "rejects a dial whose signal is aborted"(trial) {
    const [from, to] = [await trial.listen(), trial.addressOf(await trial.listenAnywhere())];
    const outcome = trial.dial(from, to, AbortSignal.abort()).then(
      () => "a stream",
      () => "rejected",
    );
    assert.equal(await trial.within("dial settles", () => outcome), "rejected", "an aborted dial must reject");
  },

  async "leaves a stream alone when the signal of its dial is aborted later"(trial) {
    const attempt = new AbortController();
    const pair = await trial.connect(await trial.listen(), await trial.listenAnywhere(), attempt.signal);
    attempt.abort();
    await trial.pause();
    for (const [from, to] of bothWays(pair)) await trial.send(from, to, randomBytes(10));
  },

  async "stops listening at close, and frees the port"(trial) {
    const { underlay, address } = await trial.listenAtOwnAddress();
    await trial.close(underlay);
    assert.ok(await trial.isUnreachable(address), "a dial to a closed underlay must fail");
    await trial.listen(address);
  },

  async "stops listening also if it is closed during listen"(trial) {
    const { underlay: earlier, address } = await trial.listenAtOwnAddress();
    await trial.close(earlier);
    const { underlay } = trial.make();
    const listening = (async () => underlay.listen([address]))().catch(() => {});
    await trial.close(underlay);
    await trial.within("listen settles", () => listening);
    assert.ok(await trial.isUnreachable(address), "a dial to a closed underlay must fail");
  },

  async "leaves its streams open at close"(trial) {
    const [from, to] = [await trial.listen(), await trial.listenAnywhere()];
    const pair = await trial.connect(from, to);
    for (const { underlay } of [from, to]) await trial.close(underlay);
    for (const [near, far] of bothWays(pair)) await trial.send(near, far, randomBytes(10));
  },

  async "carries datagrams of its largest size, if it has any"(trial) {
    for (const [from, to] of bothWays(await trial.pair())) {
      const [sender, receiver] = [from.stream.datagrams, to.stream.datagrams];
      assert.equal(Boolean(sender), Boolean(receiver), "both ends must have datagrams, or neither");
      if (!sender || !receiver) return;
      const bytes = randomBytes(Math.min(sender.maxBytes, MAX_DATAGRAM_BYTES));
      const arrived: Uint8Array[] = [];
      receiver.onReceive((datagram) => arrived.push(datagram));
      await trial.until("a datagram arrives", () => {
        sender.send(Buffer.from(bytes));
        return arrived.length > 0;
      });
      assert.ok(
        arrived.every((datagram) => bytes.equals(datagram)),
        "a datagram must arrive as it was sent",
      );
    }
  },

  async "is observed where it listens, and dials from there, if it has observe"(trial) {
    const [side, witness] = [await trial.listenAnywhere(), await trial.listenAnywhere()];
    const observe = side.underlay.observe?.bind(side.underlay);
    if (!observe) return;
    const seen = await trial.within("observe settles", () => observe(trial.addressOf(witness), trial.signal));
    assert.deepEqual(
      checkAddress("its answer", seen, false),
      trial.addressOf(side),
      "observe must give where it listens",
    );
    const [, far] = await trial.connect(side, witness);
    assert.deepEqual(far.stream.remote, trial.addressOf(side), "it must dial from where it listens");
  },
};
