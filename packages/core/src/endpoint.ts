import { utf8Length } from "./bytes.ts";
import { type AribaError, invalidArgument } from "./errors.ts";
import { isIP } from "./ip-address.ts";
import { quoteSetting } from "./text.ts";

/** A place to listen on or to dial: a host and a port, or a `path` on a network that has neither. */
export interface Endpoint {
  /** Names the underlay: `"TCPIP"`, `"UDPIP"`, or a plug-in's name. */
  readonly category: string;
  /** An IPv4 address, an IPv6 address without brackets, or a host name. Empty if there is no host. */
  readonly addr: string;
  /** 0 if there is no host. */
  readonly port: number;
  /** An address in a plug-in underlay's own form, such as the file of a Unix socket. A node passes it on as it is. */
  readonly path?: string;
}

export const TCP_CATEGORY = "TCPIP";
export const UDP_CATEGORY = "UDPIP";

/** The category that each scheme of an endpoint string stands for. */
const SCHEMES: ReadonlyMap<string, string> = new Map([
  ["tcp", TCP_CATEGORY],
  ["udp", UDP_CATEGORY],
]);

const ENDPOINT = /^(?:([a-z][a-z0-9]*):\/\/)?(?:\[([^\]]*)\]|([^:[\]/]*)):(\d+)$/i;
const HOST_NAME = /^(?=.{1,253}$)(?![\d.]+$)[a-z0-9_][a-z0-9_-]{0,62}(\.[a-z0-9_][a-z0-9_-]{0,62})*\.?$/i;
const CATEGORY = /^[\w-]{1,32}$/;

/** About as long as a host name, so that paths take no more room in a record. */
export const MAX_PATH_BYTES = 255;
/** Paths come from peers and are shown to people, so they have nothing that is invisible or steers a terminal. */
const UNFIT_IN_PATH = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|^\s|\s$/u;
export const PATH_RULE = `1 to ${MAX_PATH_BYTES} bytes of visible text, with no space at either end`;

export function isHost(addr: string): boolean {
  return isIP(addr) !== 0 || HOST_NAME.test(addr);
}

export function isEndpointPath(path: unknown): path is string {
  return typeof path === "string" && path !== "" && utf8Length(path) <= MAX_PATH_BYTES && !UNFIT_IN_PATH.test(path);
}

/**
 * A clean copy of an endpoint that a peer, a bootstrap module or a file has named. Undefined if it cannot be dialled.
 * Earlier releases know no `path`, and skip such an endpoint because its `addr` is empty.
 */
export function readEndpoint(value: unknown): Endpoint | undefined {
  const { category, addr, port, path } = (value ?? {}) as Partial<Record<keyof Endpoint, unknown>>;
  if (typeof category !== "string" || !CATEGORY.test(category)) return undefined;
  if (!addr && !port) return isEndpointPath(path) ? { category, addr: "", port: 0, path } : undefined;
  const isPort = typeof port === "number" && Number.isInteger(port) && port >= 1 && port <= 65535;
  return isPort && typeof addr === "string" && isHost(addr) ? { category, addr, port } : undefined;
}

/** Reads `"host:5000"`, `"[::1]:5000"` or `"udp://host:5000"`. */
export function parseEndpoint(text: string): Endpoint {
  const refuse = (why: string): AribaError => invalidArgument(`${quoteSetting(text)} is not an endpoint: ${why}.`);
  const match = ENDPOINT.exec(text.trim());
  if (!match) throw refuse('write "host:port", with an IPv6 address in brackets, as in "[::1]:5000"');
  const [, scheme = "tcp", bracketed, plain, digits] = match;
  const category = SCHEMES.get(scheme.toLowerCase());
  if (!category) throw refuse(`the scheme must be ${[...SCHEMES.keys()].map((name) => `${name}://`).join(" or ")}`);
  const addr = bracketed ?? plain ?? "";
  if (bracketed !== undefined && isIP(addr) !== 6) throw refuse("only an IPv6 address goes in brackets");
  if (!isHost(addr)) throw refuse(`${quoteSetting(addr)} is neither an IP address nor a host name`);
  const port = Number(digits);
  if (port > 65535) throw refuse("the port must be from 0 to 65535");
  return { category, addr, port };
}

/** Reads `"unix:/run/a.sock"` if `unix` is among `plugins`. Text that is also a host and a port, as `"unix:80"`, is not read. */
export function parsePathEndpoint(given: string, plugins: readonly string[]): Endpoint | undefined {
  const text = given.trim();
  const category = plugins.find((name) => text.toLowerCase().startsWith(`${name.toLowerCase()}:`));
  if (category === undefined || ENDPOINT.test(text)) return undefined;
  return { category, addr: "", port: 0, path: text.slice(category.length + 1) };
}

/** The inverse of `parseEndpoint` and `parsePathEndpoint`. It always writes the scheme. */
export function formatEndpoint({ category, addr, port, path }: Endpoint): string {
  if (path !== undefined) return `${category}:${path}`;
  const scheme = [...SCHEMES].find(([, known]) => known === category)?.[0] ?? category;
  return `${scheme}://${addr.includes(":") ? `[${addr}]` : addr}:${port}`;
}

/** What limits and refusals count as one host. Whether two paths lead to one is not known. */
export const originOf = (endpoint: Endpoint): string => endpoint.addr || formatEndpoint(endpoint);
