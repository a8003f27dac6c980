import { Duplex } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { DuplexPipe } from "./system/duplex-pipe.ts";
import { systemMemory } from "./system/network.ts";
import { HostedStream } from "./underlay/hosted-stream.ts";

const bytesOf = (text) => new TextEncoder().encode(text);

describe.each([
  ["a Duplex", (duplex) => new DuplexPipe(duplex)],
  ["a plug-in's stream", (duplex) => new HostedStream({ duplex }, systemMemory, () => {})],
])("the pipe on %s", (_, toPipe) => {
  /** The stream beneath calls back for a write only at `finishWrites`. */
  function open() {
    const [events, written, waiting] = [[], [], []];
    const write = (chunk, _, done) => written.push(chunk) && waiting.push(done);
    const duplex = new Duplex({ allowHalfOpen: false, read() {}, write }).on("error", () => {});
    const pipe = toPipe(duplex);
    pipe.onDrain(() => events.push("drain"));
    pipe.onClose((error) => events.push(error ? `failed: ${error.message}` : "closed"));
    const note = (bytes) => events.push(Buffer.from(bytes).toString());
    const finishWrites = async () => {
      for (await turn(); waiting.length > 0; await turn()) waiting.shift()();
    };
    return { duplex, pipe, events, written, note, finishWrites };
  }

  it("holds the other end's last words until they are read, and then closes", async () => {
    const { duplex, pipe, events, note } = open();
    duplex.push("goodbye");
    duplex.push(null);
    await turn();
    pipe.read(note);
    expect([events, pipe.isClosed]).toEqual([[], false]);
    await turn();
    expect([events, pipe.isEnded, duplex.destroyed]).toEqual([["goodbye", "closed"], true, true]);
  });

  it("gives the next reader what the last one left, ahead of the rest", async () => {
    const { duplex, pipe, events, note } = open();
    pipe.read((bytes) => pipe.pause(bytes.subarray(3)));
    duplex.push("onetwo");
    await turn();
    duplex.push("three");
    await turn();
    pipe.read(note);
    await turn();
    expect(events.join("")).toBe("twothree");
  });

  it("is full while much is unwritten, and drains once", async () => {
    const { pipe, events, finishWrites } = open();
    pipe.write([new Uint8Array(100_000)]);
    pipe.write([new Uint8Array(5), new Uint8Array(5)]);
    expect([pipe.isFull, pipe.unwrittenBytes]).toEqual([true, 100_010]);
    await finishWrites();
    expect([pipe.isFull, pipe.unwrittenBytes, events]).toEqual([false, 0, ["drain"]]);
  });

  it("ends after all that was written, and takes nothing more", async () => {
    const { duplex, pipe, written, finishWrites } = open();
    pipe.write([bytesOf("a")]);
    pipe.write([bytesOf("b"), bytesOf("c")]);
    pipe.end();
    pipe.write([bytesOf("late")]);
    await finishWrites();
    expect([written.join(""), duplex.writableFinished, pipe.isClosed]).toEqual(["abc", true, false]);
  });

  it.each(["pipe", "duplex"])("reports a failure of the %s once, and not from within", async (layer) => {
    const opened = open();
    opened[layer].destroy(new Error("broken"));
    expect(opened.events).toEqual([]);
    await turn();
    opened.pipe.destroy();
    await turn();
    expect([opened.events, opened.pipe.isEnded, opened.duplex.destroyed]).toEqual([["failed: broken"], false, true]);
  });
});

it("a plug-in's stream is given Buffers", () => {
  const given = [];
  const duplex = { on() {}, write: (bytes) => given.push(bytes) };
  new HostedStream({ duplex }, systemMemory, () => {}).write([bytesOf("a"), bytesOf("b")]);
  expect(given.map((bytes) => Buffer.isBuffer(bytes) && bytes.toString())).toEqual(["ab"]);
});
