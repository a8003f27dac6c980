import { setTimeout as sleep } from "node:timers/promises";
import { formatEndpoint } from "@ariba/core";
import { type LinkID, type LinkProperties, type Node, PING_SERVICE } from "@ariba/node";
import type { Command } from "commander";
import * as read from "../arguments.ts";
import { describeRoute, describeTime, labelsOf, membersOf } from "../members.ts";
import { CommandSession } from "../session.ts";
import { addCommand, type Flags } from "../settings.ts";
import type { Console, Terminal } from "../terminal.ts";

const INTERVAL_MS = 1000;

export function addPing(program: Command, console: Console): void {
  addCommand(
    program,
    "ping",
    "time round trips to a node, and say why its route is not direct",
    "ping alice --config node.json",
  )
    .argument("<NODE>", "a name or an id", read.node)
    .option("--count <N>", "how many, one a second", read.wholeNumber(1, 1e9), 4)
    .action((target: read.NamedNode, flags: Flags & { count: number }) =>
      CommandSession.run(console, flags, (session) => ping(session, target, flags.count)),
    );
}

async function ping(session: CommandSession, target: read.NamedNode, count: number): Promise<void> {
  const { node, terminal } = session;
  session.rememberName(target);
  await session.visit(target.id);
  const link = node.establishLink(target.id, PING_SERVICE);
  const once = (): Promise<number> => terminal.wait(target.label, roundTrip(node, link));
  const report = reporter(node, target, terminal);
  try {
    // The first would include the setting up of the link.
    await once();
    for (let sequence = 1; sequence <= count && !terminal.signal.aborted; sequence++) {
      report(sequence, await once(), node.getLinkProperties(link));
      if (sequence < count) await sleep(INTERVAL_MS, undefined, { signal: terminal.signal }).catch(() => {});
    }
  } catch (error) {
    node.abortLink(link);
    throw new Error(`No answer from ${target.label}. ${(error as Error).message}`);
  }
}

async function roundTrip(node: Node, link: LinkID): Promise<number> {
  const start = performance.now();
  node.sendMessage("", link);
  await node.flush(link);
  return performance.now() - start;
}

/** For people, each reason is shown once for each time that the route is relayed. */
function reporter(node: Node, target: read.NamedNode, terminal: Terminal) {
  const told = new Set<string>();
  return (sequence: number, rttMs: number, properties: LinkProperties): void => {
    const { direct, relays, underlay, remoteEndpoint, whyNotDirect } = properties;
    const endpoint = remoteEndpoint ? formatEndpoint(remoteEndpoint) : null;
    const route = { route: direct ? "direct" : "relayed", underlay: underlay ?? null, relays } as const;
    if (direct) told.clear();
    const news = whyNotDirect.filter((reason) => !told.has(reason) && told.add(reason));
    terminal.result(
      { sequence, node: target.id, rttMs, ...route, endpoint, whyNotDirect },
      `reply from ${target.label}: ${describeTime(rttMs)}, ${describeRoute(route, labelsOf(membersOf(node.inspect())))}`,
      ...news.map((reason) => `  not direct: ${reason}`),
    );
  };
}
