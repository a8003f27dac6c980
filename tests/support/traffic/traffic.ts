// The five kinds of traffic that chaos and the soak share. Each file here has one kind: what is done, and its judge.
import { Actor } from "./actor.ts";
import { AutoLinkTraffic, judgeAutoLinks } from "./auto-links.ts";
import { BroadcastTraffic, judgeBroadcasts } from "./broadcasts.ts";
import { Verdict } from "./journal.ts";
import { judgeLinks, judgeUnreliableLinks, LinkTraffic, RELIABLE, UNRELIABLE } from "./links.ts";
import { judgeStreams, StreamTraffic } from "./streams.ts";

/** All kinds on one run of a node. */
export class Traffic {
  readonly actor;
  readonly links;
  readonly unreliableLinks;
  readonly autoLinks;
  readonly broadcasts;
  readonly streams;

  /** Takes what an `Actor` does. */
  constructor(options) {
    this.actor = new Actor(options);
    watchMembers(this.actor);
    this.links = new LinkTraffic(this.actor, RELIABLE);
    this.unreliableLinks = new LinkTraffic(this.actor, UNRELIABLE);
    this.autoLinks = new AutoLinkTraffic(this.actor);
    this.broadcasts = new BroadcastTraffic(this.actor);
    this.streams = new StreamTraffic(this.actor);
  }

  /** For a network that is whole: traffic of each kind that has to work. */
  async probe(to) {
    const kinds = [this.links, this.unreliableLinks, this.autoLinks, this.broadcasts, this.streams];
    await Promise.all(kinds.map((kind) => kind.probe(to)));
  }
}

function watchMembers(actor) {
  const present = new Set();
  const fault = (what) => actor.note("members", "fault", { what });
  actor.node.bind({
    onJoinCompleted: () => actor.note("members", "joined"),
    onNodeJoin: (other) => (present.has(other) ? fault("onNodeJoin came twice in a row") : present.add(other)),
    onNodeLeave: (other) => present.delete(other) || fault("onNodeLeave came for no neighbour"),
    onLeaveCompleted: () => present.size > 0 && fault("it left, and neighbours stayed"),
  });
}

/** Call it when every node has left or was killed. `expectedErrors` are what the trouble may have led to. */
export function judgeTraffic(journal, expectedErrors?: RegExp[]): Verdict[] {
  const judges = [judgeLinks, judgeUnreliableLinks, judgeAutoLinks, judgeBroadcasts, judgeStreams];
  const verdicts = judges.map((judge) => judge(journal, expectedErrors));
  for (const verdict of verdicts)
    verdict.require("traffic that had to work", verdict.notes.filter(({ mustArrive }) => mustArrive).length);
  return [...verdicts, new Verdict(journal, "members")];
}
