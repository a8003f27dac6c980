import { simulate } from "ariba/testing";
import { PortTraffic } from "../port-traffic.ts";
import { DhtTraffic } from "./dht-traffic.ts";
import { Dice } from "./dice.ts";
import { judgingLogger } from "./judging-logger.ts";
import { LinkTraffic } from "./link-traffic.ts";
import { populate } from "./topology.ts";

const T = 4000;
const OVERLAYS = ["onehop", "chord", "kademlia"];
const STORM_STEPS = 120;
/** Redials are up to 15 s apart, and each step of a chain may need one. */
const HEALING_MS = 60_000;

/** One seeded history: a storm, healing, a spell of harmless trouble, a lasting cut, and leaving. Resolves with what went wrong. */
export async function playHistory(seed: number): Promise<{ faults: string[]; arrived: number; lost: number }> {
  const faults = [];
  const config = { overlay: OVERLAYS[seed % 3], failure_timeout_ms: T };
  let history: History;
  const nodeOptions = { logger: judgingLogger(faults, () => history.now()) };
  const setup = (member) => history.setUp(member);
  await simulate(
    { nodes: 0, seed, config, delayMs: [1, 5 + (seed % 5) * 10], nodeOptions, setup },
    async (simulation) => {
      history = new History(simulation, faults);
      await history.play();
    },
  ).catch(({ message }) => faults.push(message));
  const { links, dht, ports } = history;
  return { faults: [...faults, ...links.faults, ...dht.faults, ...ports.faults], ...links.counts };
}

class History {
  readonly links;
  readonly dht;
  readonly ports;
  readonly #simulation;
  readonly #dice;
  readonly #faults;
  readonly #crashed = new WeakSet();
  /** The members that are away, or on their way back. */
  readonly #away = new Set();
  #troubleEndsAt = 0;

  constructor(simulation, faults) {
    this.#simulation = simulation;
    this.#faults = faults;
    this.#dice = new Dice(simulation.random);
    this.links = new LinkTraffic(this.#dice);
    this.dht = new DhtTraffic(this.#dice, () => this.now());
    this.ports = new PortTraffic(simulation.random);
  }

  now() {
    return this.#simulation.now();
  }

  setUp(member) {
    const { node } = member;
    this.links.setUp(member, () => this.#crashed.has(node));
    this.ports.setUp(member);
  }

  async play() {
    await populate(this.#simulation, this.#dice);
    await this.#storm();
    await this.#heal();
    await this.#cutOff(await this.#outliveResets());
    await this.#leave();
  }

  get #present() {
    return this.#simulation.members.filter((member) => !this.#away.has(member));
  }

  async #storm() {
    const dice = this.#dice;
    for (let step = 0; step < STORM_STEPS; step++) {
      const members = this.#present;
      this.links.act(members);
      if (dice.chance(0.7)) this.ports.act();
      if (dice.chance(0.15)) this.dht.act(members, this.#troubleEndsAt > 0);
      if (dice.chance(0.07)) this.#makeTrouble(members, step < STORM_STEPS / 2);
      await this.#simulation.advance(dice.pick([0, 0, 1, 10, 50, 400]));
    }
  }

  /** Members go only early on, so that the DHT can be held to what is written later. */
  #makeTrouble(members, mayDepart) {
    const [simulation, dice] = [this.#simulation, this.#dice];
    const victim = dice.pick(members);
    const side = members.filter((member) => member === victim || dice.chance(0.3));
    const rest = simulation.members.filter((member) => !side.includes(member));
    const ms = dice.below(3 * T);
    const choice = dice.below(mayDepart && members.length > 1 ? 6 : 4);
    this.#troubleEndsAt = Math.max(this.#troubleEndsAt, simulation.now() + ms);
    if (choice === 0) simulation.reset(side, rest);
    else if (choice === 1) victim.host.stall(ms);
    else if (choice < 4) simulation.clock.after(ms, simulation.cut(side, rest, { oneWay: choice === 3 }).heal);
    else void this.#restart(victim, choice === 4, ms / 3);
  }

  async #restart(member, crashes, awayMs) {
    this.#away.add(member);
    this.dht.onDeparture();
    if (crashes) {
      this.#crashed.add(member.node);
      member.host.crash();
    } else {
      await member.node.leave();
      this.dht.onDeparture();
    }
    await new Promise((resolve) => this.#simulation.clock.after(awayMs, resolve));
    await member.restart().catch(({ message }) => this.#faults.push(`${member.name} could not come back: ${message}`));
    this.#away.delete(member);
  }

  async #heal() {
    const simulation = this.#simulation;
    await simulation.advance(Math.max(this.#troubleEndsAt - simulation.now(), 0));
    await simulation.until(() => this.#away.size === 0);
    await simulation.untilAgreed(HEALING_MS);
    await simulation.advance(3 * T);
    const gone = simulation.members.filter((member) => !member.isRunning());
    for (const { name } of gone) this.#faults.push(`${name} has dropped out`);
    this.ports.judge();
    await this.dht.judge(this.#dice.pick(simulation.members));
  }

  /** Any two members get a link, and resets and cuts shorter than T cost it nothing. Gives those links. */
  async #outliveResets() {
    const [simulation, dice] = [this.#simulation, this.#dice];
    const { members } = simulation;
    const ends = [1, 2, 3].map(() => this.links.open(dice.pick(members), dice.pick(members)));
    await simulation.until(() => ends.every(({ calls }) => calls.length > 0));
    for (const end of ends) {
      const victim = members.find(({ node }) => node === end.run.node);
      const others = members.filter((member) => member !== victim);
      for (const each of ends) this.links.send(each);
      await simulation.advance(dice.below(10));
      const cutMs = dice.chance(0.6) ? 0 : 1 + dice.below(T - 1);
      if (cutMs === 0) simulation.reset(victim, others);
      else simulation.clock.after(cutMs, simulation.cut(victim, others).heal);
      await simulation.advance(cutMs + T / 2);
    }
    await Promise.allSettled(ends.map(({ run, link }) => run.node.flush(link)));
    for (const end of ends) {
      const why = end.error?.message ?? "nothing failed";
      if (end.error || this.links.arrivedOf(end) < end.sent)
        this.#faults.push(`link ${end.service} did not outlive its path: ${why}`);
    }
    return ends;
  }

  /** A link over a cut that lasts fails by T + 2 s, whether it is busy or idle. */
  async #cutOff(ends) {
    const [simulation, dice] = [this.#simulation, this.#dice];
    const victim = simulation.members.find(({ node }) => node === ends[0].run.node);
    const crosses = ({ run, link }) => (run.id === victim.id) !== (run.node.getNodeId(link) === victim.id);
    const doomed = ends.filter((end) => !end.error && crosses(end));
    const others = simulation.members.filter((member) => member !== victim);
    const { heal } = simulation.cut(victim, others, { oneWay: dice.chance(0.3) });
    for (const end of doomed) if (dice.chance(0.5)) this.links.send(end);
    await simulation.advance(T + 2000);
    for (const { error, service } of doomed) {
      if (!error) this.#faults.push(`link ${service} did not fail in time`);
    }
    heal();
  }

  async #leave() {
    const simulation = this.#simulation;
    await simulation.run(Promise.all(simulation.members.map(({ node }) => node.leave())), T + 2000);
    await simulation.advance(2100);
    this.links.judge();
    for (const { name, host } of simulation.members) {
      const left = Object.entries(host.pending()).filter(([, count]) => count > 0);
      if (left.length > 0) this.#faults.push(`${name} has left, and still holds ${left.join("; ")}`);
    }
  }
}
