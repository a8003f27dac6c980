import { MAX_DELAY_MS, quote, tryOr } from "@ariba/core";
import { PortID, type Ports } from "@ariba/ports";
import type { Command } from "commander";
import * as read from "../arguments.ts";
import { CommandSession } from "../session.ts";
import { addCommand, type Flags } from "../settings.ts";
import type { Console, Terminal } from "../terminal.ts";

interface Target {
  /** A port, or the node that knows the `registered` name. */
  readonly port: PortID;
  readonly registered?: string;
  readonly label: string;
  /** The node's name, unless the user gave an id. */
  readonly name?: string | undefined;
}

type PortCommand = (ports: Ports, port: PortID, terminal: Terminal) => Promise<void>;

const PORT = "a port id, NAME@NODE for a registered name, or NODE for the node port";
const VALUES = "each is JSON if it can be read as that, and otherwise text";
const FAILURES: readonly unknown[] = ["die", "transport_error", "no_such_port"];

const readTarget = read.reader((label): Target => {
  if (PortID.is(label.trim())) return { port: PortID.parse(label), label };
  const at = label.indexOf("@");
  const { id, name } = read.node(label.slice(at + 1));
  return { port: PortID(id), name, ...(at > 0 && { registered: label.slice(0, at) }), label };
});

export function addPorts(program: Command, console: Console): void {
  const withPort = (target: Target, flags: Flags, work: PortCommand): Promise<void> =>
    CommandSession.run(console, flags, async (session) => {
      const { terminal } = session;
      session.rememberName(target);
      await session.visit(target.port);
      try {
        await work(session.ports, await find(session.ports, target, terminal), terminal);
      } finally {
        // All that mattered has been answered, so `leave` need not wait for a node that is silent.
        for (const { link } of session.node.inspect().links) if (terminal.signal.aborted) session.node.abortLink(link);
      }
    });

  addCommand(program, "send", "send a message to a port", "send counter@alice add 5 --config node.json")
    .argument("<PORT>", PORT, readTarget)
    .argument("[VALUE...]", VALUES)
    .action((target: Target, words: string[], flags: Flags) =>
      withPort(target, flags, async (ports, port, terminal) => {
        await terminal.wait(target.label, send(ports, port, words.map(readValue)));
        terminal.result({ delivered: true, port });
      }),
    );

  addCommand(
    program,
    "call",
    "send a message with a reply port, and print the reply",
    "call counter@alice get --config node.json",
  )
    .argument("<PORT>", PORT, readTarget)
    .argument("[VALUE...]", VALUES)
    .option(
      "--timeout <SECONDS>",
      "how long to wait for the reply",
      read.wholeNumber(1, Math.floor(MAX_DELAY_MS / 1000)),
      30,
    )
    .action((target: Target, words: string[], flags: Flags & { timeout: number }) =>
      withPort(target, flags, async (ports, port, terminal) => {
        const call = ports.call(port, words.map(readValue), { timeoutMs: 1000 * flags.timeout });
        const reply = await terminal.wait(`the reply of ${target.label}`, call);
        terminal.result(plainValue(reply), showValues(reply));
      }),
    );

  addCommand(
    program,
    "monitor",
    "wait for a port to die, and print the reason",
    "monitor counter@alice --config node.json",
  )
    .argument("<PORT>", PORT, readTarget)
    .action((target: Target, flags: Flags) =>
      withPort(target, flags, async (ports, port, terminal) => {
        const died = new Promise<unknown[]>((resolve) => ports.monitor(port, (...reason) => resolve(reason)));
        const isSet = ports.flush(port).then(
          () => terminal.note(`monitoring ${port}`),
          () => {},
        );
        await terminal.wait(target.label, isSet).catch(() => {});
        const reason = await terminal.unlessStopped(died);
        if (!reason) throw new Error("Stopped before the port had ended.");
        terminal.result(plainValue(reason), showValues(reason) || "a normal end");
        if (reason.length > 0) throw new Error("The port did not end normally.");
      }),
    );
}

async function find(ports: Ports, { port, registered, label }: Target, terminal: Terminal): Promise<PortID> {
  if (registered === undefined) return port;
  const found = await terminal.wait(label, ports.lookup(port, registered));
  if (found) return found;
  throw new Error(`No port is registered as ${quote(registered)} on that node.`);
}

/** The node port's answer comes behind the notice that the port was gone, or that the message killed it. */
async function send(ports: Ports, port: PortID, message: unknown[]): Promise<void> {
  let reason: unknown[] = [];
  const monitor = ports.monitor(port, (...values) => (reason = values));
  ports.send(port, ...message);
  await ports.call(ports.nodeOf(port), ["time"]).finally(monitor.cancel);
  if (FAILURES.includes(reason[0])) throw new Error(`The port did not take the message: ${showValues(reason)}`);
}

// Converting between the values of port messages and the JSON that a shell passes and reads.

/** A word is JSON if it can be read as that, and otherwise text. */
function readValue(word: string): unknown {
  if (/^-?[1-9]\d*$/.test(word) && !Number.isSafeInteger(Number(word))) return BigInt(word);
  return tryOr(() => JSON.parse(word), word);
}

/** JSON has no bigint, binary, Map or Set. They become digits, base64, a list of pairs and a list. */
function plainValue(value: unknown): unknown {
  if (typeof value === "bigint") return value.toString();
  if (typeof value !== "object" || value === null || value instanceof Date) return value ?? null;
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) return [...value].map(plainValue);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plainValue(item)]));
}

/** For people: words as `readValue` would read them back. */
function showValues(values: readonly unknown[]): string {
  const show = (value: unknown): string =>
    typeof value === "string" && /^\S+$/.test(value) && readValue(value) === value ? value : JSON.stringify(value);
  return values.map((value) => (typeof value === "bigint" ? value.toString() : show(plainValue(value)))).join(" ");
}
