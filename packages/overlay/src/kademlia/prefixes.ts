import type { NodeID } from "@ariba/core";
import { idOf, numberOf, RING_BITS } from "../ring.ts";

// Bits are counted from the start of an id. Bucket i of a node holds the members that share exactly i bits with it.

const valueOfDigit = (code: number): number => code - (code < 97 ? 48 : 87);

export function sharedBits(a: NodeID, b: NodeID): number {
  for (let digit = 0; digit < a.length; digit++) {
    const difference = valueOfDigit(a.charCodeAt(digit)) ^ valueOfDigit(b.charCodeAt(digit));
    if (difference !== 0) return 4 * digit + Math.clz32(difference) - 28;
  }
  return 4 * a.length;
}

export const bitAt = (index: number): bigint => 1n << (RING_BITS - 1n - BigInt(index));

/** The id in a bucket of `self` that is closest to `key`. The bucket's members are in the same order from both. */
export function intoBucket(self: NodeID, bucket: number, key: NodeID): NodeID {
  const tail = bitAt(bucket) - 1n;
  return idOf(((numberOf(self) ^ bitAt(bucket)) & ~tail) | (numberOf(key) & tail));
}
