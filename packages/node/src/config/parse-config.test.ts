import { AribaError } from "@ariba/core";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseConfig } from "./parse-config.ts";

const MIB = 2 ** 20;
const SECRET = "quince-marmalade-0417";
const tcp = (addr, port) => ({ category: "TCPIP", addr, port });
const parse = (keys) => parseConfig({ spovnet_name: "orchard", ...keys });

function refusalOf(input) {
  try {
    parseConfig(input);
  } catch (error) {
    expect(error).toBeInstanceOf(AribaError);
    expect(error.code).toBe("INVALID_CONFIG");
    return error.message;
  }
  throw new Error("The config was accepted.");
}
const refusal = (keys) => refusalOf({ spovnet_name: "orchard", ...keys });

const EVERYWHERE = [tcp("::", 0), { category: "UDPIP", addr: "::", port: 0 }];

describe("a config", () => {
  it("is refused if a profile holds a cycle", () => {
    const relay = {};
    relay.relay = relay;
    expect(() => parseConfig({ spovnet_name: "demo", profile: "a", profiles: { a: { relay } } })).toThrow(
      expect.objectContaining({ code: "INVALID_CONFIG", message: expect.stringContaining("holds a cycle") }),
    );
  });

  it("needs only the spovnet's name", () => {
    expect(parse({})).toStrictEqual({
      spovnet_name: "orchard",
      listen_on: EVERYWHERE,
      advertise: [],
      bootstrap: { direct: [], broadcast: false, mdns: false, srv: [] },
      overlay: "onehop",
      plugins: {},
      relay: { enabled: true, max_circuits: 4096 },
      hole_punching: true,
      failure_timeout_ms: 10_000,
      limits: {
        max_message_bytes: 16 * MIB,
        max_queued_bytes: 64 * MIB,
        max_links: 16_384,
        max_stored_bytes: 64 * 1024 * 1024,
      },
    });
    expect(refusalOf({})).toBe("Cannot use the config: spovnet_name is missing. Set it to a name.");
  });

  it("comes out the same when it is parsed again", () => {
    const config = parse({
      node_name: "pear",
      listen_on: ["[::1]:7000", { port: "7001" }],
      advertise: ["gate.example:443"],
      bootstrap: { direct: [{ addr: " 192.0.2.1 ", port: 7 }] },
      secret: SECRET,
      key_file: "pear.pem",
      limits: { max_queued_bytes: 100 },
    });
    expect(parseConfig(config)).toStrictEqual(config);
  });

  it("shares no object with its input or with another config", () => {
    const input = { listen_on: [tcp("::1", 1)] };
    parse(input).listen_on[0].port = 2;
    expect(input.listen_on[0].port).toBe(1);

    const spoilt = parse({});
    spoilt.listen_on[0].port = 9;
    spoilt.advertise.push(tcp("a", 1));
    spoilt.bootstrap.direct.push(tcp("a", 1));
    expect(parse({})).toMatchObject({ listen_on: EVERYWHERE, advertise: [], bootstrap: { direct: [] } });
  });

  it("takes undefined for absent, at every level", () => {
    const config = parse({
      node_name: undefined,
      secret: undefined,
      colour: undefined,
      listen_on: [{ category: undefined, addr: undefined, port: undefined }, { category: "udpip" }],
      bootstrap: { direct: undefined },
      limits: undefined,
    });
    expect(config).toStrictEqual(parse({}));
  });

  it("takes Boost's strings for numbers, and its empty string for an empty list or section", () => {
    const config = parse({ listen_on: "", bootstrap: "", failure_timeout_ms: " 750 ", limits: { max_links: "12" } });
    expect(config).toStrictEqual(parse({ listen_on: [], failure_timeout_ms: 750, limits: { max_links: 12 } }));
  });

  it.each([
    [undefined, "It is undefined. Pass an object"],
    [null, "It is null. Pass an object"],
    ["node.json", "It is text. Pass an object"],
    [[], "It is a list. Pass an object"],
    [Promise.resolve({}), "It is a promise. Pass (await loadConfig(path)).ariba."],
    [{ ariba: { spovnet_name: "orchard" } }, 'Pass its "ariba" section'],
  ])("is not %o", (input, message) => {
    expect(refusalOf(input)).toContain(message);
  });

  it("takes the relay settings, with yes and no also as Boost writes them", () => {
    const config = parse({ relay: { enabled: " False", max_bytes_per_second: "60000" }, hole_punching: "true" });
    expect(config.relay).toStrictEqual({ enabled: false, max_circuits: 4096, max_bytes_per_second: 60_000 });
    expect(config.hole_punching).toBe(true);
    expect(refusal({ hole_punching: "off" })).toContain('hole_punching must be true or false, but is "off"');
    expect(refusal({ relay: { max_bytes_per_second: 9 } })).toContain("must be a whole number from 50000");
  });

  it("names the known overlays when it asks for another", () => {
    expect(parse({ overlay: " OneHop" }).overlay).toBe("onehop");
    expect(refusal({ overlay: "ring" })).toContain('overlay must be "onehop" or "chord" or "kademlia", but is "ring".');
  });

  it("has its first five problems told at once, and the rest counted", () => {
    const message = refusal({ listen_on: Array(8).fill({ port: -1 }) });
    expect(message).toContain("listen_on[4].port");
    expect(message).not.toContain("listen_on[5].port");
    expect(message).toContain("Problems not shown: 3.");
  });

  it("is either refused with a printable INVALID_CONFIG or stable, whatever its values", () => {
    const leaf = fc.oneof(
      fc.anything({ withBigInt: true, withMap: true, withNullPrototype: true, withSparseArray: true }),
      fc.constantFrom("", "::", "h:1", "tcpip", "300", 300, "\u001b[2J", SECRET),
    );
    const some = (keys, value) => fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 2 });
    const endpoints = fc.array(fc.oneof(leaf, some(["category", "addr", "port"], leaf)), { maxLength: 2 });
    const nested = some(["direct", "max_message_bytes", "max_queued_bytes", "max_links"], fc.oneof(leaf, endpoints));
    const keys = [...Object.keys(parse({})), "node_name", "secret", "secret_file", "key_file"];
    const property = fc.property(some(keys, fc.oneof(leaf, endpoints, nested)), (input) => {
      let config: unknown;
      try {
        config = parse(input);
      } catch {
        expect(refusal(input)).not.toMatch(/\p{Cc}|Invalid input/u);
        return;
      }
      expect(parseConfig(config)).toStrictEqual(config);
    });
    fc.assert(property, { seed: 2101, numRuns: 3000 });
  });
});

