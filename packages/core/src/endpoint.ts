import { AribaError } from "./errors.ts";
import { isIP } from "./ip-address.ts";
import { quoteSetting } from "./text.ts";

/** A place to listen on or to dial. */
export interface Endpoint {
  /** Names the underlay: `"TCPIP"` or `"UDPIP"`. */
  readonly category: string;
  /** An IPv4 address, an IPv6 address without brackets, or a host name. */
  readonly addr: string;
  readonly port: number;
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

export function isHost(addr: string): boolean {
  return isIP(addr) !== 0 || HOST_NAME.test(addr);
}

/** Reads `"host:5000"`, `"[::1]:5000"` or `"udp://host:5000"`. */
export function parseEndpoint(text: string): Endpoint {
  const refuse = (why: string): AribaError =>
    new AribaError("INVALID_ARGUMENT", `${quoteSetting(text)} is not an endpoint: ${why}.`);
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

/** The inverse of {@link parseEndpoint}, always with the scheme. */
export function formatEndpoint({ category, addr, port }: Endpoint): string {
  const scheme = [...SCHEMES].find(([, known]) => known === category)?.[0] ?? category;
  return `${scheme}://${addr.includes(":") ? `[${addr}]` : addr}:${port}`;
}
