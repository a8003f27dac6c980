import { AribaError, type Endpoint, type Node, type NodeID } from "@ariba/node";
import { loadLazily } from "@ariba/node/system";
import type { Command } from "commander";
import * as read from "../arguments.ts";
import { labelOf } from "../members.ts";
import { CommandSession } from "../session.ts";
import { addCommand, type Flags } from "../settings.ts";
import { type Console, type Terminal, UsageError } from "../terminal.ts";

interface RunFlags extends Flags {
  readonly status?: Endpoint;
  readonly statusHost?: string[];
}

export function addRun(program: Command, console: Console): void {
  addCommand(program, "run", "run a bootstrap or relay node", "run --config node.json --status 127.0.0.1:8080")
    .option("--status <HOST:PORT>", "serve a status page, /metrics and /healthz there", read.tcpEndpoint)
    .option(
      "--status-host <NAME>",
      "another name under which that page may be asked for; repeatable",
      read.each(String),
    )
    .action((flags: RunFlags) => {
      if (flags.statusHost && !flags.status) throw new UsageError("--status-host needs --status HOST:PORT.");
      return CommandSession.run(console, flags, (session) => run(session, flags));
    });
}

async function run(session: CommandSession, flags: RunFlags): Promise<void> {
  const { node, terminal } = session;
  const spovnet = session.config.spovnet_name;
  const options = flags.status && { at: flags.status, hosts: flags.statusHost ?? [], spovnet };
  const status = options && (await (await loadStatusServer()).serveStatus(node, terminal, options));
  reportNeighbors(node, terminal);
  node.bind({
    onJoinCompleted: () => {
      const [id, name] = [node.getNodeId(), node.getNodeName() ?? null];
      const line = `running as ${name === null ? id : `${name} (${id})`} in the spovnet ${spovnet}`;
      const page = status ? [`status page at ${status.url}`] : [];
      session.announce({ event: "running", node: id, name, spovnet }, line, { status: status?.url ?? null }, ...page);
    },
  });
  await session.stay().finally(() => status?.close());
}

function loadStatusServer(): Promise<typeof import("../status/server.ts")> {
  return loadLazily(
    () => import("../status/server.ts"),
    (problem, cause) => new AribaError("ADDRESS_NOT_AVAILABLE", `Cannot serve the status page. ${problem}`, { cause }),
  );
}

function reportNeighbors(node: Node, terminal: Terminal): void {
  const report = (event: string) => (id: NodeID) => {
    const name = node.getNodeName(id) ?? null;
    if (node.isJoined()) terminal.result({ event, node: id, name }, `${labelOf({ node: id, name })} ${event}`);
  };
  node.bind({ onNodeJoin: report("joined"), onNodeLeave: report("left") });
}