describe("an unknown key", () => {
  it.each([
    [{ listenOn: [] }, 'It has the unknown key "listenOn" (the nearest valid one is "listen_on")'],
    [{ name: "pear" }, 'the nearest valid one is "node_name"'],
    [{ SECRET_FIL: "s" }, 'the nearest valid one is "secret_file"'],
    [{ bootstrap: { mdsn: true } }, 'bootstrap has the unknown key "mdsn" (the nearest valid one is "mdns")'],
    [{ limits: { max_link: 1 } }, 'limits has the unknown key "max_link" (the nearest valid one is "max_links")'],
    [
      { listen_on: [{ address: "::" }] },
      'listen_on[0] has the unknown key "address" (the nearest valid one is "addr")',
    ],
    [JSON.parse('{ "__proto__": { "node_name": "pear" } }'), 'unknown key "__proto__"'],
    [{ "a\nb": 1 }, 'unknown key "a\\u000ab"'],
    [{ a: 1, b: 1, c: 1, d: 1, e: 1 }, "and 2 more. Correct or remove them."],
  ])("in %j is named with the nearest valid one", (keys, message) => {
    expect(refusal(keys)).toContain(message);
  });

  it("is told before the key that it leaves missing", () => {
    expect(refusalOf({ spovnet: "orchard" })).toMatch(/unknown key "spovnet".*"spovnet_name".*spovnet_name is missing/);
  });
});

