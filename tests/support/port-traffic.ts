import { Ports } from "@ariba/ports";

const FLOOD_BYTES = 40_000;

/**
 * Random use of ports by the runs of a simulation, and the judge of what came of it. A stream is the numbered messages
 * that one run sends to one port under one monitor; when that fires, the sender starts the next stream.
 */
export class PortTraffic {
  readonly faults: string[] = [];
  readonly counts = { delivered: 0, lostContacts: 0, spawned: 0 };
  readonly #random;
  readonly #runs = [];
  /** Every port id that was ever handed out. Once the port exists: its `run`, and whether it `isDead`. */
  readonly #ports = new Map();
  readonly #streams = [];
  readonly #probes = [];

  constructor(random) {
    this.#random = random;
  }

  /** Call it for each new node, before `connect`. */
  setUp(member) {
    const { node, id } = member;
    const ports = new Ports(node);
    const run = { id, ports, streams: new Map(), isLive: () => member.node === node && member.isRunning() };
    this.#runs.push(run);
    ports.define("sink", () => {
      this.counts.spawned++;
      this.#becomeSink(run, ports.self);
    });
    this.#becomeSink(run, ports.port());
  }

  /** One random act of a random live run. */
  act() {
    const run = this.#pick(this.#runs.filter(({ isLive }) => isLive()));
    if (!run) return;
    const port = this.#pick([...this.#ports.keys()].slice(-12));
    const choice = this.#random.fraction();
    if (choice < 0.04) this.#becomeSink(run, run.ports.port());
    else if (choice < 0.1) this.#send(run, this.#spawn(run), 1);
    else if (choice < 0.13) run.ports.kill(port, ...this.#pick([[], ["killed"]]));
    else if (choice < 0.14) this.#send(run, port, 8, new Uint8Array(FLOOD_BYTES));
    else this.#send(run, port, 1 + Math.floor(4 * this.#random.fraction()));
  }

  /** For a network that is whole: each live run spawns a port on another and sends to it, and the first kills its own. */
  probe() {
    const live = this.#runs.filter(({ isLive }) => isLive());
    for (const [index, run] of live.entries()) {
      const port = this.#spawn(run, live.at(index - 1));
      this.#send(run, port, 3);
      this.#probes.push({ stream: run.streams.get(port), isKilled: index === 0 });
      if (index === 0) run.ports.kill(port, "killed");
    }
  }

  /** Call it a while after `probe`. No loss is excused there. */
  judgeProbes() {
    if (this.#probes.length < 2) this.faults.push("too little was judged: no traffic that had to work");
    for (const { stream, isKilled } of this.#probes) {
      const { name, sent, received, reasons } = stream;
      if (received === sent && reasons.join() === (isKilled ? "killed" : "")) continue;
      this.faults.push(
        `${name}: on a whole network ${received} of ${sent} arrived, and the monitor heard [${reasons}]`,
      );
    }
  }

  /** Call it when the network has been whole and quiet for a while. */
  judge() {
    for (const { run, port, sent, received, reasons, runsAtFiring, name } of this.#streams) {
      const target = this.#ports.get(port);
      const isAlive = target.run?.isLive() && !target.isDead;
      if (reasons.length > 1) this.faults.push(`${name}: the monitor fired ${reasons.length} times`);
      // A spawn that was held up can reach a run that began after an earlier one had truly said that there is no such port.
      const predatesRun = this.#runs.indexOf(target.run) >= runsAtFiring;
      const fitsLivePort = ([why]) => why === "transport_error" || (why === "no_such_port" && predatesRun);
      if (isAlive && !reasons.every(fitsLivePort)) this.faults.push(`${name}: a live port was called dead`);
      if (reasons.length > 0 || !run.isLive()) continue;
      if (!isAlive) this.faults.push(`${name}: the port died, and the monitor did not fire`);
      else if (received < sent) this.faults.push(`${name}: ${sent - received} messages were lost in silence`);
    }
  }

  #pick(items) {
    return items[Math.floor(this.#random.fraction() * items.length)];
  }

  #spawn(run, target = this.#pick(this.#runs)) {
    const port = run.ports.spawn(target.id, "sink");
    if (this.#ports.has(port)) this.faults.push(`${port} was used twice`);
    this.#ports.set(port, {});
    return port;
  }

  #becomeSink(run, port) {
    if (this.#ports.get(port)?.run) this.faults.push(`${port} was used twice`);
    const state = { run, isDead: false };
    /** By sender. */
    const latestStream = new Map();
    this.#ports.set(port, state);
    run.ports.attach(port, () => Object.assign(state, { isDead: true }));
    run.ports.receive(port, (index, number) => {
      const stream = this.#streams[index];
      this.counts.delivered++;
      if (stream.port !== port) this.faults.push(`${stream.name}: a message reached a wrong port`);
      if (number !== stream.received++)
        this.faults.push(`${stream.name}: got ${number} as message ${stream.received - 1}`);
      if (index < latestStream.get(stream.run)) this.faults.push(`${stream.name}: a message came after a later one`);
      latestStream.set(stream.run, index);
    });
  }

  #send(run, port, count, ballast = null) {
    const stream = run.streams.get(port) ?? this.#startStream(run, port);
    for (let left = count; left > 0; left--) run.ports.send(port, stream.index, stream.sent++, ballast);
  }

  #startStream(run, port) {
    const index = this.#streams.length;
    const stream = { index, name: `stream ${index} to ${port}`, run, port, sent: 0, received: 0, reasons: [] };
    this.#streams.push(stream);
    run.streams.set(port, stream);
    run.ports.monitor(port, (...reason) => {
      stream.reasons.push(reason);
      Object.assign(stream, { runsAtFiring: this.#runs.length });
      run.streams.delete(port);
      if (reason[0] === "transport_error") this.counts.lostContacts++;
    });
    return stream;
  }
}
