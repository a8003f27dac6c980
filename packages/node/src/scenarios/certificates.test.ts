import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { SimulatedNetwork } from "@ariba/testing";
import { Identity, Transport } from "@ariba/transport";
import { X509Credentials } from "@ariba/transport/system";
import { afterEach, describe, expect, it, vi } from "vitest";
import { createAuthority, DAY_MS } from "../../../../tests/support/certificates.ts";
import { scratchFolder } from "../../../../tests/support/scratch.ts";
import { addMember, CHAT, realMember, record, startSpovnet, T, watch } from "../../../../tests/support/spovnet.ts";
import * as certificateFiles from "../system/config/credentials.ts";

afterEach(() => {
  vi.restoreAllMocks();
});

const configsFor = ({ issue }, names, more = {}) =>
  Object.fromEntries(names.map((name) => [name, { certificates: issue(name), ...more[name] }]));

/** Connects a member whose software skips the checks of its own config, and uses `change`d credentials. */
function connectDishonestly(member, config, change = (credentials) => credentials) {
  const credentials = change(certificateFiles.readCredentials({ certificates: config.certificates }));
  vi.spyOn(member.environment, "readCredentials").mockReturnValueOnce(credentials);
  return member.connect(config);
}

describe.each(["onehop", "chord", "kademlia"])("with certificates on %s", (overlay) => {
  it("private members talk through a relay, under the names in their certificates", async () => {
    const more = { alice: { listen_on: [] }, "bo\u0301b": { listen_on: [], node_name: undefined } };
    const names = ["relay", "alice", "bo\u0301b"];
    const { network, members } = await startSpovnet(names, {
      config: { overlay },
      configs: configsFor(createAuthority(), names, more),
    });
    const [, alice, bob] = members;
    const atBob = record(bob);
    alice.node.sendMessage("hello", alice.node.generateNodeId("b\u00f3b"), CHAT);
    alice.node.sendBroadcastMessage("all", CHAT, { scope: "spovnet" });
    await network.until(() => atBob.texts().length === 2);
    expect(atBob.texts().sort()).toEqual(["all", "hello"]);
    expect(members.flatMap(({ logs }) => logs.filter(({ level }) => level === "warn"))).toEqual([]);
  });
});

describe("a member is refused", () => {
  it.each([
    [
      "under another's name",
      ({ issue }) => [issue("mallory")],
      /claims the name "bob", but its certificate is for "mallory"/,
    ],
    ["with a foreign certificate", () => [createAuthority().issue("bob")], /its certificate is foreign/],
    [
      "with a copy of another's certificate",
      ({ issue }) => {
        const { certificate } = certificateFiles
          .readCredentials({ certificates: issue("bob") })
          .endorse(new Uint8Array());
        const change = (own) =>
          Object.assign(own, {
            endorse: (run) => ({ ...X509Credentials.prototype.endorse.call(own, run), certificate }),
          });
        return [issue("mallory"), change];
      },
      /does not hold the key of its certificate/,
    ],
    [
      "with no certificate",
      ({ issue }) => [issue("bob"), () => undefined],
      /Only one of the two nodes has a certificate/,
    ],
  ])("%s, whichever of the two dials", async (_, forge, message) => {
    const authority = createAuthority();
    const { network, alice } = await startSpovnet(["alice"], { configs: configsFor(authority, ["alice"]) });
    const [certificates, change] = forge(authority);
    const refusal = { code: "NOT_AUTHORIZED", message: expect.stringMatching(message) };
    const dialler = addMember(network, "bob", { via: alice });
    await expect(network.run(connectDishonestly(dialler, { certificates }, change))).rejects.toMatchObject(refusal);

    const acceptor = addMember(network, "bob");
    const trusting = (own) => Object.assign(change ? (change(own) ?? {}) : own, { check: () => undefined });
    await network.run(
      connectDishonestly(acceptor, { certificates }, /Only one/.test(message.source) ? change : trusting),
    );
    const carol = addMember(network, "carol", { via: acceptor });
    await expect(network.run(carol.connect({ certificates: authority.issue("carol") }))).rejects.toMatchObject(refusal);
    expect(alice.node.getNeighborNodes()).toEqual([]);
  });
});

