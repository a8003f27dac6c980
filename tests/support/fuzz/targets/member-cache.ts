import { isDeepStrictEqual } from "node:util";
import { readHint } from "../../../../packages/overlay/src/bootstrap/bootstrap-module.ts";
import { decodeCache, encodeCache } from "../../../../packages/overlay/src/bootstrap/cache/member-cache.ts";
import { SPOVNET } from "../arena.ts";
import type { Round } from "../round.ts";

const endpoint = (category, addr) => ({ category, addr, port: 7100 });
const MEMBERS = [
  { endpoints: [endpoint("TCPIP", "192.0.2.7"), endpoint("UDPIP", "2001:db8::7")] },
  { endpoints: [endpoint("TCPIP", "host.test")] },
];
const FILE = JSON.parse(Buffer.from(encodeCache(SPOVNET, MEMBERS)).toString());

/** It never throws, and each member that it gives is a hint that can be tried and saved again. */
export function memberCache(round: Round): void {
  const { mutator } = round;
  while (!round.isOver) {
    const bytes = Buffer.from(JSON.stringify(mutator.repeatedly(FILE, (file) => mutator.value(file))));
    const content = decodeCache(round.note(mutator.chance(0.3) ? mutator.bytes(bytes) : bytes), SPOVNET);
    round.count(content.kind === "usable");
    if (content.kind !== "usable") continue;
    for (const member of content.members) readHint(member);
    const saved = decodeCache(encodeCache(SPOVNET, content.members), SPOVNET);
    if (!isDeepStrictEqual(saved, content)) round.fail("it reads back differently");
  }
}
