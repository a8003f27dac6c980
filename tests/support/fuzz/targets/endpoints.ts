import { isIP } from "node:net";
import { isDeepStrictEqual } from "node:util";
import { canonicalAddress, formatEndpoint, parseEndpoint, scopeOf } from "@ariba/core";
import { chooseSocket } from "../../../../packages/transport/src/system/udp/addresses.ts";
import type { Round } from "../round.ts";

const SAMPLES = [
  ...["192.0.2.1:5000", "tcp://host.test:1", "UDP://a-b_c.test.:65535", "[::]:0", "udp://[2001:db8::1]:5000"],
  ...[
    "[fe80::1%eth0]:5000",
    "[::ffff:192.0.2.1]:80",
    "[1:2:3:4:5:6:7:8]:9",
    "[1:2:3:4:5:6:192.0.2.1]:9",
    "[::192.0.2.1]:9",
  ],
];
const TOKENS = [":", "::", ".", "[", "]", "%", "/", "://", "0", "00", "255", "256", "ffff", "f", "-", "a.", "1:"];
const SOCKETS = ["192.0.2.9", "192.0.2.200", "2001:db8::9", "2001:db8:1::9"].map((addr) => ({ addr }));

/** What is accepted reads back the same once it is written, and all that works on addresses can take it. */
export function endpoints(round: Round): void {
  const { mutator } = round;
  while (!round.isOver) {
    const input = mutator.repeatedly(mutator.pick(SAMPLES), (text) => mutator.text(text, TOKENS));
    const endpoint = round.attempt(input, parseEndpoint);
    if (!endpoint) continue;
    if (!isDeepStrictEqual(parseEndpoint(formatEndpoint(endpoint)), endpoint)) round.fail("it reads back differently");
    if (isIP(endpoint.addr) === 0) continue;
    const canonical = canonicalAddress(endpoint.addr);
    if (isIP(canonical) === 0 || canonicalAddress(canonical) !== canonical) round.fail(`${canonical} is not canonical`);
    if (scopeOf(canonical) !== scopeOf(endpoint.addr)) round.fail("its scope depends on its spelling");
    // UDP turns an address with a zone away before this.
    if (!canonical.includes("%")) chooseSocket(SOCKETS, canonical);
  }
}
