import { BUILT_IN_SERVICES, idToBytes, positionOfKey } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { digestOf } from "../../../../packages/services/src/dht/entries.ts";
import { Reply, Request } from "../../../../packages/services/src/dht/generated/dht.js";
import { spoilt } from "../protobuf.ts";
import { joinOverlay, type Script, type Stage, serviceTarget } from "../service.ts";

const KEYS = Array.from({ length: 12 }, (_, index) => `key ${index}`);
const POSITIONS = KEYS.map((key) => idToBytes(positionOfKey(systemHashes, key)));
const VALUES = ["", "a", "b", "c".repeat(300)].map((text) => Buffer.from(text));
const DIGESTS = [Buffer.alloc(0), ...VALUES.map((value) => Buffer.from(digestOf(systemHashes, value), "hex"))];
const WRITERS = [1, 2, 3].map((byte) => Buffer.alloc(8, byte));

function write(stage: Stage): Script {
  const { arena, mutator, ghosts, expect } = stage;
  const { dht } = arena.victim;
  for (const member of stage.members) joinOverlay(stage, member);
  dht.meet(KEYS[0], "here", () => {});

  const flag = () => mutator.chance(0.3);
  const position = () => mutator.pick(POSITIONS);
  const stamp = () => ({ writer: mutator.pick(WRITERS), serial: mutator.below(20) });
  const entry = () => ({
    ...{ kind: mutator.pick([0, 0, 1, 2]), ...stamp(), digest: mutator.pick(DIGESTS), value: mutator.pick(VALUES) },
    ...{ keepMs: mutator.below(9000), ageMs: mutator.below(9000), ttlMs: mutator.below(9000) },
    ...{ replaces: flag(), follows: mutator.some(1, stamp) },
  });
  const entriesAt = (position) => ({ position, entries: [entry(), ...mutator.some(1, entry)] });
  const summary = () => ({ position: position(), fingerprint: mutator.pick(DIGESTS), surplus: flag() });
  const requests = [
    () => ({ read: { position: position(), digest: mutator.pick(DIGESTS), watch: flag() } }),
    () => ({ write: { keys: [entriesAt(position())], admit: flag(), exchange: flag() } }),
    () => ({ compare: { keys: mutator.some(3, summary) } }),
  ];
  /** Clocks count from the link's acceptance, and only a reading within the link's age is believed. */
  const time = () => mutator.below(mutator.pick([1, 100, 3000]));
  const indexes = () => mutator.some(1, () => mutator.below(3));
  const replyTo = ({ id, read, write }) => ({
    ...{ id, clock: time(), standing: mutator.pick([0, 0, 0, 1, 2]), room: 2 ** 20 },
    keys: mutator.chance(0.7) ? [entriesAt(read?.position ?? write?.keys[0]?.position ?? position())] : [],
    ...{ absent: indexes(), different: indexes() },
    refusals: flag() ? indexes().map((index) => ({ index, limit: mutator.below(3) })) : [],
    refuge: flag() ? mutator.pick([...arena.contacts, ghosts[0].contact]).record : undefined,
    changed: flag() ? position() : undefined,
  });
  const calls = [(key) => dht.get(key), (key) => dht.put(key, mutator.pick(VALUES)), (key) => dht.remove(key)];
  return {
    provoke: () => expect(mutator.pick(calls)(mutator.pick(KEYS))),
    say({ isAsked, heard }) {
      if (isAsked) return heard.length > 0 ? spoilt(mutator, Reply, replyTo(Request.decode(heard.shift()))) : undefined;
      const notBefore = time();
      return spoilt(mutator, Request, { id: 1, notBefore, notAfter: notBefore + time(), ...mutator.pick(requests)() });
    },
  };
}

export const dht = serviceTarget({ services: [BUILT_IN_SERVICES.dht], write });
