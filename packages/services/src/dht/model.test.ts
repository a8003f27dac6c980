import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import { describe, expect, it } from "vitest";
import { hostsOf } from "../../../../tests/support/cluster.ts";
import { DhtCluster, keysUpTo } from "../../../../tests/support/dht.ts";

const KEYS = keysUpTo(5);

describe.each([...BUILT_IN_OVERLAYS.keys()])("random calls on %s", (overlay) => {
  it.each([1])("give what a map of sets gives, before and after a partition (seed %i)", async (seed) => {
    const cluster = new DhtCluster(overlay, seed);
    const { network } = cluster;
    const members = await cluster.form(6);
    const pick = (list) => list[Math.floor(network.random.fraction() * list.length)];
    const model = new Map(KEYS.map((key) => [key, new Set()]));
    const check = async (key) => expect(await cluster.get(pick(members), key)).toEqual([...model.get(key)].sort());
    const change = async () => {
      const [member, key, value] = [pick(members), pick(KEYS), pick(["a", "b", "c"])];
      const call = pick(["put", "put", "put", "replace", "remove", "remove", "clear"]);
      if (call === "replace" || call === "clear") model.get(key).clear();
      if (call === "remove") model.get(key).delete(value);
      if (call === "put" || call === "replace") {
        model.get(key).add(value);
        await cluster.put(member, key, value, { replace: call === "replace" });
      } else await cluster.remove(member, key, call === "remove" ? value : undefined);
      return key;
    };

    for (let step = 0; step < 25; step++) await check(await change());
    const border = pick([1, 2, 3]);
    const sides = [members.slice(0, border), members.slice(border)];
    const cut = network.cut(hostsOf(sides[0]), hostsOf(sides[1]));
    for (const side of sides) await cluster.untilOne(side);
    for (let step = 0; step < 20; step++) {
      await change();
      // Across a partition, calls are ordered only as exactly as messages are quick.
      await network.advance(200);
    }
    cut.heal();
    await cluster.untilOne(members);
    await network.advance(3000);
    for (const key of KEYS) await check(key);
    for (let step = 0; step < 10; step++) await check(await change());
  });
});
