import { Ports } from "ariba/ports";
import { Dice } from "../../support/traffic/dice.ts";
import { Traffic } from "../../support/traffic/traffic.ts";

const CALL_LIMIT_MS = 5000;

/** What one node of the soak does. It takes time and chance from the node, so the judge's tests run it in the simulator. */
export class Workload {
  readonly #node;
  readonly #ports;
  readonly #traffic;
  #isStopping = false;
  #work = [];

  /** Make it before `connect`. `number` and `tell` are an `Actor`'s. */
  constructor({ node, number, tell }) {
    this.#node = node;
    this.#traffic = new Traffic({ node, number, tell, dice: new Dice(node.random) });
    this.#ports = new Ports(node);
    const echo = this.#ports.port((text, reply) => this.#ports.send(reply, text));
    this.#ports.register(echo, "echo");
    node.bind({
      onJoinFailed: (_, { message }) => tell({ kind: "members", event: "fault", what: `it dropped out: ${message}` }),
    });
  }

  /** Keeps each kind of traffic going, to one random member after another. */
  start(names: string[]) {
    const { actor, links, unreliableLinks, autoLinks, broadcasts, streams } = this.#traffic;
    const { dice } = actor;
    const useLink = (to) => links.use(to, 1 + dice.below(100), 500);
    const jobs = [
      useLink,
      useLink,
      (to) => unreliableLinks.use(to, 20, 1200),
      (to) => autoLinks.use(to, 12, 2000),
      (to) => Promise.all([streams.use(to, 3000), actor.sleep(10_000)]),
      () => Promise.all([broadcasts.send(), actor.sleep(dice.below(16_000))]),
      (to) => Promise.all([this.#callPort(to), this.#writeAndRead(`key ${dice.below(50)}`), actor.sleep(3000)]),
    ];
    this.#work = jobs.map(async (job) => {
      while (!this.#isStopping) await job(this.#node.generateNodeId(dice.pick(names)));
    });
  }

  async stop() {
    this.#isStopping = true;
    await Promise.all(this.#work);
  }

  /** This and the next two are for a network that is whole, where nothing may fail. */
  probeLink(name: string) {
    return this.#traffic.links.probe(this.#node.generateNodeId(name));
  }

  /** Also puts a value under this node's id. */
  async probe(name: string) {
    const to = this.#node.generateNodeId(name);
    await Promise.all([
      this.#traffic.probe(to),
      this.#callPort(to, true),
      this.#writeAndRead(this.#node.getNodeId(), true),
    ]);
  }

  /** Reads the value that `probe` has put at that member. */
  readBack(name: string) {
    const key = this.#node.generateNodeId(name);
    return this.#expect("the DHT", this.#read(key), key, true);
  }

  countNeighbors(): number {
    return this.#node.getNeighborNodes().length;
  }

  #callPort(to, mustWork = false) {
    const text = String(this.#traffic.actor.nextId());
    const call = (port) => port && this.#ports.call(port, [text], { timeoutMs: CALL_LIMIT_MS });
    return this.#expect("ports", this.#ports.lookup(to, "echo").then(call), text, mustWork);
  }

  #writeAndRead(key, mustWork = false) {
    const read = this.#node.dht.put(key, key, { ttlSeconds: 60 }).then(() => this.#read(key));
    return this.#expect("the DHT", read, key, mustWork);
  }

  async #read(key) {
    return (await this.#node.dht.get(key)).map((bytes) => Buffer.from(bytes));
  }

  async #expect(kind, answer, wanted, mustWork) {
    const got = await answer.then(String, ({ message }) => message);
    this.#traffic.actor.note(kind, "called", { hasWorked: got === wanted, got, mustWork });
  }
}
