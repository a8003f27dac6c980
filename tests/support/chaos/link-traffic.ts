import { CountedStream, numbered } from "@ariba/testing";

const RANDOM_LINKS = 24;
/** The rest are for the links that `open` is asked for afterwards. */
const SERVICES = RANDOM_LINKS + 8;
const SIZES = [4, 100, 5000, 70_000];
/** What outages, restarts, dropped links and leaving lead to. */
const EXPECTED_ERRORS = /^(PEER_LOST|NODE_UNREACHABLE|LINK_CLOSED|TIMEOUT: This node left)/;
const ORDER_OF_CALLS = /^(Up (Message |Changed )*)?(Fail )?Down $/;

/** Random use of links, and the judge of what came of it. Each link has a service of its own, which pairs up its ends. */
export class LinkTraffic {
  readonly faults: string[] = [];
  readonly counts = { arrived: 0, lost: 0 };
  readonly #dice;
  readonly #runs = [];
  /** By service. The opener's comes first. */
  readonly #ends = [];
  readonly #waits = [];

  constructor(dice) {
    this.#dice = dice;
  }

  /** Call it for each new node, before `connect`. `hasCrashed` tells whether that node's host has since. */
  setUp({ node, id, name }, hasCrashed) {
    const run = { node, id, name, hasCrashed, ends: new Map() };
    this.#runs.push(run);
    for (let service = 0; service < SERVICES; service++) {
      const note = (call) => (link) => {
        const end = this.#endOf(run, service, link);
        if (call !== "Message" || end.calls.at(-1) !== call) end.calls.push(call);
        return end;
      };
      const listener = {
        onLinkUp: note("Up"),
        onLinkChanged: note("Changed"),
        onLinkDown: note("Down"),
        onLinkFail: (link, _, error) => Object.assign(note("Fail")(link), { error }),
        onMessage: (message, _, link) => note("Message")(link).stream.take(message.bytes()),
      };
      node.bind(listener, service);
    }
    this.#checkNeighborCalls(run);
  }

  open(from, to) {
    const run = this.#runs.find(({ node }) => node === from.node);
    const service = this.#ends.push([]) - 1;
    return this.#endOf(run, service, run.node.establishLink(to.id, service));
  }

  send(end) {
    const { node } = end.run;
    if (!node.isJoined() || node.getLinkProperties(end.link).state === "closing") return;
    for (let left = this.#dice.below(3); left >= 0; left--)
      node.sendMessage(numbered(end.sent++, this.#dice.pick(SIZES)), end.link);
  }

  flush(end) {
    const { sent } = end;
    this.#wait(
      end,
      end.run.node.flush(end.link).then(() => Object.assign(end, { flushed: Math.max(end.flushed, sent) })),
    );
  }

  act(members) {
    const dice = this.#dice;
    const end = dice.pick(this.#ends.flat().filter(({ run, calls }) => !run.hasCrashed() && !calls.includes("Down")));
    const from = dice.pick(members.filter(({ node }) => node.isJoined()));
    if ((!end || dice.chance(0.15)) && from && this.#ends.length < RANDOM_LINKS) this.open(from, dice.pick(members));
    if (!end) return;
    const { node } = end.run;
    const choice = dice.below(20);
    if (choice < 12) this.send(end);
    else if (choice < 15) this.flush(end);
    else if (choice < 16) node.pauseLink(end.link);
    else if (choice < 19) node.resumeLink(end.link);
    else this.#wait(end, node.dropLink(end.link));
  }

  /** How many of its messages have reached the other end. */
  arrivedOf(end): number {
    const [opener, ...acceptors] = this.#ends[end.service];
    // A link that is not up yet may be offered again on a new connection, but only one offer carries messages.
    const used = acceptors.find(({ stream }) => stream.count > 0) ?? acceptors.at(-1);
    return (end === opener ? used : end === used ? opener : undefined)?.stream.count ?? 0;
  }

  /** Call it when every node has left or crashed. */
  judge() {
    for (const end of this.#ends.flat()) {
      const fault = (what) => this.faults.push(`link ${end.service} at ${end.run.name}: ${what}`);
      const arrived = this.arrivedOf(end);
      const calls = end.calls.map((call) => `${call} `).join("");
      for (const what of end.stream.faults) fault(what);
      if (arrived < end.flushed) fault(`${end.flushed} messages were confirmed, but ${arrived} arrived`);
      if (end.run.hasCrashed()) continue;
      if (!ORDER_OF_CALLS.test(calls)) fault(`its listener heard ${calls}`);
      const failure = end.error && `${end.error.code}: ${end.error.message}`;
      if (failure && !EXPECTED_ERRORS.test(failure)) fault(`it failed with ${failure}`);
      if (arrived < end.sent - (end.error?.unconfirmed ?? 0))
        fault(`messages were lost in silence: ${arrived} of ${end.sent} arrived`);
      this.counts.arrived += arrived;
      this.counts.lost += end.sent - arrived;
    }
    for (const { end, isSettled } of this.#waits) {
      if (!isSettled && !end.run.hasCrashed()) this.faults.push(`link ${end.service}: a promise never settled`);
    }
  }

  #endOf(run, service, link) {
    if (!run.ends.has(link)) {
      const end = { run, service, link, calls: [], stream: new CountedStream(), sent: 0, flushed: 0, error: undefined };
      run.ends.set(link, end);
      this.#ends[service].push(end);
    }
    return run.ends.get(link);
  }

  #wait(end, promise) {
    const wait = { end, isSettled: false };
    const settle = () => Object.assign(wait, { isSettled: true });
    this.#waits.push(wait);
    promise.then(settle, settle);
  }

  #checkNeighborCalls({ node, name }) {
    const present = new Set();
    const fault = (what) => this.faults.push(`${name}: ${what}`);
    node.bind({
      onNodeJoin: (other) => (present.has(other) ? fault("onNodeJoin came twice in a row") : present.add(other)),
      onNodeLeave: (other) => present.delete(other) || fault("onNodeLeave came for no neighbour"),
      onLeaveCompleted: () => present.size > 0 && fault("it left, and neighbours stayed"),
    });
  }
}
