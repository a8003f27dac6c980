import { isIPv6 } from "node:net";
import type { Filter } from "./filters.ts";
import type { Host } from "./host.ts";
import type { Wire } from "./wire.ts";

export type Protocol = "tcp" | "udp";

const LOSS_STEPS = 1_000_000;

export function dropAllUdp(host: Host): Filter {
  return () => bothWays(host, "meta l4proto udp drop");
}

/** What the host's wire loses: packets that are too large, and a share of the rest. */
export function dropOnWire(host: Host, { lossPercent, maxPacketBytes }: Required<Wire>): Filter {
  const share = `numgen random mod ${LOSS_STEPS} < ${Math.floor((lossPercent / 100) * LOSS_STEPS)}`;
  const rules = [
    ...(maxPacketBytes < Infinity ? [`meta length > ${Math.floor(maxPacketBytes)} drop`] : []),
    ...(lossPercent > 0 ? [lossPercent < 100 ? `${share} drop` : "drop"] : []),
  ];
  return () => rules.flatMap((rule) => bothWays(host, rule));
}

/** It sits at the host with more NATs before it, because from outside a NAT the hosts behind it look alike. */
export function dropBetween(a: Host, b: Host, protocol: Protocol | undefined): Filter {
  const [near, far] = a.routers.length >= b.routers.length ? [a, b] : [b, a];
  const faces = [far, ...far.routers.filter((router) => !near.routers.includes(router))];
  const verdict = `${protocol ? `meta l4proto ${protocol}` : ""} drop`;
  return () =>
    faces
      .flatMap((host) => host.cables)
      .flatMap((cable) => [...cable.formerAddresses, ...cable.addresses])
      .flatMap((address) => {
        const ip = isIPv6(address) ? "ip6" : "ip";
        return [
          `iifname ${portsOf(near)} ${ip} daddr ${address} ${verdict}`,
          `oifname ${portsOf(near)} ${ip} saddr ${address} ${verdict}`,
        ];
      });
}

function bothWays(host: Host, rule: string): string[] {
  return [`iifname ${portsOf(host)} ${rule}`, `oifname ${portsOf(host)} ${rule}`];
}

function portsOf(host: Host): string {
  return `{ ${host.cables.map(({ port }) => `"${port}"`).join(", ")} }`;
}