describe("an endpoint", () => {
  it.each([
    [" tcp://[::1]:7000 ", tcp("::1", 7000)],
    ["shed.example:0", tcp("shed.example", 0)],
    [{}, tcp("::", 0)],
    [{ port: 65535 }, tcp("::", 65535)],
    [{ category: " tcpIP ", addr: " 127.0.0.1\t", port: "80" }, tcp("127.0.0.1", 80)],
    [{ addr: "[fe80::1%eth0]" }, tcp("fe80::1%eth0", 0)],
  ])("to listen on may be written %j", (given, endpoint) => {
    expect(parse({ listen_on: [given] }).listen_on).toStrictEqual([endpoint]);
  });

  it.each([
    [{ listen_on: "h:1" }, 'listen_on must be a list in [ ], but is "h:1".'],
    [{ listen_on: [7000] }, 'listen_on[0] must be "host:port" or an object with addr and port, but is 7000.'],
    [{ listen_on: [undefined] }, 'listen_on[0] must be "host:port"'],
    [{ listen_on: ["h:1", "::1:7000"] }, 'listen_on[1] cannot be read: "::1:7000" is not an endpoint'],
    [{ listen_on: ["sctp://h:1"] }, "the scheme must be tcp:// or udp://."],
    [{ listen_on: [{ category: "RFCOMM" }] }, 'listen_on[0].category must be "TCPIP" or "UDPIP", but is "RFCOMM".'],
    [{ listen_on: [{ addr: "h:1" }] }, "listen_on[0].addr must be an IP address or a host name, with no port"],
    [{ listen_on: [{ addr: "10.0.0.256" }] }, 'but is "10.0.0.256".'],
    [{ listen_on: [{ port: 65536 }] }, "listen_on[0].port must be a whole number from 0 to 65535, but is 65536."],
    [{ bootstrap: { broadcast: "often" } }, 'bootstrap.broadcast must be true or false, but is "often"'],
    [{ bootstrap: { mdns: 1 } }, "bootstrap.mdns must be true or false, but is 1"],
    [{ bootstrap: { srv: "_a._tcp.example" } }, "bootstrap.srv must be a list in [ ]"],
    [{ bootstrap: { srv: ["seed.example:5000"] } }, "bootstrap.srv[0] must be the name of an SRV record, such as"],
    [{ bootstrap: { srv: ["192.0.2.1"] } }, "bootstrap.srv[0] must be the name of an SRV record, such as"],
    [{ bootstrap: { srv: Array(9).fill("_a._tcp.example") } }, "bootstrap.srv has more than 8 entries"],
    [{ bootstrap: { cache_file: " " } }, "bootstrap.cache_file is empty"],
    [{ bootstrap: { direct: [{ port: 1 }] } }, "bootstrap.direct[0].addr is missing."],
    [{ bootstrap: { direct: [{ addr: "h" }] } }, "bootstrap.direct[0].port is missing."],
    [{ bootstrap: { direct: ["h:0"] } }, "bootstrap.direct[0].port must be a whole number from 1 to 65535"],
    [
      { bootstrap: ["h:1"] },
      "bootstrap must be an object with keys from direct, broadcast, mdns, srv, cache_file, fail_if_refused, but is a list.",
    ],
    [{ advertise: ["h:0"] }, "advertise[0].port must be a whole number from 1 to 65535"],
    [{ advertise: [{ port: 1 }] }, "advertise[0].addr is missing."],
    [{ advertise: ["0.0.0.0:1"] }, "advertise[0].addr is a wildcard"],
    [{ advertise: [{ addr: "0:0::0", port: 1 }] }, "advertise[0].addr is a wildcard"],
  ])("in %j is refused with its place and the cause", (keys, message) => {
    expect(refusal(keys)).toContain(message);
  });

  it("to dial may be the wildcard that a node on this host listens on", () => {
    expect(parse({ bootstrap: { direct: [tcp("::", 7000)] } }).bootstrap.direct).toEqual([tcp("::", 7000)]);
  });

  it.each([
    ["listen_on", 16, (list) => ({ listen_on: list })],
    ["advertise", 16, (list) => ({ advertise: list })],
    ["bootstrap.direct", 64, (list) => ({ bootstrap: { direct: list } })],
  ])("list %s takes at most %i entries", (key, max, keysOf) => {
    const entries = (length) => Array.from({ length }, (_, index) => tcp("h", index + 1));
    expect(parse(keysOf(entries(max)))).toMatchObject(keysOf(entries(max)));
    expect(refusal(keysOf(entries(max + 1)))).toContain(`${key} has more than ${max} entries.`);
  });
});

describe.each(["spovnet_name", "node_name"])("%s", (key) => {
  it.each(["007", "1e3", "true", "null", "two words", "<b>&amp;", "e\u0301", "🍐", `${"é".repeat(127)}x`])(
    "stays the text %s",
    (name) => {
      expect(parse({ [key]: name })[key]).toBe(name);
    },
  );

  it.each([
    ["", "is empty"],
    ["é".repeat(128), "is 256 bytes long in UTF-8"],
    ["a\u001b[31m", 'holds a control character: "a\\u001b[31m"'],
    ["a\u0085b", "holds a control character"],
    ["a\ud83c", "holds half of a surrogate pair"],
    ["pear ", "starts or ends with white space"],
    [7, "must be a name, as text in quotes, but is a number"],
    [null, "must be a name, as text in quotes, but is null"],
  ])("is not %j", (name, message) => {
    expect(refusal({ [key]: name })).toContain(`${key} ${message}`);
  });
});

