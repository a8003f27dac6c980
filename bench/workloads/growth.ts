// What many links and connections cost. The receiver is one node; the sender's process has one for each connection.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { type LinkID, Node, type OverlayFactory } from "ariba";
import { found, join, SERVICE } from "../contenders/ariba.ts";
import { rateOf, type Workload } from "../workload.ts";

interface Report {
  readonly count: number;
  readonly heap: number;
  /** Resident, so with what OpenSSL and libuv hold. */
  readonly all: number;
}

interface End {
  readonly node: Node;
  readonly link: LinkID;
}

const MESSAGE = new Uint8Array(64);
const MESSAGES_A_TURN = 1000;
const CONNECTIONS_A_STEP = 50;
const [COUNT, WEIGH] = ["c", "w"];

/** A real overlay would add links and circuits of its own, whose number depends on the size of the spovnet. */
const none: OverlayFactory = (host) => ({
  join: async (contact) => host.neighborUp(contact),
  findClosest: async () => [host.self()],
});
const createNode = (): Node => new Node({ overlays: { none } });
const WITHOUT_OVERLAY = { overlay: "none" };

function weigh(): Omit<Report, "count"> {
  for (const _ of [1, 2, 3]) globalThis.gc?.();
  const { rss, heapUsed, arrayBuffers } = process.memoryUsage();
  return { heap: heapUsed + arrayBuffers, all: rss };
}

const serve: Workload["serve"] = (_, { host }) => {
  const node = createNode();
  let count = 0;
  node.bind(
    {
      onMessage: (message, _remote, link) => {
        if (message.bytes().length === MESSAGE.length) count++;
        else node.sendMessage(JSON.stringify({ count, ...(message.text() === WEIGH && weigh()) }), link);
      },
    },
    SERVICE,
  );
  return found(node, "receiver", host, "tcp", WITHOUT_OVERLAY);
};

class Senders {
  readonly ends: End[] = [];
  readonly #address: string;
  #onReport = (_: Report): void => {};

  constructor(address: string) {
    this.#address = address;
  }

  /** Each link carries one message, so that it is up and has been used. */
  async add(connections: number, linksEach: number): Promise<void> {
    for (let left = connections; left > 0; left--) {
      const node = createNode();
      node.bind({ onMessage: (message) => this.#onReport(JSON.parse(message.text())) }, SERVICE);
      await join(node, `sender ${this.ends.length}`, this.#address, "tcp", WITHOUT_OVERLAY);
      await this.addLinks(node, linksEach);
    }
  }

  async addLinks(node: Node, count: number): Promise<void> {
    const receiver = node.generateNodeId("receiver");
    for (let left = count; left > 0; left--) {
      const link = node.establishLink(receiver, SERVICE);
      node.sendMessage(MESSAGE, link);
      this.ends.push({ node, link });
    }
    await this.flush();
  }

  async flush(): Promise<void> {
    await Promise.all(this.ends.map(({ node, link }) => node.flush(link)));
  }

  async ask(question: string): Promise<Report> {
    const { node, link } = this.ends[0] as End;
    await this.flush();
    if (question === WEIGH) await sleep(500);
    node.sendMessage(question, link);
    return new Promise((resolve) => {
      this.#onReport = resolve;
    });
  }
}

/** Nanoseconds a message. Each turn sends the same number, shared out over the next `linksATurn` of the busy links. */
function cost(connections: number, linksEach: number, linksATurn: number, busy = connections * linksEach): Workload {
  return {
    serve,
    async measure(_, address) {
      const senders = new Senders(address);
      await senders.add(connections, linksEach);
      const { ends } = senders;
      let next = 0;
      const burst = async (): Promise<number> => {
        for (let links = 0; links < linksATurn; links++) {
          const { node, link } = ends[next++ % busy] as End;
          let hasRoom = true;
          for (let sent = 0; sent < MESSAGES_A_TURN / linksATurn; sent++) hasRoom = node.sendMessage(MESSAGE, link);
          if (!hasRoom) await node.drain(link);
        }
        await nextTurn();
        return MESSAGES_A_TURN;
      };
      return 1e9 / (await rateOf({ burst, count: async () => (await senders.ask(COUNT)).count - ends.length }));
    },
  };
}

export const GROWTH: Record<string, Workload> = {
  "100 links": cost(1, 100, 100),
  "10,000 links, 100 busy": cost(1, 10_000, 100, 100),
  "10,000 links, all busy": cost(1, 10_000, 100),
  "1 connection": cost(1, 1, 1),
  "200 connections, 1 busy": cost(200, 1, 1, 1),
  "200 connections, all busy": cost(200, 1, 1),
  "connection memory": {
    serve,
    async measure(_, address) {
      const senders = new Senders(address);
      // Collecting often keeps the handshakes' garbage, whose pages would stay resident, from being counted.
      const weighWith = async (more: number): Promise<number> => {
        await senders.add(CONNECTIONS_A_STEP, 1);
        const { all } = await senders.ask(WEIGH);
        return more > CONNECTIONS_A_STEP ? weighWith(more - CONNECTIONS_A_STEP) : all;
      };
      const before = await weighWith(200);
      return ((await weighWith(400)) - before) / 400 / 1000;
    },
  },
  "link memory": {
    serve,
    async measure(_, address) {
      const senders = new Senders(address);
      await senders.add(1, 1000);
      const [there, here] = [await senders.ask(WEIGH), weigh()];
      await senders.addLinks((senders.ends[0] as End).node, 10_000);
      return Math.max((await senders.ask(WEIGH)).heap - there.heap, weigh().heap - here.heap) / 10_000 / 1000;
    },
  },
};
