import { Message } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { Channel } from "./channel.ts";
import { digestOf } from "./entry.ts";
import { Request } from "./generated/dht.js";
import { Holder } from "./holder.ts";
import { Store } from "./store.ts";
import { Tenure } from "./tenure.ts";
import { Watches } from "./watches.ts";
import { encodeKey } from "./wire.ts";

const position = "ab".repeat(24);
const bytes = Uint8Array.of(1);
const common = { writer: "00".repeat(8), serial: 1, digest: digestOf(bytes), keepUntil: 1e6 };
const ENTRIES = {
  value: { ...common, kind: "value", bytes, expiresAt: 1e6, replaces: false, follows: [] },
  removal: { ...common, kind: "removal" },
};
/** How far the holder's clock is ahead. */
const LEAD = 70_000;

describe("a channel that has had no reply yet", () => {
  it.each(Object.keys(ENTRIES))("has a %s that is held up for 10 s dated to within a round trip", (kind) => {
    let time = 100;
    const clock = { now: () => time, after: () => ({ cancel() {} }) };
    const farClock = { now: () => time + LEAD };
    const store = new Store(farClock, 65_536, () => {});
    const [sent, far] = [[], { send: () => true, accept: (handler) => Object.assign(far, { handler }) }];
    const link = { state: "up", send: (request) => sent.push(Request.decode(request)) };
    const channel = new Channel({ clock, limitMs: 60_000, open: () => link, onUp() {} }, {});
    time = 110;
    new Holder({ clock: farClock, store, tenure: new Tenure(farClock), watches: new Watches() }).accept(far);
    time = 120;
    channel.onUp(link);

    time = 2000;
    const entries = [{ ...ENTRIES[kind], writtenAt: time }];
    void channel.ask((now) => ({ write: { keys: [encodeKey({ position, entries }, now)] } }));
    time = 12_000;
    far.handler.onMessage(Message.encode(Request, sent[0]));

    const error = store.ledger(position).entries[0].writtenAt - (2000 + LEAD);
    // A value errs towards later, and a removal towards earlier.
    expect(kind === "value" ? error : -error).toBeCloseTo(12, 0);
  });
});
