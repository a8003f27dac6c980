import { createServer } from "node:http";
import { isWildcardAddress, scopeOf } from "@ariba/core";
import type { Endpoint, Node } from "@ariba/node";
import { hostAndPort, listen } from "../listen.ts";
import type { Terminal } from "../terminal.ts";
import { createHandler } from "./handler.ts";

const KEPT_PROBLEMS = 20;
const MAX_CONNECTIONS = 256;
const IDLE_MS = 30_000;

/** Serves the status of the command's node until `close`. `hosts` are names for it besides the server's own. */
export async function serveStatus(
  node: Node,
  terminal: Terminal,
  { at, hosts }: { at: Endpoint; hosts: readonly string[] },
): Promise<{ url: string; close(): void }> {
  const kept: { number: number; at: number; text: string }[] = [];
  let count = 0;
  terminal.onTrouble = (text) => {
    if (kept.push({ number: ++count, at: performance.now(), text }) > KEPT_PROBLEMS) kept.shift();
  };
  const problems = () => ({
    latest: kept.map(({ at, ...rest }) => ({ ...rest, agoMs: performance.now() - at })),
    count,
  });
  const server = createServer(
    createHandler(node, { hosts: [at.addr, ...hosts] }, { hostsFlag: "--status-host", problems }),
  );
  server.maxConnections = MAX_CONNECTIONS;
  server.setTimeout(IDLE_MS);
  const port = await listen(server, at.addr, at.port, (err) => node.logger.warn({ err }, "the status page failed"));
  if (at.addr !== "localhost" && (isWildcardAddress(at.addr) || scopeOf(at.addr) !== "host")) {
    terminal.note(
      "warning: the status page has no login, so anyone who can reach it sees the members and their addresses.",
    );
  }
  const close = (): void => {
    server.close();
    server.closeAllConnections();
  };
  return { url: `http://${hostAndPort(isWildcardAddress(at.addr) ? "localhost" : at.addr, port)}/`, close };
}
