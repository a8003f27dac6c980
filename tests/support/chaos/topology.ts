const KINDS = ["public", "public", "private", "firewalled", "port-keeping", "random", "udp-blocked"];

/**
 * Adds 3 to 7 members and then, if `hasLeaves`, 2 to 4 leaves, each through a public member before it. Those hints
 * always work, so the graph is connected. Other pairs may be blocked for good. `beforeLast` is awaited before the last
 * one joins.
 */
export async function populate(simulation, dice, hasLeaves, beforeLast): Promise<void> {
  const open = [];
  const members = 3 + dice.below(5);
  const size = members + (hasLeaves ? 2 + dice.below(3) : 0);
  for (let index = 0; index < size; index++) {
    if (index === size - 1) await beforeLast();
    const leaf = index >= members;
    const kind = index === 0 ? "public" : dice.pick(KINDS);
    const nat = /public|private|firewalled/.test(kind) ? undefined : simulation.addNat(kind);
    const host = simulation.addHost({ nat, firewalled: kind === "firewalled" });
    const parent = dice.pick(open);
    for (const other of simulation.members) if (other !== parent && dice.chance(0.15)) simulation.cut(host, other);
    const bootstrap = { direct: parent ? [`${parent.host.address}:5000`] : [] };
    const listen_on = kind === "private" ? [] : ["0.0.0.0:5000", "udp://0.0.0.0:5000"];
    const member = await simulation.join(`n${index} (${kind}${leaf ? " leaf" : ""})`, {
      host,
      config: { listen_on, bootstrap, leaf },
    });
    if (kind === "public" && !leaf) open.push(member);
  }
}
