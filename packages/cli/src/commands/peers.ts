import type { Command } from "commander";
import { describeRoute, describeTime, labelsOf, membersOf } from "../members.ts";
import { Session } from "../session.ts";
import { addCommand, type Flags, readConfig, terminalFor } from "../settings.ts";
import { type Console, type Terminal, table } from "../terminal.ts";

export function addPeers(program: Command, console: Console): void {
  addCommand(program, "peers", "list the members", "peers --spovnet demo --bootstrap 127.0.0.1:5000").action(
    (flags: Flags) => peers(flags, terminalFor(console, flags)),
  );
}

async function peers(flags: Flags, terminal: Terminal): Promise<void> {
  const config = await readConfig(flags, terminal);
  await Session.run(terminal, async (session) => {
    await session.visit(config, flags);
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
  });
}
