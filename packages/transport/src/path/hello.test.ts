import { createHash } from "node:crypto";
import { nodeIdOfName, spovnetIdOf } from "@ariba/core";
import { systemEnvironment, systemHashes } from "@ariba/core/system";
import { describe, expect, it } from "vitest";
import { Identity } from "../identity/identity.ts";
import { OLDEST_PROTOCOL_VERSION, PROTOCOL_VERSION } from "../protocol.ts";
import { systemSecurity } from "../system/security/security.ts";
import { decodePathMessage, encodePathMessage } from "../wire/control.ts";
import { checkHello, makeHello } from "./handshake.ts";

const SECRET = Buffer.alloc(32, 1);
const OTHER_SECRET = Buffer.alloc(32, 2);

const failure = (code, cause) => expect.objectContaining({ code, message: expect.stringContaining(cause) });

function member(name, { spovnet = "harbour", overlay = "onehop", secretKey } = {}) {
  const environment = { ...systemEnvironment, security: systemSecurity };
  return {
    environment,
    identity: new Identity(environment, { spovnet: spovnetIdOf(systemHashes, spovnet), name }),
    overlay,
    secretKey,
  };
}

/** The two ends of a stream. Its number decides the keys that it exports. */
function meet(dialler, acceptor, { stream = 1, expected } = {}) {
  const exportKey = (label) => createHash("sha256").update(`${stream} ${label}`).digest();
  const endOf = (own, other, role, expected) => {
    const exchange = { session: { remoteKey: other.identity.key.publicKey, exportKey }, role, scope: "link", expected };
    return {
      hello: (changes = {}, joined = true) => ({ ...makeHello(own, exchange, { joined }), ...changes }),
      check: (hello) => checkHello(decodePathMessage(encodePathMessage({ hello })).hello, own, exchange),
    };
  };
  return { dialler: endOf(dialler, acceptor, "dialler", expected), acceptor: endOf(acceptor, dialler, "acceptor") };
}

describe.each([
  ["dialler", "acceptor"],
  ["acceptor", "dialler"],
])("the Hello of the %s", (from, to) => {
  /** Has alice speak to bob, in the roles under test. */
  function ends(aliceOptions, bobOptions = aliceOptions) {
    const members = { [from]: member("alice", aliceOptions), [to]: member("bob", bobOptions) };
    const onStream = (stream) => meet(members.dialler, members.acceptor, { stream });
    return { alice: onStream(1)[from], bob: onStream(1)[to], identity: members[from].identity, onStream };
  }

  it.each([
    ["an open spovnet", undefined],
    ["a spovnet with a secret", SECRET],
  ])("says who it is and whether it has joined, in %s", (_, secretKey) => {
    const { alice, bob, identity } = ends({ secretKey });
    const contact = { node: nodeIdOfName(systemHashes, "alice"), name: "alice", run: identity.run, scope: "link" };
    for (const joined of [true, false]) expect(bob.check(alice.hello({}, joined))).toMatchObject({ contact, joined });
  });

  it.each([
    ["another spovnet", { spovnet: "airport" }, {}, "SPOVNET_MISMATCH", "spovnet_name"],
    ["another overlay", { overlay: "chord" }, {}, "OVERLAY_MISMATCH", '"chord" and the other "onehop"'],
    ["an overlay with a line break", { overlay: "a\nb" }, {}, "OVERLAY_MISMATCH", '"a\\u000ab"'],
    ["another secret", { secretKey: OTHER_SECRET }, { secretKey: SECRET }, "NOT_AUTHORIZED", "different secrets"],
    ["no secret", {}, { secretKey: SECRET }, "NOT_AUTHORIZED", "Only one"],
    ["a secret that the other lacks", { secretKey: SECRET }, {}, "NOT_AUTHORIZED", "Only one"],
    ["no secret, before the overlay is told", { overlay: "chord" }, { secretKey: SECRET }, "NOT_AUTHORIZED", "Only"],
  ])("is refused for %s", (_, aliceOptions, bobOptions, code, cause) => {
    const { alice, bob } = ends(aliceOptions, bobOptions);
    expect(() => bob.check(alice.hello())).toThrow(failure(code, cause));
  });

  it.each([
    ["too old a version", { version: OLDEST_PROTOCOL_VERSION - 1, oldestVersion: 0 }, "VERSION_MISMATCH", "Upgrade"],
    ["too new a version", { version: 99, oldestVersion: PROTOCOL_VERSION + 1 }, "VERSION_MISMATCH", "to 99"],
    ["a short spovnet id", { spovnet: Buffer.alloc(3) }, "PROTOCOL_ERROR", "an id of 3 bytes"],
    ["a short proof", { proof: Buffer.alloc(3) }, "NOT_AUTHORIZED", "different secrets"],
    ["no record", { record: undefined }, "PROTOCOL_ERROR", "node record"],
  ])("is refused with %s", (_, changes, code, cause) => {
    const { alice, bob } = ends({ secretKey: SECRET });
    expect(() => bob.check(alice.hello(changes))).toThrow(failure(code, cause));
  });

  it("is taken from a later release that still speaks this version", () => {
    const { alice, bob } = ends();
    expect(bob.check(alice.hello({ version: 99, oldestVersion: PROTOCOL_VERSION })).contact.name).toBe("alice");
  });

  it("cannot use the other end's own proof", () => {
    const { alice, bob } = ends({ secretKey: SECRET });
    expect(() => bob.check(alice.hello({ proof: bob.hello().proof }))).toThrow(failure("NOT_AUTHORIZED", "secrets"));
  });

  it("cannot be moved to another stream between the same two nodes", () => {
    const { alice, onStream } = ends({ secretKey: SECRET });
    expect(() => onStream(2)[to].check(alice.hello())).toThrow(failure("NOT_AUTHORIZED", "secrets"));
  });

  it("cannot carry a true record of another key, even under the same name", () => {
    const { alice, bob } = ends();
    const { record } = member("alice").identity.contact;
    expect(() => bob.check(alice.hello({ record }))).toThrow(failure("PROTOCOL_ERROR", "for another key"));
  });
});

describe("a dial for one node in particular", () => {
  const dial = (name) => meet(member("alice"), member("bob"), { expected: nodeIdOfName(systemHashes, name) });

  it("passes at both ends if that node answers", () => {
    const { dialler, acceptor } = dial("bob");
    expect(acceptor.check(dialler.hello()).contact.name).toBe("alice");
    expect(dialler.check(acceptor.hello()).contact.name).toBe("bob");
  });

  it("is refused at both ends if another answers, and says which", () => {
    const { dialler, acceptor } = dial("carol");
    const refusal = failure("NODE_UNREACHABLE", 'another node answers there, node "bob"');
    expect(() => acceptor.check(dialler.hello())).toThrow(refusal);
    expect(() => dialler.check(acceptor.hello())).toThrow(refusal);
  });
});
