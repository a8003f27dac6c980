import { bounded } from "@ariba/transport";
import { describe, expect, it } from "vitest";
import { Gossip } from "../packages/overlay/src/onehop/generated/onehop.js";
import { Demand } from "../packages/services/src/broadcast/generated/broadcast.js";
import { Reply } from "../packages/services/src/dht/generated/dht.js";
import { MAX_BATCH_KEYS, MAX_KEY_ENTRIES, MAX_MESSAGE_FIELDS } from "../packages/services/src/dht/limits.ts";

const list = (count, item) => Array(count).fill(item);

describe("a bounded codec", () => {
  it.each([
    ["nested messages", Gossip, (count) => ({ summary: { members: list(count, {}) } })],
    ["packed 32-bit numbers", Reply, (count) => ({ absent: list(count, 1) })],
    ["packed 64-bit numbers", Demand, (count) => ({ wanted: list(count, 1) })],
  ])("takes %s up to its limit, and no more", (_, type, make) => {
    const bytesOf = (count) => type.encode(make(count)).finish();
    expect(bounded(type, 100).decode(bytesOf(99))).toEqual(type.decode(bytesOf(99)));
    expect(() => bounded(type, 100).decode(bytesOf(100))).toThrow("more than 100 fields");
  });

  it("takes the summary of a full OneHop table", () => {
    const members = list(20_001, { run: Buffer.alloc(24), sequence: 1, status: 1 });
    expect(bounded(Gossip).decode(Gossip.encode({ summary: { members } }).finish()).summary.members.length).toBe(
      20_001,
    );
  });

  it("takes a full batch of the DHT and then its largest key", () => {
    const stamp = { writer: Buffer.alloc(8), serial: 1 };
    const entry = {
      ...stamp,
      keepMs: 1,
      ageMs: 1,
      ttlMs: 1,
      value: Buffer.of(1),
      replaces: true,
      follows: list(8, stamp),
    };
    const keyOf = (count) => ({ position: Buffer.alloc(24), entries: list(count, entry) });
    const bytes = Reply.encode({ keys: [...list(MAX_BATCH_KEYS, keyOf(2)), keyOf(MAX_KEY_ENTRIES)] }).finish();
    expect(bounded(Reply, MAX_MESSAGE_FIELDS).decode(bytes).keys.length).toBe(MAX_BATCH_KEYS + 1);
  });
});
