// IP addresses as text. IPv6 is read by the URL parser, which Node and browsers both have.

const OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const IPV4 = new RegExp(`^${OCTET}(\\.${OCTET}){3}$`);
/** The address, and its zone. */
const IPV6 = /^([\da-f]{0,4}:[\da-f:.]{1,43})(%[\da-z.:-]+)?$/i;

export const isIPv4 = (addr: string): boolean => IPV4.test(addr);
export const isIPv6 = (addr: string): boolean => readIPv6(addr) !== undefined;
/** The IP version, or 0 for anything else. */
export const isIP = (addr: string): 0 | 4 | 6 => (isIPv4(addr) ? 4 : isIPv6(addr) ? 6 : 0);

/** The shortest spelling, in hex groups only, and the zone with its `%`. */
function readIPv6(addr: string): { short: string; zone: string } | undefined {
  const [, address, zone = ""] = IPV6.exec(addr) ?? [];
  const url = `http://[${address}]`;
  return address && URL.canParse(url) ? { short: new URL(url).hostname.slice(1, -1), zone } : undefined;
}

/** One spelling for each IP address: the shortest, and plain IPv4 for `::ffff:a.b.c.d`. Other text passes through. */
export function canonicalAddress(addr: string): string {
  const ipv6 = readIPv6(addr);
  if (!ipv6) return addr;
  const [, isMapped, ...groups] = /^::(ffff:)?(\w+):(\w+)$/.exec(ipv6.short) ?? [];
  if (groups.length === 0) return ipv6.short + ipv6.zone;
  const ipv4 = groups.map((group) => Number.parseInt(group, 16)).flatMap((word) => [word >> 8, word & 255]);
  return isMapped ? ipv4.join(".") : `::${ipv4.join(".")}${ipv6.zone}`;
}

/** An IP address as 32 or 128 binary digits. Two are in one subnet if they start alike for its prefix length. */
export function addressBits(addr: string): string {
  const bits = (parts: string[], radix: number, width: number): string =>
    parts.map((part) => Number.parseInt(part, radix).toString(2).padStart(width, "0")).join("");
  const ipv6 = readIPv6(addr);
  if (!ipv6) return bits(addr.split("."), 10, 8);
  const [head = "", tail = ""] = ipv6.short.split("::").map((half) => bits(half.match(/\w+/g) ?? [], 16, 16));
  return head + tail.padStart(128 - head.length, "0");
}

export function isWildcardAddress(addr: string): boolean {
  const canonical = canonicalAddress(addr);
  return canonical === "::" || canonical === "0.0.0.0";
}

/** From how far away an address means the same thing: on this host, on this network link, or anywhere. */
export const SCOPES = ["host", "link", "global"] as const;
export type AddressScope = (typeof SCOPES)[number];

/** The scope of an IP address. Dialling a wildcard address reaches this host, so it counts as loopback. */
export function scopeOf(addr: string): AddressScope {
  const canonical = canonicalAddress(addr);
  if (/^(127\.|0\.|::1?(%|$))/.test(canonical) && isIP(canonical)) return "host";
  return /^(169\.254\.|fe[89ab][0-9a-f]:)/.test(canonical) && isIP(canonical) ? "link" : "global";
}
