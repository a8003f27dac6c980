import { systemHashes } from "@ariba/core/system";
import { describe, expect, it } from "vitest";
import { digestOf } from "./entries.ts";
import { RpcClient } from "./rpc.ts";
import { DhtServer } from "./server.ts";
import { Store } from "./store.ts";
import { encodeKey } from "./wire.ts";

const position = "ab".repeat(24);
const bytes = Uint8Array.of(1);
const common = { writer: "00".repeat(8), serial: 1, digest: digestOf(systemHashes, bytes), keepUntil: 1e6 };
const ENTRIES = {
  value: { ...common, kind: "value", bytes, expiresAt: 1e6, replaces: false, follows: [] },
  removal: { ...common, kind: "removal" },
};
/** How far the holder's clock is ahead. */
const LEAD = 70_000;

describe("a link that has had no reply yet", () => {
  it.each(Object.keys(ENTRIES))("has a %s that is held up for 10 s dated to within a round trip", (kind) => {
    let time = 100;
    const clock = { now: () => time, after: () => ({ cancel() {} }) };
    const farHost = { clock: { now: () => time + LEAD }, hashes: systemHashes };
    const store = new Store(farHost, 65_536, () => {});
    const [sent, far] = [[], { send: () => true, accept: (handler) => Object.assign(far, { handler }) }];
    const link = { state: "opening", outbox: {}, inbox: {}, route() {}, send: (request) => sent.push(request) };
    const transport = { openLink: (_, __, handler) => Object.assign(link, { handler }), roundTripTo: () => 0 };
    const rpc = new RpcClient({ clock, transport, identity: {}, failureTimeoutMs: 60_000 }, () => {});
    const holder = { node: "node", run: "run" };
    void rpc.ask(holder, () => ({}));
    time = 110;
    new DhtServer(farHost, store, {}).accept(far);
    time = 120;
    link.state = "up";
    link.handler.onUp(link);

    time = 2000;
    const entries = [{ ...ENTRIES[kind], writtenAt: time }];
    void rpc.ask(holder, (now) => ({ write: { keys: [encodeKey({ position, entries }, now)] } }));
    time = 12_000;
    far.handler.onMessage(sent[1]);

    const error = store.stateOf(position).entries[0].writtenAt - (2000 + LEAD);
    // A value errs towards later, and a removal towards earlier.
    expect(kind === "value" ? error : -error).toBeCloseTo(12, 0);
  });
});
