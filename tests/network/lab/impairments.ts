import { isIPv6 } from "node:net";
import type { Filter } from "./filters.ts";
import type { Host } from "./host.ts";

export type Protocol = "tcp" | "udp";

const LOSS_STEPS = 1_000_000;

export function dropAllUdp(host: Host): Filter {
  return () => bothWays(host, "meta l4proto udp drop");
}

export function dropShare(host: Host, percent: number): Filter {
  const match = percent < 100 ? `numgen random mod ${LOSS_STEPS} < ${Math.floor((percent / 100) * LOSS_STEPS)}` : "";
  return () => bothWays(host, `${match} drop`);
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
