import { systemNetwork } from "@ariba/transport/system";
import { underlayCompliance } from "ariba/testing";
import { describe, expect, it } from "vitest";
import { memoryPaths, memoryUnderlay, withEachStream, withMethods } from "../../../../tests/support/memory-underlay.ts";

const [tcp, udp] = systemNetwork.underlays.map((create) => (host) => create({ ...systemNetwork, ...host }));
const never = () => new Promise(() => {});
const methods = (change) => withMethods(memoryUnderlay(), change);
const streams = (change) => withEachStream(memoryUnderlay(), (...args) => void change(...args));

describe.each([
  ["TCP", tcp],
  ["UDP", udp],
  ["an underlay in memory", memoryUnderlay()],
])("%s", (_, factory) => {
  for (const { name, run } of underlayCompliance(factory, { limitMs: 20_000 })) it(name, run);
});

/** Each stream's writes go through `change`. */
const writes = (change) =>
  streams(({ duplex }) => {
    const write = duplex.write.bind(duplex);
    duplex.write = (bytes, callback) => write(change(bytes), callback);
  });

function sharingOneStream() {
  const ends = {};
  return withEachStream(memoryUnderlay(), (stream, role) => (ends[role] ??= stream));
}

/** The start of a check's name, an underlay that is broken in that respect, and what the failure says. */
const BROKEN = [
  ["listens nowhere", methods((inner) => ({ listen: () => inner.listen([{ addr: "::1", port: 0 }]) })), /be empty/],
  ["finds a free port", methods(() => ({ endpoints: () => [{ addr: "127.0.0.1", port: 0 }] })), /port from 1/],
  ["finds a free port", methods(() => ({ endpoints: () => [{ addr: "localhost", port: 1 }] })), /an IP address/],
  ["listens on each", methods((inner) => ({ listen: (all) => inner.listen(all.slice(0, 1)) })), /both ports/],
  ["refuses a port", methods((inner) => ({ listen: (all) => inner.listen(all).catch(() => {}) })), /it listened/],
  ["tells the addresses", streams((s) => Object.assign(s, { local: s.remote, remote: s.local })), /what it dialled/],
  ["carries bytes", writes((bytes) => bytes.subarray(0, 65_536)), /all that was written arrives/],
  ["carries bytes", writes((bytes) => bytes.reverse()), /those that were written/],
  ["carries bytes", streams(({ duplex }) => duplex.setEncoding("latin1")), /must yield bytes/],
  ["keeps streams apart", sharingOneStream(), /those that were written/],
  ["holds what arrives", streams(({ duplex }) => duplex.resume()), /all that was written arrives/],
  ["holds what arrives", streams(({ duplex }) => Object.assign(duplex, { pause() {} })), /must yield nothing/],
  ["delivers all", streams(({ duplex }) => Object.assign(duplex, { _final: (done) => done() })), /emits end/],
  ["tells the other end", streams(({ duplex }) => Object.assign(duplex, { _destroy() {} })), /emits end or close/],
  [
    "rejects a dial",
    methods((inner) => ({ dial: (to) => inner.dial(to, new AbortController().signal) })),
    /must reject/,
  ],
  [
    "leaves a stream alone",
    methods((inner) => ({
      async dial(to, signal) {
        const stream = await inner.dial(to, signal);
        signal.addEventListener("abort", () => stream.duplex.destroy());
        return stream;
      },
    })),
    /destroyed/,
  ],
  ["stops listening at close", methods(() => ({ close: async () => {} })), /closed underlay must fail/],
  [
    "stops listening at close",
    methods((inner) => ({ dial: (...to) => inner.dial(...to).catch(never) })),
    /aborted dial/,
  ],
  [
    "stops listening also",
    methods((inner) => ({ listen: (all) => Promise.resolve().then(() => inner.listen(all)) })),
    /closed underlay must fail/,
  ],
  [
    "leaves its streams open",
    (() => {
      const all = [];
      const close = async () => all.map(({ duplex }) => duplex.destroy());
      return withMethods(
        streams((stream) => all.push(stream)),
        () => ({ close }),
      );
    })(),
    /destroyed/,
  ],
  ["carries datagrams", streams(({ datagrams }) => Object.assign(datagrams, { send() {} })), /a datagram arrives/],
  ["is observed", methods(() => ({ observe: async (witness) => witness })), /observe must give/],
];

describe("the suite", () => {
  const suiteOf = (factory) => underlayCompliance(factory, { limitMs: 250 });

  it.concurrent.each(BROKEN)('fails a broken underlay in "%s"', async (start, factory, cause) => {
    const { run } = suiteOf(factory).find(({ name }) => name.startsWith(start));
    await expect(run()).rejects.toThrow(cause);
  });

  it("has no check that was not shown to fail", () => {
    const unproven = suiteOf(tcp).filter(({ name }) => !BROKEN.some(([start]) => name.startsWith(start)));
    expect(unproven).toEqual([]);
  });

  it.each([
    ["whose listen hangs", methods(() => ({ listen: never }))],
    ["whose close hangs", methods(() => ({ close: never }))],
    [
      "whose timer throws",
      methods((inner, { clock }) => ({
        close: () =>
          new Promise((resolve) => {
            clock.defer(() => inner.missing());
            clock.defer(() => resolve(inner.close()));
          }),
      })),
    ],
    ["that is none", () => ({})],
  ])("fails an underlay %s in every check, and does not hang", async (_, factory) => {
    const outcomes = await Promise.allSettled(suiteOf(factory).map(({ run }) => run()));
    expect(new Set(outcomes.map(({ status }) => status))).toEqual(new Set(["rejected"]));
  });

  it("passes an underlay whose acceptor does not see the dialler's own address, as behind a proxy", async () => {
    const factory = streams((stream, role) => role === "acceptor" && Object.assign(stream, { remote: stream.local }));
    await suiteOf(factory)
      .find(({ name }) => name.startsWith("tells the addresses"))
      .run();
  });

  it("wants newPath for an underlay with paths, and for no other", async () => {
    const [withPaths, without] = [
      suiteOf(memoryPaths("host").factory),
      underlayCompliance(tcp, { newPath: () => "a" }),
    ];
    for (const [{ run }] of [withPaths, without]) await expect(run()).rejects.toThrow("newPath goes with a pathScope");
    expect(() => underlayCompliance(tcp, { newPath: "a" })).toThrow("newPath must be a function");
  });

  it("hands over the options, and refuses bad ones of its own", async () => {
    const seen = [];
    const factory = methods((_, { options }) => void seen.push(options));
    await underlayCompliance(factory, { options: "mine", addr: "fd00:0::1" })[1].run();
    expect(seen).toEqual(["mine", "mine"]);
    expect(() => underlayCompliance({})).toThrow("must be a function");
    expect(() => underlayCompliance(tcp, { limit: 5 })).toThrow('no option "limit"');
    expect(() => underlayCompliance(tcp, { addr: "localhost" })).toThrow("IPv4 or IPv6");
    expect(() => underlayCompliance(tcp, { addr: "::" })).toThrow("can be dialled");
    expect(() => underlayCompliance(tcp, { limitMs: 0 })).toThrow("limitMs must be above 0");
  });
});
