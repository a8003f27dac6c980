import { connect, createServer, isIP, type LookupFunction, type Socket } from "node:net";
import type { Config, Endpoint, LinkStream, Node, ServiceID } from "@ariba/node";
import { systemNetwork } from "@ariba/transport/system";
import type { Command } from "commander";
import * as read from "../arguments.ts";
import { hostAndPort, listen } from "../listen.ts";
import { Session } from "../session.ts";
import { addCommand, type Flags, readConfig, terminalFor } from "../settings.ts";
import { reset, splice } from "../splice.ts";
import { type Console, type Terminal, UsageError } from "../terminal.ts";

interface ExposeFlags extends Flags {
  readonly allow?: read.NamedNode[];
}

const LOOPBACK = "127.0.0.1";

export function addTunnels(program: Command, console: Console): void {
  addCommand(
    program,
    "expose",
    "offer a TCP service to the spovnet",
    "expose 80 127.0.0.1:8000 --config web.json --allow alice",
  )
    .argument("<SERVICE>", "a number, under which members ask for it", read.service)
    .argument("<HOST:PORT>", "where it listens", read.tcpEndpoint)
    .option("--allow <NODE>", "let only this node in; repeatable", read.each(read.node))
    .action((service: ServiceID, to: Endpoint, flags: ExposeFlags) =>
      expose(service, to, flags, terminalFor(console, flags)),
    );
  addCommand(
    program,
    "forward",
    "carry a local port to a service that a node exposes",
    "forward 8080 web 80 --config node.json",
  )
    .argument("<LOCAL_PORT>", `on ${LOOPBACK}; 0 takes a free one`, read.wholeNumber(0, 65535))
    .argument("<NODE>", "a name or an id", read.node)
    .argument("<SERVICE>", "the number that it is exposed under", read.service)
    .action((port: number, to: read.NamedNode, service: ServiceID, flags: Flags) =>
      forward(port, to, service, flags, terminalFor(console, flags)),
    );
}

async function expose(service: ServiceID, to: Endpoint, flags: ExposeFlags, terminal: Terminal): Promise<void> {
  if (to.port === 0) throw new UsageError("The port of the service to expose cannot be 0.");
  const config = await readConfig(flags, terminal);
  const allowed = flags.allow && new Set(flags.allow.map(({ id }) => id));
  const target = hostAndPort(to.addr, to.port);
  const advice = adviceOnAccess(config, flags.allow);
  if (advice) terminal.note(advice);
  await withTunnels(terminal, async (session, carry) => {
    const { node } = session;
    node.acceptStreams(service, (stream, remote) => {
      const from = node.getNodeName(stream.link) ?? remote;
      if (allowed?.has(remote) ?? true) return carry(dial(to), stream, `from ${from}`);
      terminal.note(`refused ${from}, which no --allow names`);
      stream.on("error", () => {});
      node.abortLink(stream.link, "this node is not allowed to use the service");
    });
    await session.stay(config, () => {
      const [id, name] = [node.getNodeId(), node.getNodeName() ?? null];
      const { endpoints, lines } = session.listening();
      terminal.result(
        { event: "exposing", node: id, name, service, target, endpoints },
        `exposing ${target} as service ${service} of ${name ?? id}`,
        ...lines,
      );
    });
  });
}

/** Looks a host name up as a node does, so that a silent name server cannot delay the exit. */
function dial({ addr, port }: Endpoint): Socket {
  const closed = new AbortController();
  const lookup: LookupFunction = (name, _, callback) => {
    systemNetwork.lookup(name, closed.signal).then(
      (found) =>
        callback(
          null,
          found.map((address) => ({ address, family: isIP(address) })),
        ),
      (error: Error) => callback(new Error(`${name} does not resolve: ${error.message}`), []),
    );
  };
  return connect({ host: addr, port, allowHalfOpen: true, autoSelectFamily: true, lookup }).once("close", () =>
    closed.abort(),
  );
}

async function forward(
  port: number,
  to: read.NamedNode,
  service: ServiceID,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const config = await readConfig(flags, terminal);
  await withTunnels(terminal, async (session, carry) => {
    const { node } = session;
    session.address(to);
    const { direct, srv, broadcast, mdns, cache_file } = config.bootstrap;
    if (direct.length + srv.length === 0 && !(broadcast || mdns || cache_file)) {
      terminal.note("warning: no --bootstrap names a member, so this works only once one dials this node.");
    }
    const server = createServer({ allowHalfOpen: true }, (socket) => {
      if (node.isJoined() || node.getState() === "connecting")
        carry(socket, node.openStream(to.id, service), `to ${to.label}`);
      else socket.on("error", () => {}).resetAndDestroy();
    });
    const local = hostAndPort(
      LOOPBACK,
      await listen(server, LOOPBACK, port, ({ message }) => terminal.note(`warning: ${message}`)),
    );
    try {
      await session.stay(config, () => {
        const { endpoints, lines } = session.listening();
        terminal.result(
          { event: "forwarding", local, node: to.id, service, endpoints },
          `forwarding ${local} to service ${service} of ${to.label}`,
          ...lines,
        );
      });
    } finally {
      server.close();
    }
  });
}

type Carry = (socket: Socket, stream: LinkStream, what: string) => void;

/** Connections that are open when the command stops are cut, so that both sides see a failure. */
function withTunnels(terminal: Terminal, work: (session: Session, carry: Carry) => Promise<void>): Promise<void> {
  const open = new Map<Socket, LinkStream>();
  const cut = (node: Node): void => {
    for (const [socket, stream] of open) {
      node.abortLink(stream.link, "its tunnel was stopped");
      reset(socket);
    }
  };
  return Session.run(terminal, (session) => {
    const carry: Carry = (socket, stream, what) => {
      open.set(socket, stream);
      socket.once("close", () => open.delete(socket));
      splice(
        session.node,
        socket,
        stream,
        (why) => terminal.signal.aborted || terminal.note(`a connection ${what} failed: ${why}`),
      );
    };
    return work(session, carry).finally(() => cut(session.node));
  });
}

/** Says who can reach the service, given what a name proves in this spovnet. */
function adviceOnAccess(config: Config, allow: readonly read.NamedNode[] | undefined): string | undefined {
  const hasSecret = Boolean(config.secret ?? config.secret_file);
  if (config.certificates) {
    return (
      allow &&
      "note: with certificates, a name proves that the authority issued it, so nobody else can pose as an allowed node."
    );
  }
  if (!allow) {
    return hasSecret
      ? undefined
      : "warning: this spovnet is open, so anyone who can reach a member and knows its name can reach the service. Set a secret, or use certificates.";
  }
  const proof = hasSecret
    ? "with a secret, a name proves only that a member claims it: any holder of the secret can pose as a named node"
    : "this spovnet is open, so a name proves nothing: anyone can pose as a named node and reach the service";
  return `warning: ${proof}. Only the id of an unnamed node (--key-file) proves itself; certificates make names do so.`;
}
