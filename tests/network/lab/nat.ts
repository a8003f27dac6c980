/** What a NAT does to the source port of a new flow: it keeps it where it can, or draws one for each destination. */
export type NatKind = "port-keeping" | "port-randomising";

const MASQUERADE = new Map<NatKind, string>([
  ["port-keeping", "masquerade"],
  ["port-randomising", "masquerade fully-random"],
]);

/**
 * The rules of a home router whose outer device is eth0. Its input is dropped before the kernel tracks it for good;
 * otherwise a packet that comes early would take the port that a host inside is about to punch from.
 */
export function natRuleset(kind: NatKind): string {
  const masquerade = MASQUERADE.get(kind);
  if (!masquerade) throw new Error(`A NAT is ${[...MASQUERADE.keys()].join(" or ")}, not ${JSON.stringify(kind)}.`);
  return `table ip router {
    chain input {
      type filter hook input priority 0
      iifname "eth0" drop
    }
    chain forward {
      type filter hook forward priority 0
      iifname "eth0" ct state != { established, related } drop
      ct state invalid drop
    }
    chain postrouting {
      type nat hook postrouting priority 100
      oifname "eth0" ${masquerade}
    }
  }`;
}
