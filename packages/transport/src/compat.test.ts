import { nodeIdOfKey, nodeIdOfName, positionOfKey, runIdOf, spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { readCredentials } from "@ariba/node/system";
import { describe, expect, it } from "vitest";
import { useFixtureDay } from "../../../tests/support/fixture-day.ts";
import { credential, fromHex, toHex, wireFixture } from "../../../tests/support/fixtures.ts";
import { Identity } from "./identity/identity.ts";
import { makeHello } from "./path/handshake.ts";
import { SealedDatagrams } from "./path/sealed-datagrams.ts";
import { systemMemory, systemNetwork } from "./system/network.ts";
import { aesGcm, systemSecurity } from "./system/security/security.ts";
import { decodePacket, encodePacket } from "./system/udp/packets.ts";
import { FrameBatch, FrameReader } from "./wire/frames.ts";

const { ids, secret, records, frames, dialPackets, datagrams } = wireFixture("transport");

/** The run that a record fixture describes, with the stored key. */
function identityOf({ spovnet, nonce, certificate, meaning }) {
  const certificates = certificate && {
    authority: credential("authority.pem"),
    cert: credential(`${certificate}.pem`),
    key: credential(`${certificate}.key`),
  };
  return new Identity(
    { security: systemSecurity, hashes: systemHashes, random: { bytes: () => fromHex(nonce) } },
    {
      spovnet: spovnetIdOf(systemHashes, spovnet),
      name: meaning.name,
      isRelay: meaning.isRelay,
      keyFile: credential("node.key"),
      credentials: readCredentials({ certificates }),
    },
  );
}

describe("as in the first release", () => {
  const ID_OF = {
    spovnet: (name) => spovnetIdOf(systemHashes, name),
    name: (name) => nodeIdOfName(systemHashes, name),
    key: (key) => nodeIdOfKey(systemHashes, fromHex(key)),
    run: (nonce, key) => runIdOf(systemHashes, fromHex(nonce), fromHex(key)),
    "position of text": (key) => positionOfKey(systemHashes, key),
    "position of bytes": (key) => positionOfKey(systemHashes, fromHex(key)),
  };

  it.each(ids)("the id for $kind $input", ({ kind, input, id }) => {
    expect(ID_OF[kind](...input)).toBe(id);
  });

  it("a secret is stretched, and proven by each end", async () => {
    const secretKey = await systemSecurity.stretchSecret(
      secret.text,
      fromHex(spovnetIdOf(systemHashes, secret.spovnet)),
    );
    expect(toHex(secretKey)).toBe(secret.stretched);
    const terms = { environment: systemNetwork, identity: identityOf(records[0]), overlay: "onehop", secretKey };
    const secure = { exportKey: (label) => fromHex(secret.exported[label]) };
    const proofOf = (role) => toHex(makeHello(terms, { session: secure, role }, { joined: true }).proof);
    expect({ dialler: proofOf("dialler"), acceptor: proofOf("acceptor") }).toEqual(secret.proofs);
  });

  it.each(records)("the record of $what is read", (fixture) => {
    useFixtureDay();
    expect(identityOf(fixture).read(fromHex(fixture.hex), "global")).toMatchObject(fixture.meaning);
  });

  it.each(records.filter(({ hasRandomSignature }) => !hasRandomSignature))(
    "the record of $what is written",
    (fixture) => {
      useFixtureDay();
      const { endpoints, relays, isHidden } = fixture.meaning;
      expect(toHex(identityOf(fixture).renew(endpoints, { relays, isHidden }).record)).toBe(fixture.hex);
    },
  );

  it.each(frames)("a frame on channel $channel is read and written", ({ channel, bytes, hex }) => {
    const read = [];
    new FrameReader({
      onControl: (on, frame) => read.push([on, toHex(frame)]),
      onData: (on, chunk, start, end) => read.push([on, toHex(chunk.subarray(start, end))]),
    }).read(fromHex(hex));
    expect(read).toEqual([[channel, toHex(fromHex(bytes))]]);
    const batch = new FrameBatch(systemMemory);
    batch.add({ channel, bytes: fromHex(bytes) });
    expect(toHex(Buffer.concat(batch.take()))).toBe(toHex(fromHex(hex)));
  });

  it.each(dialPackets)("the UDP packet $meaning.type is read and written", ({ meaning, hex }) => {
    const packet = { ...meaning, ...(meaning.cookie && { cookie: fromHex(meaning.cookie) }) };
    expect(decodePacket(fromHex(hex))).toMatchObject(packet);
    expect(toHex(encodePacket(packet))).toBe(toHex(fromHex(hex)));
  });

  it.each(["dialler", "acceptor"])("the %s's datagrams are sealed and opened", (role) => {
    const secure = { exportKey: (label) => fromHex(datagrams.exported[label]) };
    const packets = datagrams[role].map(({ hex }) => fromHex(hex));
    const texts = datagrams[role].map(({ text }) => text);
    const [sent, opened] = [[], []];
    const sender = new SealedDatagrams(
      { maxBytes: 1000, send: (bytes) => sent.push(toHex(bytes)) },
      secure,
      role,
      aesGcm,
    );
    for (const text of texts) sender.send(Buffer.from(text));
    expect(sent).toEqual(packets.map(toHex));
    const wire = { onReceive: (receive) => packets.map((packet) => receive(packet)) };
    const receiver = new SealedDatagrams(wire, secure, role === "dialler" ? "acceptor" : "dialler", aesGcm);
    receiver.onReceive((bytes) => opened.push(Buffer.from(bytes).toString()));
    expect(opened).toEqual(texts);
  });
});
