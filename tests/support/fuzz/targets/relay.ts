import { BUILT_IN_SERVICES, idToBytes } from "@ariba/core";
import { Gossip } from "../../../../packages/overlay/src/onehop/generated/onehop.js";
import { Extend, Ready, RouteMessage } from "../../../../packages/overlay/src/relay/generated/relay.js";
import { ECHO } from "../arena.ts";
import { spoilt } from "../protobuf.ts";
import { joinOverlay, type Script, type Stage, serviceTarget, type Talk } from "../service.ts";

function write(stage: Stage): Script {
  const { arena, mutator, members, ghosts } = stage;
  const victim = idToBytes(arena.contacts[0].node);
  const others = [arena.contacts[1], ...ghosts, ...members.map(({ identity }) => identity)].map(({ node }) =>
    idToBytes(node),
  );
  const anybody = () => mutator.pick(others);

  // The victim hears of a member that it cannot dial, so it looks for routes and asks for circuits.
  const { run, sequence, record, node: hidden } = ghosts[0].contact;
  joinOverlay(stage, members[0]).send(Gossip.encode({ updates: [{ run: idToBytes(run), sequence, record }] }).finish());

  const routeMessage = ({ self, heard }: Talk) => {
    const asked = heard.length > 0 ? RouteMessage.decode(heard.shift()).query : undefined;
    const own = idToBytes(self.node);
    const refusal = mutator.chance(0.2) ? "it is full" : "";
    if (asked) return { answer: { id: asked.id, trail: [...asked.trail, own, ...mutator.some(1, anybody)], refusal } };
    const [id, before] = [mutator.noise(8), mutator.some(2, anybody)];
    if (mutator.chance(0.3)) return { answer: { id, trail: [...before, victim, own], refusal } };
    const bounds = { maxRelays: 1 + mutator.below(8), budget: mutator.below(4) };
    return { query: { id, target: anybody(), trail: [...before, own], avoid: anybody(), ...bounds } };
  };
  const circuitStart = ({ self, isAsked }: Talk): Uint8Array => {
    const scope = mutator.below(3);
    if (isAsked) return spoilt(mutator, Ready, { scope });
    const [before, after] = mutator.chance(0.5) ? [[anybody()], []] : [[], [anybody(), ...mutator.some(1, anybody)]];
    return spoilt(mutator, Extend, { route: [...before, idToBytes(self.node), victim, ...after], scope });
  };
  return {
    provoke: () => void (mutator.chance(0.05) && arena.victim.establishLink(hidden, ECHO)),
    say(talk) {
      const { link } = talk;
      if (link.service === BUILT_IN_SERVICES.route) return spoilt(mutator, RouteMessage, routeMessage(talk));
      if (link.outbox.messages === 0) return circuitStart(talk);
      // All later messages of a hop are the circuit's bytes.
      if (link.outbox.unconfirmed > 0) return undefined;
      if (link.outbox.messages === 1) return mutator.noise(mutator.below(80));
      link.drop();
      return undefined;
    },
  };
}

export const relay = serviceTarget({
  services: [BUILT_IN_SERVICES.route, BUILT_IN_SERVICES.circuit],
  links: 3,
  burst: 6,
  write,
});
