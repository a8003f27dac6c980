// `expose` and `forward`: each takes connections on one side, and splices them to the other side.

import { connect, createServer, isIP, type LookupFunction, type Socket } from "node:net";
import type { Config, Endpoint, LinkStream, Node, ServiceID } from "@ariba/node";
import { systemNetwork } from "@ariba/transport/system";
import type { Command } from "commander";
import * as read from "../arguments.ts";
import { hostAndPort, listen } from "../listen.ts";
import { CommandSession } from "../session.ts";
import { addCommand, type Flags } from "../settings.ts";
import { type Console, UsageError } from "../terminal.ts";

interface ExposeFlags extends Flags {
  readonly allow?: read.NamedNode[];
}

/** Starts to carry one TCP connection on a stream. `what` names it in warnings. */
type Carry = (socket: Socket, stream: LinkStream, what: string) => void;

const LOOPBACK = "127.0.0.1";
const NOTHING = new Uint8Array();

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
    .action((service: ServiceID, to: Endpoint, flags: ExposeFlags) => {
      if (to.port === 0) throw new UsageError("The port of the service to expose cannot be 0.");
      return withTunnels(console, flags, (session, carry) => expose(session, carry, service, to, flags));
    });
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
      withTunnels(console, flags, (session, carry) => forward(session, carry, port, to, service)),
    );
}

async function expose(session: CommandSession, carry: Carry, service: ServiceID, to: Endpoint, { allow }: ExposeFlags) {
  const { node, config, terminal } = session;
  const allowed = allow && new Set(allow.map(({ id }) => id));
  const target = hostAndPort(to.addr, to.port);
  const advice = adviceOnAccess(config, allow);
  if (advice) terminal.note(advice);
  node.acceptStreams(service, (stream, remote) => {
    const from = node.getNodeName(stream.link) ?? remote;
    if (allowed?.has(remote) ?? true) return carry(dial(to), stream, `from ${from}`);
    terminal.note(`refused ${from}, which no --allow names`);
    stream.on("error", () => {});
    node.abortLink(stream.link, "this node is not allowed to use the service");
  });
  await session.stay(() => {
    const [id, name] = [node.getNodeId(), node.getNodeName() ?? null];
    const line = `exposing ${target} as service ${service} of ${name ?? id}`;
    session.announce({ event: "exposing", node: id, name, service, target }, line);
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

/** Looks a host name up as a node does, so that a silent name server cannot delay the exit. */
function dial({ addr, port }: Endpoint): Socket {
  const closed = new AbortController();
  const withFamily = (address: string) => ({ address, family: isIP(address) });
  const lookup: LookupFunction = (name, _, callback) => {
    systemNetwork.lookup(name, closed.signal).then(
      (found) => callback(null, found.map(withFamily)),
      (error: Error) => callback(new Error(`${name} does not resolve: ${error.message}`), []),
    );
  };
  return connect({ host: addr, port, allowHalfOpen: true, autoSelectFamily: true, lookup }).once("close", () =>
    closed.abort(),
  );
}

async function forward(session: CommandSession, carry: Carry, port: number, to: read.NamedNode, service: ServiceID) {
  const { node, config, terminal } = session;
  session.rememberName(to);
  const { direct, srv, broadcast, mdns, cache_file } = config.bootstrap;
  if (direct.length + srv.length === 0 && !(broadcast || mdns || cache_file)) {
    terminal.note("warning: no --bootstrap names a member, so this works only once one dials this node.");
  }
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    if (node.isJoined() || node.getState() === "connecting")
      carry(socket, node.openStream(to.id, service), `to ${to.label}`);
    else socket.on("error", () => {}).resetAndDestroy();
  });
  const warn = ({ message }: Error): void => terminal.note(`warning: ${message}`);
  const local = hostAndPort(LOOPBACK, await listen(server, LOOPBACK, port, warn));
  const line = `forwarding ${local} to service ${service} of ${to.label}`;
  await session
    .stay(() => session.announce({ event: "forwarding", local, node: to.id, service }, line))
    .finally(() => server.close());
}

/** Runs a command that carries TCP connections. Those that are open when it stops are cut, so both sides see a failure. */
function withTunnels(console: Console, flags: Flags, work: (session: CommandSession, carry: Carry) => Promise<void>) {
  return CommandSession.run(console, flags, (session) => {
    const { node, terminal } = session;
    const open = new Map<Socket, LinkStream>();
    const carry: Carry = (socket, stream, what) => {
      open.set(socket, stream);
      socket.once("close", () => open.delete(socket));
      splice(node, socket, stream, (why) => {
        if (!terminal.signal.aborted) terminal.note(`a connection ${what} failed: ${why}`);
      });
    };
    return work(session, carry).finally(() => {
      for (const [socket, stream] of open) {
        node.abortLink(stream.link, "its tunnel was stopped");
        reset(socket);
      }
    });
  });
}

/**
 * Joins a half-open TCP socket and a stream. Either end passes on as an end, and a failure as a failure: a download
 * that is cut short must not look complete.
 */
function splice(node: Node, socket: Socket, stream: LinkStream, onFailure: (why: string) => void): void {
  let hasFailed = false;
  const fail = (why: string): void => {
    if (hasFailed) return;
    hasFailed = true;
    onFailure(why);
    node.abortLink(stream.link, why);
    reset(socket);
  };
  stream.on("error", ({ message }) => fail(message));
  socket.on("error", ({ message }) => fail(`its TCP connection failed: ${message}`));
  // Node reports a reset that waits behind the last data as an end. Only a write brings it to light.
  socket.once("end", () => {
    if (socket.writable) socket.write(NOTHING, (error) => error || stream.end());
    else stream.end();
  });
  socket.setNoDelay().pipe(stream, { end: false }).pipe(socket);
}

/** Closes `socket` so that its other end sees a failure. */
export function reset(socket: Socket): void {
  const isShuttingDown = socket.writableEnded && socket.writableLength === 0 && !socket.writableFinished;
  if (socket.connecting || socket.destroyed) socket.destroy();
  // In that moment a reset fails, and Node then never closes the socket, which keeps the process alive.
  else if (isShuttingDown) socket.once("finish", () => reset(socket));
  else socket.resetAndDestroy();
}
