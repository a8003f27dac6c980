import { BUILT_IN_SERVICES, idToBytes } from "@ariba/core";
import type { Identity } from "@ariba/transport";
import { Batch, Content, Demand, Supply } from "../../../../packages/services/src/broadcast/generated/broadcast.js";
import { SPOVNET } from "../arena.ts";
import { spoilt } from "../protobuf.ts";
import { joinOverlay, type Script, type Stage, serviceTarget, type Talk } from "../service.ts";

const NEWS = 222;
const PREFIX = Buffer.concat([Buffer.from("ariba broadcast\0"), idToBytes(SPOVNET)]);

function write(stage: Stage): Script {
  const { arena, mutator, ghosts, check } = stage;
  for (const member of stage.members) joinOverlay(stage, member);
  arena.victim.bind({ onMessage() {}, onLinkFail: (_, __, error) => check(error) }, NEWS);
  const numbers = new Map<Identity, number>();
  /** What was offered on each link, by the victim or to it. */
  const offered = new WeakMap<Talk, unknown[]>();

  /** Each layer may be changed before it is signed. Now and then a number is left out, or comes again. */
  const offer = () => {
    const origin = mutator.pick(ghosts);
    const number = Math.max((numbers.get(origin) ?? -1) + (mutator.chance(0.95) ? 1 : mutator.pick([-2, 0, 2])), 0);
    numbers.set(origin, number);
    const part = () => ({
      service: NEWS,
      payload: mutator.noise(4),
      ...mutator.pick([{}, { after: 4 }, { before: 4 }]),
    });
    const content = spoilt(mutator, Content, { parts: [part(), ...mutator.some(1, part)] }, 0.5);
    const batch = spoilt(mutator, Batch, { record: origin.contact.record, number, pauseMs: 30, content }, 0.1);
    const copy = { batch, signature: origin.key.sign(Buffer.concat([PREFIX, batch])), ageMs: mutator.below(100) };
    return { run: idToBytes(origin.run), number, size: batch.length, copy };
  };
  const supply = ({ heard }: Talk, offers): Uint8Array => {
    const clockMs = Math.floor(arena.network.now());
    const wanted = heard.splice(0).flatMap((bytes) => Demand.decode(bytes).wanted.map(Number));
    const answers = wanted.map((index) => ({ offer: index, copy: offers[index]?.copy }));
    const fresh = offer();
    offers.push(fresh);
    return spoilt(
      mutator,
      Supply,
      { clockMs, answers, offers: [mutator.chance(0.7) ? fresh : { ...fresh, copy: undefined }] },
      0.4,
    );
  };
  const demand = ({ heard }: Talk, offers): Uint8Array => {
    for (const bytes of heard.splice(0)) offers.push(...Supply.decode(bytes).offers);
    const wanted = mutator.some(Math.min(offers.length, 2), () => mutator.below(offers.length));
    return spoilt(mutator, Demand, { settled: mutator.below(offers.length + 1), wanted }, 0.4);
  };
  return {
    provoke: () =>
      void arena.victim.sendBroadcastMessage(mutator.noise(mutator.pick([1, 2000])), NEWS, { scope: "spovnet" }),
    say(talk) {
      if (!offered.has(talk)) offered.set(talk, []);
      return (talk.isAsked ? demand : supply)(talk, offered.get(talk));
    },
  };
}

export const broadcast = serviceTarget({ services: [BUILT_IN_SERVICES.broadcast], write });
