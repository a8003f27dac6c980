import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { isIP } from "node:net";
import { canonicalAddress, invalidArgument, messageOf, quoteSetting, scopeOf } from "@ariba/core";
import { checkOptions, Node } from "@ariba/node";
import { SCRIPT, STYLE } from "./assets.ts";
import type { Problem } from "./failures.ts";
import { drawMetrics, METRICS_TYPE } from "./metrics.ts";
import { drawContent, drawPage, MAX_ROWS, type Snapshot } from "./page.ts";

export interface StatusOptions {
  /** The path under which it is served, such as `"/status"`. Leave it out if a router strips that, as Express does. */
  prefix?: string;
  /** Names that a request may give as its host, besides `localhost` and the address at which it arrived. */
  hosts?: readonly string[];
}

/** Answers every request that it is given, and never throws. */
export type StatusHandler = (request: IncomingMessage, response: ServerResponse) => void;

/** What the command has besides its node. */
interface CommandParts {
  /** The name of its flag for `hosts`. */
  readonly hostsFlag: string;
  /** The warnings and errors of its log: the latest, and how many there have been. */
  problems(): { latest: Problem[]; count: number };
}

type Answer = readonly [status: number, type: string, body: string, headers?: OutgoingHttpHeaders];

const [HTML, TEXT] = ["text/html; charset=utf-8", "text/plain; charset=utf-8"];
const NOT_FOUND: Answer = [404, TEXT, "There is no such page.\n"];
const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

/**
 * The status page of `node`, `/metrics` and `/healthz`, as a handler for `node:http`. It is read-only, and has no login.
 *
 * @example
 * createServer(statusHandler(node)).listen(7180, "127.0.0.1");
 */
export function statusHandler(node: Node, options: StatusOptions = {}): StatusHandler {
  if (!(node instanceof Node)) throw invalidArgument(`statusHandler takes a Node, but got ${quoteSetting(node)}.`);
  checkOptions("statusHandler", options, ["prefix", "hosts"]);
  return createHandler(node, options);
}

export function createHandler(node: Node, options: StatusOptions, command?: CommandParts): StatusHandler {
  const prefix = options.prefix?.replace(/\/$/, "") ?? "";
  const names = new Set(["localhost", ...(options.hosts ?? [])].map(hostOf));
  const snapshot = (filter: string): Snapshot => ({
    inspection: node.inspect({ maxLeaves: MAX_ROWS, leafFilter: filter }),
    logged: command?.problems().latest ?? [],
    filter,
  });
  const metrics = (): Promise<string> => drawMetrics(node.inspect({ maxLeaves: 0 }), command?.problems().count);
  const routes = new Map<string, (filter: string) => Answer | Promise<Answer>>([
    ["/", (filter) => [200, HTML, drawPage(snapshot(filter)).text]],
    ["/content", (filter) => [200, HTML, drawContent(snapshot(filter)).text]],
    ["/live.js", () => [200, "text/javascript; charset=utf-8", SCRIPT]],
    ["/style.css", () => [200, "text/css; charset=utf-8", STYLE]],
    ["/metrics", async () => [200, METRICS_TYPE, await metrics()]],
    ["/healthz", () => (node.isJoined() ? [200, TEXT, "ok\n"] : [503, TEXT, `${node.getState()}\n`])],
  ]);

  async function answer(request: IncomingMessage & { originalUrl?: string }): Promise<Answer> {
    if (!isOwnHost(request, names)) {
      const cure = command?.hostsFlag ?? "The option hosts of statusHandler";
      return [403, TEXT, `This page is not served under that host name. ${cure} adds one.\n`];
    }
    if (request.method !== "GET" && request.method !== "HEAD") {
      return [405, TEXT, "This page is read-only.\n", { allow: "GET, HEAD" }];
    }
    const { path, query } = splitUrl(request.url);
    if (!path.startsWith(prefix)) return NOT_FOUND;
    const route = path.slice(prefix.length) || "/";
    // The page's links are relative, so its address must end in a slash. A router that strips a prefix notes the whole.
    const lastSegment = splitUrl(request.originalUrl ?? path)
      .path.split("/")
      .pop();
    if (route === "/" && lastSegment) return [302, TEXT, "", { location: `./${lastSegment}/${query}` }];
    return routes.get(route)?.(new URLSearchParams(query).get("q")?.trim() ?? "") ?? NOT_FOUND;
  }

  return (request, response) => {
    answer(request)
      .catch((error: unknown): Answer => [500, TEXT, `${messageOf(error)}\n`])
      .then(([status, type, body, headers]) => {
        response.writeHead(status, { ...HEADERS, "content-type": type, ...headers }).end(body);
      })
      .catch((err: unknown) => node.logger.warn({ err }, "the status page could not answer a request"));
  };
}

function splitUrl(url = ""): { path: string; query: string } {
  const [path = ""] = url.split("?", 1);
  return { path, query: url.slice(path.length) };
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
