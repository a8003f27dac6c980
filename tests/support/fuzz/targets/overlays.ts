import { BUILT_IN_SERVICES, idToBytes } from "@ariba/core";
import { Gossip } from "../../../../packages/overlay/src/onehop/generated/onehop.js";
import { Talk } from "../../../../packages/overlay/src/structured/generated/structured.js";
import { spoilt } from "../protobuf.ts";
import { type Script, type Stage, serviceTarget } from "../service.ts";

/** The record of anybody, or one that a ghost has signed after it was changed. */
function someone({ arena, mutator, members, ghosts }: Stage) {
  if (mutator.chance(0.1)) {
    const ghost = mutator.pick(ghosts);
    const sequence = mutator.below(50);
    return { ...ghost.contact, sequence, record: arena.spoiltRecord(ghost, sequence) };
  }
  return mutator.pick([
    ...arena.contacts,
    ...[...ghosts, ...members.map(({ identity }) => identity)].map(({ contact }) => contact),
  ]);
}

function gossip(stage: Stage): Script {
  const { mutator } = stage;
  const update = (withRecord: boolean) => {
    const { run, sequence, record } = someone(stage);
    return {
      run: idToBytes(run),
      sequence,
      status: mutator.pick([0, 0, 0, 1, 1, 2]),
      record: withRecord ? record : undefined,
    };
  };
  const node = () => idToBytes(someone(stage).node);
  const kinds = [
    () => ({ summary: { members: mutator.some(3, () => update(false)) } }),
    () => ({ updates: [update(true)] }),
    () => ({ updates: mutator.some(3, () => update(true)), synced: true }),
    () => ({ bypass: { origin: node(), target: node() } }),
  ];
  return { say: () => spoilt(mutator, Gossip, mutator.pick(kinds)()) };
}

function structured(stage: Stage): Script {
  const { arena, mutator, expect } = stage;
  const introduce = ({ node, sequence, record }) => ({ node: idToBytes(node), sequence, record });
  const others = () => mutator.some(2, () => introduce(someone(stage)));
  const key = () => (mutator.chance(0.5) ? idToBytes(someone(stage).node) : mutator.noise(24));
  const maybe = (value) => (mutator.chance(0.3) ? value : undefined);
  const greeting = (self) => ({
    greeting: { self: introduce(self.contact), joining: maybe(true), others: others(), ask: maybe(true) },
  });
  const find = () => ({
    find: {
      ...{
        id: 1,
        key: key(),
        count: 1 + mutator.below(8),
        hopsLeft: mutator.below(4),
        depth: maybe(mutator.below(200)),
      },
      ...{ avoid: maybe(key()), last: maybe(key()), descending: maybe(true), withStalled: maybe(true) },
    },
  });
  const found = (id: number) => ({
    found: { id, records: mutator.some(3, () => someone(stage).record), hops: 1, failure: maybe(maybe("it is busy")) },
  });
  return {
    provoke: () => void (mutator.chance(0.3) && expect(arena.victim.dht.get(String(mutator.below(100))))),
    say({ self, heard }) {
      const asked = heard.length > 0 ? Talk.decode(heard.shift()).find : undefined;
      const usual = () => mutator.pick([greeting, find, find])(self);
      // A Farewell is for good, so most rounds have none.
      const leaves = arena.network.seed % 4 === 0 && mutator.chance(0.05);
      return spoilt(mutator, Talk, asked ? found(asked.id) : leaves ? { farewell: { staying: others() } } : usual());
    },
  };
}

const services = [BUILT_IN_SERVICES.overlay];
export const onehop = serviceTarget({ services, write: gossip });
export const chord = serviceTarget({ services, overlay: "chord", write: structured });
export const kademlia = serviceTarget({ services, overlay: "kademlia", write: structured });
