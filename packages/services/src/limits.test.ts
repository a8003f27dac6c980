// The limits that would take too many simulated members or calls, tried on the part that keeps each.

import { deferred } from "@ariba/core";
import { describe, expect, it } from "vitest";
import { clock, contactOf, full, idOf, never, oneMoreThan, times } from "../../../tests/support/limits.ts";
import { Content } from "./broadcast/generated/broadcast.js";
import { Assembler } from "./broadcast/reassembly.ts";
import { CallQueue } from "./dht/client.ts";
import { RpcClient } from "./dht/rpc.ts";

const MIB = 2 ** 20;

describe("the DHT", () => {
  it("has 131,072 calls under way, of which 64 run", async () => {
    const queue = new CallQueue();
    let running = 0;
    const read = () => queue.read(() => never(running++));
    await expect(oneMoreThan(131_072, read)).rejects.toMatchObject(full("131072 calls"));
    expect(running).toBe(64);
  });

  it("has 64 MiB of values under way, and room again when their puts have ended, even badly", async () => {
    const queue = new CallQueue();
    const end = deferred();
    const put = () => queue.write(idOf(1), () => end.promise, MIB);
    await expect(oneMoreThan(64, put)).rejects.toMatchObject(full(`${64 * MIB} bytes`));
    end.reject(new Error("no holder"));
    await queue.written();
    await expect(queue.write(idOf(1), async () => {}, 64 * MIB)).resolves.toBeUndefined();
  });

  it("has 4,096 questions open to one holder", async () => {
    const link = { state: "opening", outbox: { messages: 0 }, inbox: { delivered: 0 } };
    const transport = { openLink: () => link, roundTripTo: () => 0 };
    const rpc = new RpcClient({ clock, transport, failureTimeoutMs: 1000 }, () => {});
    await expect(oneMoreThan(4096, () => rpc.ask(contactOf(1), () => ({})))).rejects.toMatchObject(
      full("too many answers"),
    );
  });
});

describe("broadcasts", () => {
  it("that have arrived in part take 256 MiB, and the next is reported as lost", () => {
    const losses = [];
    const receiver = { hears: () => true, onLoss: (error, { run }) => losses.push([run, error.code]) };
    const assembler = new Assembler(clock, 16 * MIB, receiver);
    const content = Content.encode({
      parts: [{ service: 1, payload: Uint8Array.of(0), after: 16 * MIB - 1 }],
    }).finish();
    times(17, (index) => assembler.onBatch({ origin: contactOf(index), content }));
    expect(losses).toEqual([["run 16", "BUFFER_FULL"]]);
  });

  it("that begin again and again with an empty part are malformed, and use none of that room up", () => {
    const losses = [];
    const receiver = { hears: () => true, onLoss: (error) => losses.push(error.code) };
    const assembler = new Assembler(clock, 16 * MIB, receiver);
    const content = Content.encode({ parts: times(17, () => ({ service: 1, after: 16 * MIB })) }).finish();
    assembler.onBatch({ origin: contactOf(1), content });
    expect(losses).toEqual(Array(16).fill("PROTOCOL_ERROR"));
  });
});
