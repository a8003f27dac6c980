import type { Command } from "commander";
import { describeRoute, describeTime, labelsOf, membersOf } from "../members.ts";
import { CommandSession } from "../session.ts";
import { addCommand, type Flags } from "../settings.ts";
import { type Console, table } from "../terminal.ts";

export function addPeers(program: Command, console: Console): void {
  addCommand(program, "peers", "list the members", "peers --spovnet demo --bootstrap 127.0.0.1:5000").action(
    (flags: Flags) => CommandSession.run(console, flags, peers),
  );
}

async function peers(session: CommandSession): Promise<void> {
  const { config, terminal } = session;
  await session.visit();
  const members = membersOf(session.node.inspect());
  const label = labelsOf(members);
  const rows = members.map((member) => [
    member.name ?? "-",
    member.node,
    describeRoute(member, label),
    describeTime(member.rttMs),
    member.endpoints.join(" ") || "private",
  ]);
  terminal.result(members, ...table([["NAME", "ID", "ROUTE", "RTT", "ENDPOINTS"], ...rows]));
  if (config.overlay !== "onehop") terminal.note(`On ${config.overlay} a node knows only some of the members.`);
}
