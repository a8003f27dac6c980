import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { isIP } from "node:net";
import { canonicalAddress, isWildcardAddress, messageOf, scopeOf } from "@ariba/core";
import type { Endpoint, Node } from "@ariba/node";
import { hostAndPort, listen } from "../listen.ts";
import type { Terminal } from "../terminal.ts";
import { SCRIPT, STYLE } from "./assets.ts";
import { drawMetrics, METRICS_TYPE } from "./metrics.ts";
import { drawContent, drawPage, type Snapshot } from "./page.ts";

interface StatusOptions {
  readonly at: Endpoint;
  /** Names that a request may give as its host, besides the server's own. */
  readonly hosts: readonly string[];
  readonly spovnet: string;
}

type Answer = readonly [status: number, type: string, body: string];

const [HTML, TEXT] = ["text/html; charset=utf-8", "text/plain; charset=utf-8"];
const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};
const KEPT_PROBLEMS = 20;
const MAX_CONNECTIONS = 256;
const IDLE_MS = 30_000;

/** Serves the status of `node`, read-only, until `close`. */
export async function serveStatus(
  node: Node,
  terminal: Terminal,
  options: StatusOptions,
): Promise<{ url: string; close(): void }> {
  const { at, spovnet } = options;
  const problems: { at: number; cause: string }[] = [];
  let problemCount = 0;
  terminal.onTrouble = (cause) => {
    problemCount++;
    if (problems.push({ at: performance.now(), cause }) > KEPT_PROBLEMS) problems.shift();
  };
  const snapshot = (): Snapshot => {
    const logged = problems.map(({ at, cause }) => ({ agoMs: performance.now() - at, what: "warning", cause }));
    return { spovnet, inspection: node.inspect(), logged };
  };
  const routes = new Map<string, () => Answer | Promise<Answer>>([
    ["/", () => [200, HTML, drawPage(snapshot()).text]],
    ["/content", () => [200, HTML, drawContent(snapshot()).text]],
    ["/live.js", () => [200, "text/javascript; charset=utf-8", SCRIPT]],
    ["/style.css", () => [200, "text/css; charset=utf-8", STYLE]],
    ["/metrics", async () => [200, METRICS_TYPE, await drawMetrics(snapshot(), problemCount)]],
    ["/healthz", () => (node.isJoined() ? [200, TEXT, "ok\n"] : [503, TEXT, `${node.getState()}\n`])],
  ]);
  const names = new Set(["localhost", at.addr, ...options.hosts].map(hostOf));

  async function answer(request: IncomingMessage): Promise<Answer> {
    if (!isOwnHost(request, names))
      return [403, TEXT, "This page is not served under that host name. --status-host adds one.\n"];
    if (request.method !== "GET" && request.method !== "HEAD") return [405, TEXT, "This page is read-only.\n"];
    return routes.get((request.url ?? "").split("?")[0] as string)?.() ?? [404, TEXT, "There is no such page.\n"];
  }

  const server = createServer(async (request, response) => {
    send(response, await answer(request).catch((error: unknown): Answer => [500, TEXT, `${messageOf(error)}\n`]));
  });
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

function send(response: ServerResponse, [status, type, body]: Answer): void {
  response
    .writeHead(status, { ...HEADERS, "content-type": type, ...(status === 405 && { allow: "GET, HEAD" }) })
    .end(body);
}

/** Without its port, which a proxy or a container may have changed. */
function hostOf(authority: string): string {
  const host = isIP(authority)
    ? authority
    : (/^\[(.*)\](?::\d+)?$/.exec(authority)?.[1] ?? authority.replace(/:\d+$/, ""));
  return canonicalAddress(host.toLowerCase());
}

/** A foreign name would let another site read the page, by pointing that name here. */
function isOwnHost({ headers, socket }: IncomingMessage, names: ReadonlySet<string>): boolean {
  const host = hostOf(headers.host ?? "");
  return (
    names.has(host) || (isIP(host) !== 0 && (scopeOf(host) === "host" || host === hostOf(socket.localAddress ?? "")))
  );
}
