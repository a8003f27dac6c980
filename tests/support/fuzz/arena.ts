import { idToBytes, spovnetIdOf } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { createNode, type Node, ServiceID } from "@ariba/node";
import { SimulatedNetwork } from "@ariba/testing";
import { type Contact, Identity, type NetworkEnvironment, type Transport } from "@ariba/transport";
import { Run } from "../../../packages/node/src/run.ts";
import { signedPart } from "../../../packages/transport/src/identity/record.ts";
import { NodeRecord, SignedRecord } from "../../../packages/transport/src/wire/generated/transport.js";
import { spoilt } from "./protobuf.ts";
import type { Round } from "./round.ts";

export const ECHO = ServiceID(111);
export const SPOVNET = spovnetIdOf(systemHashes, "fuzz");
const CONFIG = { spovnet_name: "fuzz", limits: { max_message_bytes: 256 * 1024, max_links: 24 } };

export interface ArenaOptions {
  readonly config?: object;
  /** Wraps the victim's environment. */
  adapt?(environment: NetworkEnvironment): NetworkEnvironment;
}

/** A real node in the simulator that gets the inputs, and a bystander whose link to it must come to no harm. */
export class Arena {
  readonly network: SimulatedNetwork;
  victim: Node;
  bystander: Node;
  /** The victim's. */
  transport: Transport;
  /** The victim's and the bystander's, as they were at the start. */
  contacts: Contact[];
  readonly #round: Round;
  readonly #echoes = { sent: 0, heard: 0 };
  readonly #elsewhere: NetworkEnvironment;
  /** The victim's, the bystander's, and those of further nodes. */
  readonly runs: Run[] = [];
  #config: object;
  #link;

  private constructor(round: Round) {
    this.#round = round;
    this.network = new SimulatedNetwork({ seed: round.seed, delayMs: 1, splitBytes: false });
    this.#elsewhere = this.network.addHost().environment;
  }

  static async open(round: Round, options: ArenaOptions = {}): Promise<Arena> {
    const arena = new Arena(round);
    await arena.#start(options);
    return arena;
  }

  /** Has a further real node join. */
  async addNode(name: string, logger = this.#round.logger): Promise<Node> {
    const node = createNode(this.network.addHost().environment, { logger });
    await this.#join(node, { node_name: name, bootstrap: { direct: this.victim.getEndpoints() } });
    return node;
  }

  /** A run that only the fuzzer speaks for. */
  identity(name: string | undefined, environment = this.#elsewhere): Identity {
    return new Identity(environment, { spovnet: SPOVNET, name, keyFile: undefined, isRelay: true });
  }

  /** A newer record of `identity`, which is changed before it is signed, so that the signature holds. */
  spoiltRecord({ contact, key }: Identity, sequence = contact.sequence): Uint8Array {
    const { mutator } = this.#round;
    const own = NodeRecord.decode(SignedRecord.decode(contact.record).record);
    const relays = mutator.some(2, () => idToBytes(mutator.pick([contact, ...this.contacts]).node));
    const fields = { ...own, sequence, relays, isHidden: mutator.chance(0.3), endpoints: this.endpoints() };
    const record = spoilt(mutator, NodeRecord, fields);
    return SignedRecord.encode({ record, signature: key.sign(signedPart(SPOVNET, record)) }).finish();
  }

  /** All dials stay in the simulator. */
  endpoints(): object[] {
    const { mutator } = this.#round;
    const addresses = ["192.0.2.1", "127.0.0.1", "::", "fe80::1%eth0", "::ffff:192.0.2.1", "224.0.0.1", "host.test"];
    return mutator.some(2, () => ({
      category: mutator.pick(["TCPIP", "UDPIP", "OTHER"]),
      addr: mutator.pick(addresses),
      port: 5000,
    }));
  }

  /** Lets `ms` pass, and now and then enough for timers to run out. */
  async step(ms: number): Promise<void> {
    const { mutator } = this.#round;
    if (mutator.chance(0.1)) this.#echo();
    await this.network.advance(mutator.chance(0.02) ? ms + mutator.below(4000) : ms);
  }

  /** Lets the inputs have their late effects, and checks that the victim is well and can leave. */
  async close(): Promise<void> {
    const { network, victim } = this;
    await network.advance(this.#round.mutator.pick([100, 100, 100, 15_000]));
    this.#echo();
    await network.advance(100);
    const { sent, heard } = this.#echoes;
    if (heard !== sent) this.#round.fail(`the bystander got ${heard} of ${sent} echoes`);
    if (!victim.isJoined()) this.#round.fail("the victim has left the spovnet");
    this.#link = undefined;
    await network.run(victim.leave());
  }

  async #start({ config, adapt = (same) => same }: ArenaOptions): Promise<void> {
    const { network } = this;
    const { logger } = this.#round;
    const victim = createNode(adapt(network.addHost().environment), { logger });
    this.#config = { ...CONFIG, ...config };
    this.victim = victim;
    await this.#join(victim, { node_name: "victim" });
    const bystander = await this.addNode("bystander");
    const [near, far] = this.runs.map(({ transport }) => transport);
    Object.assign(this, { bystander, transport: near });
    this.contacts = [
      far.connectionTo(victim.getNodeId()).contact,
      this.transport.connectionTo(bystander.getNodeId()).contact,
    ];

    const onRequest = (message, _, link) => {
      try {
        victim.sendMessage(message, link);
      } catch (thrown) {
        this.#round.checkRefusal(thrown);
      }
    };
    victim.bind({ onMessage: onRequest, onLinkFail: (_, __, error) => this.#round.checkRefusal(error) }, ECHO);
    const onMessage = (message, _, link) => {
      if (link === this.#link && message.text() === String(this.#echoes.heard)) this.#echoes.heard++;
    };
    const onLinkDown = (link) => link === this.#link && this.#round.fail("the bystander's link went down");
    bystander.bind({ onMessage, onLinkDown, onLinkFail() {} }, ECHO);
    this.#link = bystander.establishLink(victim.getNodeId(), ECHO);
  }

  async #join(node: Node, config: object): Promise<void> {
    const { start } = Run.prototype;
    const { runs } = this;
    Run.prototype.start = function () {
      runs.push(this);
      return start.call(this);
    };
    await this.network
      .run(node.connect({ ...this.#config, ...config }))
      .finally(() => Object.assign(Run.prototype, { start }));
  }

  #echo(): void {
    this.bystander.sendMessage(String(this.#echoes.sent++), this.#link);
  }
}
