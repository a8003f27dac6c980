import { simulate } from "ariba/testing";
import { PortTraffic } from "../port-traffic.ts";
import { owedBroadcasts } from "../traffic/broadcasts.ts";
import { Dice } from "../traffic/dice.ts";
import { Journal } from "../traffic/journal.ts";
import { judgeTraffic, Traffic } from "../traffic/traffic.ts";
import { DhtTraffic } from "./dht-traffic.ts";
import { judgingLogger } from "./judging-logger.ts";
import { populate } from "./topology.ts";

const T = 4000;
const OVERLAYS = ["onehop", "chord", "kademlia"];
const STORM_STEPS = 120;
/** Redials are up to 15 s apart, and each step of a chain may need one. */
const HEALING_MS = 60_000;
/** How long members keep a broadcast. One that was missed holds up those after it for that long. */
const KEEP_MS = 15_000;

/** One seeded history: a storm, healing, a calm, harmless trouble, a lasting cut, and leaving. Resolves with what went wrong. */
export async function playHistory(seed: number): Promise<{ faults: string[]; arrived: number }> {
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
  const { verdicts, dht, ports } = history;
  faults.push(...verdicts.flatMap((verdict) => verdict.faults), ...dht.faults);
  faults.push(...ports.faults.map((fault) => `ports: ${fault}`));
  return { faults, arrived: verdicts[0]?.counts.arrived ?? 0 };
}

class History {
  verdicts = [];
  readonly dht;
  readonly ports;
  readonly #simulation;
  readonly #dice;
  readonly #faults;
  readonly #journal = new Journal(T);
  /** By member: its latest run, and the traffic on that. */
  readonly #latest = new Map();
  /** The members that are away, or on their way back. */
  readonly #away = new Set();
  #troubleEndsAt = 0;

  constructor(simulation, faults) {
    this.#simulation = simulation;
    this.#faults = faults;
    this.#dice = new Dice(simulation.random);
    this.dht = new DhtTraffic(this.#dice, () => this.now());
    this.ports = new PortTraffic(simulation.random);
  }

  now() {
    return this.#simulation.now();
  }

  setUp(member) {
    const run = this.#journal.beginRun(member.name, member.id, this.now());
    const tell = (note) => this.#journal.add(run, { ...note, at: this.now() });
    const traffic = new Traffic({ node: member.node, dice: this.#dice, number: run.number, tell });
    this.#latest.set(member, { run, traffic });
    this.ports.setUp(member);
  }

  async play() {
    await this.#populate();
    await this.#storm();
    await this.#heal();
    await this.#calm();
    await this.#cutOff(await this.#outliveResets());
    await this.#leave();
  }

  get #present() {
    return this.#simulation.members.filter((member) => !this.#away.has(member));
  }

  #on(member) {
    return this.#latest.get(member).traffic;
  }

  /** The last member comes too late for a broadcast. */
  async #populate() {
    const simulation = this.#simulation;
    await populate(simulation, this.#dice, async () => {
      await this.#on(simulation.members[0]).broadcasts.send();
      await simulation.advance(T / 3);
    });
    await simulation.advance(this.#dice.pick([0, 300]));
  }

  async #storm() {
    const dice = this.#dice;
    for (let step = 0; step < STORM_STEPS; step++) {
      const members = this.#present;
      // Those that are leaving still use their links.
      const actors = this.#simulation.members.filter((member) => !this.#latest.get(member).run.wasKilled);
      const [traffic, { id }] = [this.#on(dice.pick(actors)), dice.pick(members)];
      traffic.links.act(id);
      if (dice.chance(0.25)) traffic.unreliableLinks.act(id);
      if (dice.chance(0.05)) void traffic.autoLinks.use(id, 10, 400);
      if (dice.chance(0.1)) void traffic.broadcasts.send();
      if (dice.chance(0.05)) void traffic.streams.use(id, 600);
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
    // Either two hosts lose each other, or the whole network splits in two.
    const isPair = dice.chance(0.2);
    const side = members.filter((member) => member === victim || (!isPair && dice.chance(0.3)));
    const others = simulation.members.filter((member) => !side.includes(member));
    const rest = isPair ? [dice.pick(others)] : others;
    const ms = dice.below(3 * T);
    const choice = dice.below(mayDepart && members.length > 1 ? 6 : 4);
    this.#journal.troubleBeganAt = Math.min(this.#journal.troubleBeganAt, simulation.now());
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
      this.#latest.get(member).run.wasKilled = true;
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
  }

  /** Nothing is wrong with the network, so traffic of every kind has to work. */
  async #calm() {
    const [simulation, dice] = [this.#simulation, this.#dice];
    const { members } = simulation;
    await this.dht.judge(members);
    this.ports.probe();
    const from = dice.pick(members);
    const to = dice.pick(members.filter((member) => member !== from));
    await simulation.run(Promise.all([this.#on(from).probe(to.id), simulation.advance(T / 2)]));
    this.ports.judgeProbes();
  }

  /** Any two members get a link, and resets and cuts shorter than T cost it nothing, nor a broadcast. Gives those links. */
  async #outliveResets() {
    const [simulation, dice] = [this.#simulation, this.#dice];
    const { members } = simulation;
    const opened = [1, 2, 3].map(() => {
      const from = dice.pick(members);
      const { links } = this.#on(from);
      return { from, links, end: links.open(dice.pick(members).id) };
    });
    await simulation.until(() => opened.every(({ end }) => end.isUp || end.error));
    for (const { from: victim } of opened) {
      const others = members.filter((member) => member !== victim);
      for (const { links, end } of [...opened, ...opened]) links.send(end, { mustArrive: true });
      void this.#on(dice.pick(members)).broadcasts.send(true);
      await simulation.advance(dice.below(10));
      const cutMs = dice.chance(0.6) ? 0 : 1 + dice.below(T - 1);
      if (cutMs === 0) simulation.reset(victim, others);
      else simulation.clock.after(cutMs, simulation.cut(victim, others).heal);
      await simulation.advance(cutMs + T / 2);
    }
    await Promise.all(opened.map(({ links, end }) => links.wait(end, "flush")));
    for (const { end } of opened) {
      if (end.error) this.#faults.push(`links: one did not outlive its path: ${end.error.message}`);
    }
    for (let ms = 0; ms < KEEP_MS && owedBroadcasts(this.#journal).length > 0; ms += 500) await simulation.advance(500);
    return opened;
  }

  /** A link over a cut that lasts fails by T + 2 s, whether it is busy or idle. */
  async #cutOff(opened) {
    const [simulation, dice] = [this.#simulation, this.#dice];
    const victim = opened[0].from;
    const doomed = opened.filter(({ from, end }) => !end.error && (from === victim) !== (end.remote === victim.id));
    const others = simulation.members.filter((member) => member !== victim);
    const { heal } = simulation.cut(victim, others, { oneWay: dice.chance(0.3) });
    for (const { links, end } of doomed) if (dice.chance(0.5)) links.send(end);
    await simulation.advance(T + 2000);
    for (const { end } of doomed) if (!end.error) this.#faults.push("links: one did not fail in time");
    heal();
  }

  async #leave() {
    const simulation = this.#simulation;
    await simulation.run(Promise.all(simulation.members.map(({ node }) => node.leave())), T + 2000);
    await simulation.advance(2100);
    this.verdicts = judgeTraffic(this.#journal);
    for (const { name, host } of simulation.members) {
      const left = Object.entries(host.pending()).filter(([, count]) => count > 0);
      if (left.length > 0) this.#faults.push(`${name} has left, and still holds ${left.join("; ")}`);
    }
  }
}
