import { positionOfKey } from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import type { ConfigInput } from "@ariba/node";
import { Cluster, type Member } from "./cluster.ts";

export const texts = (values: Uint8Array[]): string[] => values.map((value) => Buffer.from(value).toString());
export const keysUpTo = (count: number, prefix = "k"): string[] => Array.from({ length: count }, (_, i) => prefix + i);

/** Simulated nodes for tests of the DHT. Each call lets time pass until it has settled. */
export class DhtCluster extends Cluster {
  constructor(overlay: string, seed = 1, options = {}) {
    super({ seed, overlay, splitBytes: false, ...options });
  }

  /** As `settle`, but it waits only until no member is new. */
  async form(size: number, configOf: (index: number) => Partial<ConfigInput> = () => ({})): Promise<Member[]> {
    const first = this.start("n0", [], configOf(0));
    await this.network.run(first.connected);
    const rest = Array.from({ length: size - 1 }, (_, i) => this.start(`n${i + 1}`, [first], configOf(i + 1)));
    await this.untilOne([first, ...rest]);
    await this.network.advance(5000);
    return [first, ...rest];
  }

  put({ node }: Member, key, value, options?): Promise<void> {
    return this.network.run(node.dht.put(key, value, options));
  }

  async get({ node }: Member, key): Promise<string[]> {
    return texts(await this.network.run(node.dht.get(key)));
  }

  remove({ node }: Member, key, value?): Promise<void> {
    return this.network.run(node.dht.remove(key, value));
  }

  /** Stores each key as its own value. */
  async fill({ node }: Member, keys: string[]): Promise<void> {
    await this.network.run(Promise.all(keys.map((key) => node.dht.put(key, key))));
  }

  /** The keys of a `fill` that a member does not get back. */
  async missing({ node }: Member, keys: string[]): Promise<string[]> {
    const found = await this.network.run(Promise.all(keys.map((key) => node.dht.get(key))));
    return keys.filter((key, index) => texts(found[index]).join() !== key);
  }

  /** How long `call` takes. */
  async time(call: Promise<unknown>): Promise<number> {
    const start = this.network.now();
    await this.network.run(call);
    return this.network.now() - start;
  }
}

/** `members` from the closest to `key` on, worked out apart from the overlays. The first three hold it. */
export function byDistance(members: Member[], key: string): Member[] {
  const position = BigInt(`0x${positionOfKey(systemHashes, key)}`);
  const distanceOf = ({ id, overlay }: Member): bigint =>
    overlay === "kademlia" ? BigInt(`0x${id}`) ^ position : BigInt.asUintN(192, BigInt(`0x${id}`) - position);
  return members.toSorted((a, b) => (distanceOf(a) < distanceOf(b) ? -1 : 1));
}