describe("a relay that answers a circuit in place of the node that it is for", () => {
  it.each([
    ["gets the message in a spovnet with a secret", false, ["for bob"]],
    ["gets nothing with certificates", true, []],
  ])("%s", async (_, hasCertificates, stolen) => {
    const authority = createAuthority();
    const access = (name) =>
      hasCertificates ? { certificates: authority.issue(name) } : { secret: "sixteen bytes ok" };
    const configs = {
      relay: access("relay"),
      alice: { ...access("alice"), listen_on: [] },
      bob: { ...access("bob"), listen_on: [] },
    };
    const { network, alice, bob } = await startSpovnet(["relay", "alice", "bob"], { configs });
    const started = vi.spyOn(Transport.prototype, "start");
    const double = addMember(network, "bob", { config: { listen_on: [] } });
    await network.run(hasCertificates ? connectDishonestly(double, configs.relay) : double.connect(configs.relay));
    const atDouble = record(double);
    const { addCircuit } = Transport.prototype;
    vi.spyOn(Transport.prototype, "addCircuit").mockImplementation(function (circuit, role, remote) {
      return addCircuit.call(role === "acceptor" ? started.mock.contexts[0] : this, circuit, role, remote);
    });

    alice.node.sendMessage("for bob", bob.id, CHAT);
    const flushed = watch(alice.node.flush(bob.id, CHAT));
    await network.advance(T + 2000);
    expect(atDouble.texts()).toEqual(stolen);
    if (hasCertificates)
      expect(flushed.error.message).toMatch(/claims the name "bob", but its certificate is for "relay"/);
  });
});

describe("a forged record that a member passes on", () => {
  it("is believed by nobody else", async () => {
    const authority = createAuthority();
    const { network, alice } = await startSpovnet(["alice"], { configs: configsFor(authority, ["alice"]) });
    const accomplice = addMember(network, "accomplice", { via: alice });
    const gullible = (own) => Object.assign(own, { check: () => undefined });
    await network.run(connectDishonestly(accomplice, { certificates: authority.issue("accomplice") }, gullible));
    const read = vi.spyOn(Identity.prototype, "read");
    const forger = addMember(network, "bob", { via: accomplice, config: { listen_on: [] } });
    await network.run(connectDishonestly(forger, { certificates: authority.issue("mallory") }));
    await network.advance(T);
    expect(read.mock.results.some(({ type }) => type === "throw")).toBe(true);
    expect(alice.events.filter(({ args }) => args[0] === forger.id)).toEqual([]);
  });
});

describe("a certificate that runs out", () => {
  it("is warned of, ends its node's connections, and disturbs nobody else", async () => {
    const authority = createAuthority();
    const configs = {
      ...configsFor(authority, ["alice", "carol"]),
      bob: { certificates: authority.issue("bob", [-1, 1]) },
    };
    const { network, alice, bob, carol } = await startSpovnet(["alice", "bob", "carol"], { configs });
    expect(bob.logs.filter(({ level }) => level === "warn")).toMatchObject([
      { message: expect.stringContaining("valid only until") },
    ]);
    vi.spyOn(Date, "now").mockReturnValue(Date.now() + 2 * DAY_MS);
    await network.advance(60_000 + 3 * T);
    expect([alice, bob, carol].map(({ node }) => node.getNeighborNodes())).toEqual([[carol.id], [], [alice.id]]);
    expect(bob.node.inspect().dialFailures.at(-1).reason).toMatch(/certificate of the node "bob" expired on/);
  });
});

describe("a new authority", () => {
  it("can be trusted beside the old one", async () => {
    const [old, next] = [createAuthority(), createAuthority()];
    const authority = old.save(`${old.pem}\r\nthe new one:\r\n${next.pem}`);
    const configs = {
      alice: { certificates: { ...old.issue("alice"), authority } },
      bob: { certificates: { ...next.issue("bob"), authority } },
    };
    const { alice, bob } = await startSpovnet(["alice", "bob"], { configs });
    expect(alice.node.getNeighborNodes()).toEqual([bob.id]);
  });
});

