// A real node in a spovnet of six, whose messages are taken to extremes on their way out. So they are answers and
// requests that the others expect, and much of what they hold is passed on to further honest members.
import { BUILT_IN_SERVICES, idToBytes } from "@ariba/core";
import { Ports } from "@ariba/ports";
import { Extend, RouteMessage } from "../../../../packages/overlay/src/relay/generated/relay.js";
import { Arena } from "../arena.ts";
import { MESSAGE_BYTES } from "../extremes.ts";
import type { Round, Target } from "../round.ts";
import { Tap } from "../tap.ts";

const NEWS = 222;
const STEP_MS = 100;
const MAX_IDLE_STEPS = 600;
/** Of a round's inputs, at least this share must have arrived of each kind. There are up to eleven kinds. */
const MIN_SHARE = 0.01;
const QUIET = { child: () => QUIET, debug() {}, info() {}, warn() {}, error() {} };
const DEAF = { onUp() {}, onMessage() {}, onRouteChanged() {}, onEnd() {} };

/** Gives a function that has all members use every service once more. */
function traffic(round: Round, arena: Arena, nodes, expect): () => void {
  const { mutator } = round;
  const honest = nodes.map((node) => ({ node, ports: new Ports(node) }));
  const rogue = honest.pop();
  const { transport, identity, membership } = arena.runs.at(-1);
  for (const node of nodes)
    node.bind({ onMessage() {}, onLinkFail: (_, __, error) => round.checkRefusal(error) }, NEWS);
  const idOf = ({ node }) => idToBytes(node.getNodeId());
  const tell = (to, service, type, message) => {
    const link = transport.openLink(to.node.getNodeId(), service, DEAF);
    link.send(type.encode(message).finish());
    link.drop();
  };
  return () => {
    const first = mutator.below(honest.length);
    const [near, far] = [honest[first], honest[(first + 1 + mutator.below(honest.length - 1)) % honest.length]];
    const key = `key ${mutator.below(20)}`;
    for (const { node } of [near, far, rogue]) {
      expect(node.findResponsibleNode(mutator.noise(4)));
      expect(mutator.pick([() => node.dht.get(key), () => node.dht.put(key, "a"), () => node.dht.remove(key)])());
    }
    for (const { node } of [near, rogue]) {
      node.sendBroadcastMessage(mutator.noise(mutator.pick([1, 2000])), NEWS, { scope: "spovnet" });
    }
    // A new record is news for the overlay to spread.
    identity.renew();
    membership.overlay?.announce();

    const id = mutator.noise(8);
    const query = { id, target: mutator.noise(24), trail: [idOf(rogue)], maxRelays: 3 };
    tell(
      near,
      BUILT_IN_SERVICES.route,
      RouteMessage,
      mutator.chance(0.5) ? { query } : { answer: { id, trail: [far, near, rogue].map(idOf) } },
    );
    tell(near, BUILT_IN_SERVICES.circuit, Extend, { route: [rogue, near, far].map(idOf) });

    // The rogue ends a port, its own or one of `near`, and the reason travels on to `far` in each way that there is.
    const doomed = mutator.pick([near, rogue]).ports.port(() => {});
    const [linked, told] = [near.ports.port(() => {}), far.ports.port(() => {})];
    near.ports.link(linked, doomed);
    near.ports.monitor(doomed, () => {});
    near.ports.monitor(doomed, told, "down");
    near.ports.monitor(doomed, far.ports.port());
    far.ports.monitor(linked, () => {});
    arena.victim.clock.after(STEP_MS / 2, () => {
      rogue.ports.kill(doomed, "enough");
      rogue.ports.send(near.node.getNodeId(), "relay", told);
    });
  };
}

function rogueTarget(overlay: string): Target {
  return async (round) => {
    // A full message is copied by its sender, by each hop, and for each link that it is passed on to.
    round.maxGrowthBytes = 24 * MESSAGE_BYTES;
    const arena = await Arena.open(round, { config: { overlay, limits: {} } });
    const nodes = [arena.victim, arena.bystander];
    for (const name of ["carol", "dave", "erin"]) nodes.push(await arena.addNode(name));
    nodes.push(await arena.addNode("rogue", QUIET));
    await arena.network.advance(3000);
    const calls: Promise<unknown>[] = [];
    const expect = (outcome) => void calls.push(outcome.catch((error) => round.checkRefusal(error)));
    const provoke = traffic(round, arena, nodes, expect);
    const tap = new Tap(round, arena.runs);
    try {
      for (let idleSteps = 0; !round.isOver; idleSteps = tap.tally() ? 0 : idleSteps + 1) {
        if (idleSteps > MAX_IDLE_STEPS) round.fail("the honest members take no more messages");
        provoke();
        await arena.step(STEP_MS);
      }
      // The rogue's ports have their last word.
      await arena.network.advance(STEP_MS);
      if (!nodes.every((node) => node.isJoined())) round.fail("a member has left the spovnet");
      await arena.close();
      await arena.network.run(Promise.all([...nodes.map((node) => node.leave()), ...calls]));
    } finally {
      tap.remove();
    }
    const counts = Object.values(tap.arrived);
    const least = Math.ceil(MIN_SHARE * counts.reduce((sum, count) => sum + count));
    if (Math.min(...counts) < least) round.fail(`too few inputs of some kind arrived: ${JSON.stringify(tap.arrived)}`);
  };
}

export const rogueOneHop = rogueTarget("onehop");
export const rogueChord = rogueTarget("chord");
export const rogueKademlia = rogueTarget("kademlia");
