const WORKER = new URL("worker.ts", import.meta.url);

/** A name on a host of the soak, with one process after another. */
export class Member {
  readonly name;
  readonly host;
  /** While it is killed, frozen or cut off. */
  isInTrouble = false;
  readonly #config;
  readonly #names;
  readonly #judge;
  #run;

  constructor(host, config, names, judge) {
    this.name = config.node_name;
    this.host = host;
    this.#config = config;
    this.#names = names;
    this.#judge = judge;
  }

  async start() {
    const worker = await this.host.drive(WORKER, { ARIBA_LOG: "error" });
    this.#run = { name: this.name, worker, wasKilled: false };
    await worker.call("start", this.#config, this.#names);
  }

  call(method, ...args) {
    return this.#run.worker.call(method, ...args);
  }

  /** Passes on what the process has said so far. It logs only errors, and there should be none. */
  report() {
    const { notices, program } = this.#run.worker;
    for (const notice of notices.splice(0)) this.#judge.hear(this.#run, notice);
    for (const fault of program.log.splice(0)) this.#judge.hear(this.#run, { fault });
  }

  freeze(ms) {
    return this.#run.worker.program.freeze(ms);
  }

  async kill() {
    this.#run.wasKilled = true;
    await this.#run.worker.program.kill();
    this.report();
  }

  /** Resolves when the process has ended by itself. */
  async leave() {
    const { program } = this.#run.worker;
    await this.call("leave");
    program.stdin.end();
    const status = await program.ended;
    this.report();
    if (status !== 0) this.#judge.hear(this.#run, { fault: `its process ended with ${status}` });
  }
}
