import { Node } from "ariba";
import { now } from "../lab/calls.ts";

const WORKER = new URL("worker.ts", import.meta.url);

/** A name on a host of the soak, with one process after another. */
export class Member {
  readonly name;
  readonly host;
  /** While it is killed, frozen or cut off. */
  isInTrouble = false;
  readonly #config;
  readonly #names;
  readonly #journal;
  #run;
  #worker;

  constructor(host, config, names, journal) {
    this.name = config.node_name;
    this.host = host;
    this.#config = config;
    this.#names = names;
    this.#journal = journal;
  }

  async start() {
    this.#worker = await this.host.drive(WORKER, { ARIBA_LOG: "error" });
    this.#run = this.#journal.beginRun(this.name, new Node().generateNodeId(this.name), now());
    await this.#worker.call("start", this.#config, this.#names, this.#run.number);
  }

  /** Calls a method of its `Workload`. */
  call(method, ...args) {
    return this.#worker.call("work", method, ...args);
  }

  weigh() {
    return this.#worker.call("weigh");
  }

  /** Passes on what the process has said so far. It logs only errors, and there should be none. */
  report() {
    const { notices, program } = this.#worker;
    for (const notice of notices.splice(0)) this.#journal.add(this.#run, notice);
    for (const line of program.log.splice(0)) this.#fault(line);
  }

  freeze(ms) {
    return this.#worker.program.freeze(ms);
  }

  async kill() {
    this.#run.wasKilled = true;
    await this.#worker.program.kill();
    this.report();
  }

  /** Resolves when the process has ended by itself. */
  async leave() {
    const { program } = this.#worker;
    await this.#worker.call("leave");
    program.stdin.end();
    const status = await program.ended;
    this.report();
    if (status !== 0) this.#fault(`its process ended with ${status}`);
  }

  #fault(what) {
    this.#journal.add(this.#run, { kind: "members", event: "fault", what, at: now() });
  }
}
