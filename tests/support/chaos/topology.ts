const KINDS = ["public", "public", "private", "firewalled", "port-keeping", "random", "udp-blocked"];

/**
 * Adds 3 to 7 members, each through a public one before it. Those hints always work, so the graph is connected. Other
 * pairs may be blocked for good. `beforeLast` is awaited before the last one joins.
 */
export async function populate(simulation, dice, beforeLast): Promise<void> {
  const open = [];
  for (let index = 0, size = 3 + dice.below(5); index < size; index++) {
    if (index === size - 1) await beforeLast();
    const kind = index === 0 ? "public" : dice.pick(KINDS);
    const nat = /public|private|firewalled/.test(kind) ? undefined : simulation.addNat(kind);
    const host = simulation.addHost({ nat, firewalled: kind === "firewalled" });
    const parent = dice.pick(open);
    for (const other of simulation.members) if (other !== parent && dice.chance(0.15)) simulation.cut(host, other);
    const bootstrap = { direct: parent ? [`${parent.host.address}:5000`] : [] };
    const listen_on = kind === "private" ? [] : ["0.0.0.0:5000", "udp://0.0.0.0:5000"];
    const member = await simulation.join(`n${index} (${kind})`, { host, config: { listen_on, bootstrap } });
    if (kind === "public") open.push(member);
  }
}