describe("a node's own files", () => {
  it.each([
    ["expired", ({ issue }) => issue("bob", [-9, -1]), /certificate expired on/],
    ["not valid yet", ({ issue }) => issue("bob", [1, 9]), /not valid before .*Check the clocks/],
    ["foreign", ({ issue }) => ({ ...createAuthority().issue("bob"), authority: issue("x").authority }), /is foreign/],
    ["for another name", ({ issue }) => issue("carol"), /is for "carol", but node_name is "bob"/],
    [
      "with another key",
      ({ issue }) => ({ ...issue("bob"), key: issue("bob").key }),
      /key does not match the certificate/,
    ],
    ["swapped", ({ issue }) => ({ ...issue("bob"), authority: issue("bob").cert }), /no authority's/],
    ["no certificate", ({ issue }) => ({ ...issue("bob"), cert: issue("bob").key }), /holds no certificate/],
    ["no key", ({ issue }) => ({ ...issue("bob"), key: issue("bob").cert }), /not a private key/],
    ["missing", ({ issue }) => ({ ...issue("bob"), key: "no such file" }), /certificates.key .*no such file/],
  ])("that are %s are named as such", async (_, filesOf, message) => {
    const network = new SimulatedNetwork({ seed: 1 });
    const connected = addMember(network, "bob").connect({ certificates: filesOf(createAuthority()) });
    await expect(connected).rejects.toMatchObject({ code: "INVALID_CONFIG", message: expect.stringMatching(message) });
  });
});

describe("certificates from openssl", () => {
  it("work with RSA, elliptic-curve and Ed25519 keys, over real TLS", async () => {
    const cwd = scratchFolder();
    const openssl = (line) => execFileSync("openssl", line.split(" "), { cwd, stdio: "pipe" });
    openssl("req -x509 -newkey rsa:2048 -nodes -keyout ca.key -out ca.pem -subj /O=Test/CN=authority -days 90");
    const kinds = { rsa: "rsa:2048", "é,ç": "ec -pkeyopt ec_paramgen_curve:P-256", ed: "ed25519" };
    const members = [];
    for (const [name, kind] of Object.entries(kinds)) {
      openssl(`req -newkey ${kind} -nodes -keyout ${name}.key -out request -utf8 -subj /O=Test/CN=${name}`);
      openssl(`x509 -req -in request -CA ca.pem -CAkey ca.key -out ${name}.pem -days 90`);
      const certificates = {
        authority: join(cwd, "ca.pem"),
        cert: join(cwd, `${name}.pem`),
        key: join(cwd, `${name}.key`),
      };
      const member = realMember(name, { certificates, bootstrap: { direct: members[0]?.node.getEndpoints() ?? [] } });
      await member.connect();
      members.push(member);
    }
    for (const [kind, digest, message] of [
      ["rsa:1024", "sha256", /weak or unusual key/],
      ["ed25519", "sha1", /MD5 or SHA-1/],
    ]) {
      openssl(`req -newkey ${kind} -nodes -keyout weak.key -out request -subj /CN=weak`);
      openssl(`x509 -req -in request -CA ca.pem -CAkey ca.key -out weak.pem -days 90 -${digest}`);
      const certificates = { authority: join(cwd, "ca.pem"), cert: join(cwd, "weak.pem"), key: join(cwd, "weak.key") };
      await expect(realMember("weak", { certificates }).connect()).rejects.toThrow(message);
    }
    const heard = members.map((member) => record(member));
    for (const { id } of members) members[2].node.sendMessage("hello", id, CHAT);
    await Promise.all(members.map(({ id }) => members[2].node.flush(id, CHAT)));
    expect(heard.map(({ texts }) => texts())).toEqual([["hello"], ["hello"], ["hello"]]);
  });
});