describe("a number", () => {
  it.each([
    ["failure_timeout_ms", 200, 3_600_000, (value) => ({ failure_timeout_ms: value })],
    ["limits.max_message_bytes", 1, 2 ** 30, (value) => ({ limits: { max_message_bytes: value } })],
    ["limits.max_queued_bytes", 1, 2 ** 53 - 1, (value) => ({ limits: { max_queued_bytes: value } })],
    ["limits.max_links", 1, 1_000_000, (value) => ({ limits: { max_links: value } })],
  ])("for %s runs from %i to %i", (key, min, max, keysOf) => {
    for (const value of [min, max]) expect(parse(keysOf(value))).toMatchObject(keysOf(value));
    for (const value of [min - 1, max + 1, 300.5, NaN, Infinity, "", "1.000", "1,000", "0x400", "10s", true, null]) {
      expect(refusal(keysOf(value))).toContain(`${key} must be a whole number from ${min} to ${max}`);
    }
  });
});

describe("the two size limits", () => {
  it.each([
    [{ max_message_bytes: 100 * MIB }, 100 * MIB, 100 * MIB],
    [{ max_message_bytes: 10 }, 10, 64 * MIB],
    [{ max_queued_bytes: MIB }, MIB, MIB],
    [{ max_queued_bytes: 100 * MIB }, 16 * MIB, 100 * MIB],
    [{ max_message_bytes: 10, max_queued_bytes: 10 }, 10, 10],
  ])("follow from %j", (limits, max_message_bytes, max_queued_bytes) => {
    expect(parse({ limits }).limits).toMatchObject({ max_message_bytes, max_queued_bytes });
  });

  it("are refused when the queue could not hold a message", () => {
    const message = refusal({ limits: { max_message_bytes: 11, max_queued_bytes: 10 } });
    expect(message).toContain("limits.max_queued_bytes is 10, too small for one message.");
  });
});

describe("the credentials", () => {
  it("take secret or secret_file, but not both", () => {
    expect(refusal({ secret: SECRET, secret_file: "s" })).toContain("secret and secret_file exclude each other.");
  });

  it("count the secret in bytes", () => {
    expect(parse({ secret: "é".repeat(8) }).secret).toBe("é".repeat(8));
    expect(refusal({ secret: "x".repeat(15) })).toContain("secret is too short.");
  });

  it.each([
    { secret: "0417" },
    { secret: 90417 },
    { secret: [SECRET] },
    { secret: `${SECRET}\ud800` },
    { secret: SECRET, secret_file: "s" },
    { secert: SECRET },
  ])("never show the secret of %j in an error", (keys) => {
    expect(refusal(keys)).not.toContain("0417");
  });

  it("refuse a path whose backslashes turned into control characters", () => {
    expect(refusal({ key_file: "C:\nodes" })).toContain("key_file holds a control character");
    expect(refusal({ secret_file: "" })).toContain("secret_file is empty.");
  });
});

describe("an endpoint with a path", () => {
  const names = { overlays: [], underlays: ["unix"], bootstrapModules: [] };
  const whole = { category: "unix", addr: "", port: 0, path: "/run/a.sock" };
  const everywhere = (given) =>
    parseConfig({ spovnet_name: "a", listen_on: [given], advertise: [given], bootstrap: { direct: [given] } }, names);

  it.each(["UNIX:/run/a.sock", { category: "unix", Path: "/run/a.sock" }, whole])("may be written %j", (given) => {
    const { listen_on, advertise, bootstrap } = everywhere(given);
    expect([listen_on, advertise, bootstrap.direct]).toStrictEqual([[whole], [whole], [whole]]);
  });

  it("does not keep one with a host from being told all its faults at once", () => {
    for (const keys of [{ advertise: [{ addr: "h:1" }] }, { bootstrap: { direct: [{ addr: "h:1" }] } }]) {
      expect(refusal(keys)).toMatch(/\.addr must be .*\.port is missing/s);
    }
  });

  it("leaves a host with the name of the underlay a host", () => {
    expect(everywhere("unix:80").advertise).toStrictEqual([tcp("unix", 80)]);
  });

  it.each([
    ["unix:", 'listen_on[0].path must be 1 to 255 bytes of visible text, with no space at either end, but is ""'],
    ["unix:/a\u001b[2J", 'but is "/a\\u001b[2J"'],
    ["serial:/dev/a", 'names the unknown underlay "serial"'],
    [{ ...whole, port: 80 }, "listen_on[0] has a path, and so can have no addr or port"],
    [{ path: "/a" }, "listen_on[0].path is for plug-in underlays, and TCPIP takes none"],
    [{ category: "unix" }, "advertise[0].addr is missing"],
  ])("is refused as %j", (given, reason) => {
    expect(() => everywhere(given)).toThrow(reason);
  });
});
