import { Message } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { describe, expect, it } from "vitest";
import { Kind, Reply, Request, Standing } from "./generated/dht.js";
import { DhtServer } from "./server.ts";
import { Store } from "./store.ts";

const position = new Uint8Array(24);
const entry = { writer: new Uint8Array(8), serial: 1, value: Uint8Array.of(1), ttlMs: 1000, keepMs: 1000 };
const writeOf = (...entries) => ({ write: { keys: [{ position, entries }] } });

/** A holder, and the link of one member to it. */
function connect() {
  const clock = { time: 0, now: () => clock.time };
  const host = { clock, hashes: systemHashes, logger: { debug() {} } };
  const store = new Store(host, 65_536, () => {});
  const server = new DhtServer(host, store, { onCompared() {} });
  const link = {
    contact: { run: "run" },
    replies: [],
    accept: (handler) => Object.assign(link, { handler }),
    send: (message) => link.replies.push(message.convert(Reply)) > 0,
    abort: (error) => Object.assign(link, { error }),
  };
  server.accept(link);
  const ask = (request) => {
    link.handler.onMessage(Message.encode(Request, { id: 1, ...request }));
    return link.replies.pop();
  };
  return { clock, store, replica: server.replica, link, ask };
}

describe("a holder", () => {
  it.each([
    ["an id of 3 bytes", { read: { position: new Uint8Array(3) } }],
    ["a digest of 5 bytes", { read: { position, digest: new Uint8Array(5) } }],
    ["a digest of 1 bytes", { compare: { keys: [{ position, fingerprint: new Uint8Array(1) }] } }],
    ["513 keys", { compare: { keys: Array(513).fill({ position }) } }],
    ["513 keys", { write: { keys: Array(513).fill({ position }) } }],
    ["a writer of 0 bytes", writeOf(entry, { ...entry, writer: undefined })],
    ["a number that is too large", writeOf({ ...entry, serial: 2 ** 60 })],
    ["a value of 65537 bytes", writeOf({ ...entry, value: new Uint8Array(65_537) })],
    ["a value after 9 removals", writeOf({ ...entry, follows: Array(9).fill(entry) })],
    ["a time that is no number", { ...writeOf(entry), notBefore: Number.NaN }],
    ["a time that is no number", { ...writeOf(entry), notAfter: Number.NaN }],
  ])("ends the link of a member that sends %s, and stores nothing of it", (what, request) => {
    const { ask, link, store } = connect();
    expect(ask(request)).toBeUndefined();
    expect(link.error).toMatchObject({ code: "PROTOCOL_ERROR", message: expect.stringContaining(what) });
    expect(store.usage()).toEqual({ keys: 0, values: 0, bytes: 0 });
  });

  it("ends the link of a member that sends no protobuf", () => {
    const { link } = connect();
    link.handler.onMessage(new Message(Uint8Array.of(255, 255)));
    expect(link.error).toMatchObject({ code: "PROTOCOL_ERROR", message: expect.stringContaining("malformed") });
  });

  it("skips an entry of an unknown kind, and keeps no value for longer than a day", () => {
    const { ask, clock, store } = connect();
    const forever = { ttlMs: 2 ** 32 - 1, keepMs: 2 ** 32 - 1 };
    ask(writeOf({ kind: 9 }, { ...entry, ...forever }));
    expect(store.usage()).toEqual({ keys: 1, values: 1, bytes: 257 });
    clock.time = 86_400_000;
    expect(store.usage()).toEqual({ keys: 1, values: 0, bytes: 256 });
    clock.time += 30_000;
    expect(store.usage()).toEqual({ keys: 0, values: 0, bytes: 0 });
  });

  it("does not let a removal that was slow to arrive take a value that was put meanwhile", () => {
    const { ask, clock, store } = connect();
    const removal = { kind: Kind.REMOVAL, writer: new Uint8Array(8).fill(1), serial: 1, keepMs: 1000 };
    clock.time = 500;
    ask(writeOf(entry));
    clock.time = 900;
    ask({ ...writeOf(removal), notBefore: 400 });
    expect(store.usage().values).toBe(1);
    ask({ ...writeOf({ ...removal, serial: 2 }), notBefore: 600 });
    expect(store.usage().values).toBe(0);
  });

  it("does not let a value that was slow to arrive outlast a removal that was made meanwhile", () => {
    const { ask, clock, store } = connect();
    clock.time = 500;
    ask({
      ...writeOf({ kind: Kind.REMOVAL, writer: new Uint8Array(8).fill(1), serial: 1, keepMs: 1000 }),
      notBefore: 490,
    });
    clock.time = 900;
    ask({ ...writeOf(entry), notBefore: 380, notAfter: 400 });
    expect(store.usage().values).toBe(0);
    ask({ ...writeOf({ ...entry, serial: 2 }), notBefore: 480, notAfter: 500 });
    expect(store.usage().values).toBe(1);
  });

  it("calls itself new for as long as it is being handed keys, and takes none once it is leaving", () => {
    const { ask, clock, store, replica } = connect();
    replica.join(false);
    for (clock.time = 1000; clock.time < 10_000; clock.time += 1000) {
      expect(ask({ compare: { keys: [{ position }] } })).toMatchObject({ standing: Standing.NEW, absent: [0] });
    }
    clock.time += 1000;
    expect(ask({}).standing).toBe(Standing.SETTLED);
    replica.isLeaving = true;
    expect(ask(writeOf(entry)).standing).toBe(Standing.LEAVING);
    expect(store.size).toBe(0);
  });
});
