// A process with many leaves.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { type LinkID, Node, type NodeID, ServiceID } from "ariba";
import { serve } from "./process.ts";
import { endpointAt, inTurns, SPOVNET } from "./spovnet.ts";

interface Leaf {
  readonly node: Node;
  /** How often it has got a home. */
  homecomings: number;
}

/** A link that carries numbered messages to another leaf, which echoes them. */
interface Talk {
  readonly node: Node;
  readonly link: LinkID;
  sent: number;
  echoed: number;
  echoedAt: number;
  stallMs: number;
  isBroken: boolean;
}

const [ECHO, TALK_MS, POLL_MS] = [ServiceID(1), 100, 20];
const leaves: Leaf[] = [];
const talks = new Map<LinkID, Talk>();
let failedJoins = 0;
let talking: NodeJS.Timeout | undefined;

async function until(isDone: () => boolean, limitMs = Infinity): Promise<void> {
  const limit = performance.now() + limitMs;
  while (!isDone() && performance.now() < limit) await sleep(POLL_MS);
}

async function addLeaf(ports: number[]): Promise<void> {
  const node = new Node();
  const leaf: Leaf = { node, homecomings: 0 };
  node.bind({ onNodeJoin: () => leaf.homecomings++, onJoinFailed: () => failedJoins++ });
  node.bind(
    {
      onMessage(message, _, link) {
        const talk = talks.get(link);
        if (talk) hearEcho(talk, Number(message.text()));
        else node.sendMessage(message, link);
      },
      onLinkFail(link) {
        const talk = talks.get(link);
        if (talk) talk.isBroken = true;
      },
    },
    ECHO,
  );
  const config = { ...SPOVNET, leaf: true, listen_on: [], bootstrap: { direct: ports.map(endpointAt) } };
  // A failure is counted by the listener.
  await node.connect(config, { waitForMember: true }).then(
    () => leaves.push(leaf),
    () => {},
  );
}

function hearEcho(talk: Talk, number: number): void {
  const now = performance.now();
  talk.isBroken ||= number !== talk.echoed++;
  talk.stallMs = Math.max(talk.stallMs, now - talk.echoedAt);
  talk.echoedAt = now;
}

const commands = {
  add: (ports: number[], count: number, atOnce: number): Promise<void> => inTurns(count, atOnce, () => addLeaf(ports)),

  /** None waits for another. One starts in each turn, so that this process answers its sockets as devices would. */
  async addCrowd(ports: number[], count: number): Promise<void> {
    const joins: Promise<void>[] = [];
    while (joins.length < count) {
      joins.push(addLeaf(ports));
      await nextTurn();
    }
    await Promise.all(joins);
  },

  failedJoins: (): number => failedJoins,
  ids: (): NodeID[] => leaves.map(({ node }) => node.getNodeId()),
  awaitHomes: (count: number): Promise<void> =>
    until(() => leaves.every(({ node }) => node.getNeighborNodes().length === count)),

  forgetHomecomings(): void {
    for (const leaf of leaves) leaf.homecomings = 0;
  },
  awaitHomecomings: (): Promise<void> =>
    until(() => leaves.every(({ node, homecomings }) => homecomings > 0 && node.getNeighborNodes().length > 0)),

  /** How many got just `value`. */
  async read(key: string, value: string): Promise<number> {
    const answers = await Promise.all(leaves.map(({ node }) => node.dht.get(key).catch(() => [])));
    return answers.filter((values) => values.map((bytes) => Buffer.from(bytes)).join() === value).length;
  },

  /** Resolves, once each link has had an echo, with the first relay of each. */
  async startTalking(partners: NodeID[]): Promise<(NodeID | undefined)[]> {
    for (const [index, partner] of partners.entries()) {
      const { node } = leaves[index] as Leaf;
      const link = node.establishLink(partner, ECHO);
      talks.set(link, { node, link, sent: 0, echoed: 0, echoedAt: Infinity, stallMs: 0, isBroken: false });
    }
    talking = setInterval(() => {
      for (const talk of talks.values()) if (!talk.isBroken) talk.node.sendMessage(`${talk.sent++}`, talk.link);
    }, TALK_MS);
    await until(() => [...talks.values()].every(({ echoed, isBroken }) => echoed > 0 || isBroken));
    return [...talks.values()].map(({ node, link }) => node.getLinkProperties(link).relays[0]);
  },

  /** A link is whole if every message has come back once, and in order. */
  async stopTalking(limitMs: number): Promise<{ isWhole: boolean; stallMs: number }[]> {
    clearInterval(talking);
    await until(() => [...talks.values()].every(({ sent, echoed, isBroken }) => sent === echoed || isBroken), limitMs);
    return [...talks.values()].map(({ sent, echoed, isBroken, stallMs }) => ({
      isWhole: !isBroken && sent === echoed,
      stallMs,
    }));
  },
};

export type Leaves = typeof commands;
serve(commands);
