import { ID_BYTES, type NodeID } from "@ariba/core";
import type { Contact } from "@ariba/transport";

/** Undefined if the lookup failed. */
export type LookUp = (position: NodeID) => Promise<readonly Contact[] | undefined>;

/** Positions that start with the same hex digits. */
interface Block {
  readonly prefix: string;
  readonly positions: readonly NodeID[];
}

const PARALLEL_BLOCKS = 16;
/** Below this, looking up each key is about as cheap as trying the block. */
const MIN_BLOCK_KEYS = 8;

/**
 * Finds the closest members for many keys, with lookups in proportion to the members concerned rather than to the
 * keys. `onPlaced` hears of each key once, unless its lookup failed.
 */
export async function place(
  positions: readonly NodeID[],
  lookUp: LookUp,
  onPlaced: (positions: readonly NodeID[], closest: readonly Contact[]) => void,
): Promise<void> {
  const blocks: Block[] = positions.length > 0 ? [{ prefix: "", positions }] : [];
  const running = new Set<Promise<void>>();
  const visit = async (block: Block): Promise<void> => {
    const closest = await closestToAll(block, lookUp);
    if (closest) onPlaced(block.positions, closest);
    else if (block.positions.length > 1) blocks.push(...split(block));
  };
  while (blocks.length > 0 || running.size > 0) {
    const block = running.size < PARALLEL_BLOCKS ? blocks.pop() : undefined;
    if (!block) {
      await Promise.race(running);
      continue;
    }
    const visited: Promise<void> = visit(block).finally(() => running.delete(visited));
    running.add(visited);
  }
}

/**
 * On a ring and under XOR, a block without a member in it has the same closest members throughout if it has at both
 * ends. A key from within is looked up too, for overlays that place keys in some other way.
 */
async function closestToAll({ prefix, positions }: Block, lookUp: LookUp): Promise<readonly Contact[] | undefined> {
  if (positions.length > 1 && positions.length < MIN_BLOCK_KEYS) return undefined;
  const closest = await lookUp(positions[0] as NodeID);
  if (!closest || positions.length === 1) return closest;
  if (closest.some(({ node }) => node.startsWith(prefix))) return undefined;
  const ends = await Promise.all(["0", "f"].map((digit) => lookUp(prefix.padEnd(2 * ID_BYTES, digit) as NodeID)));
  return ends.every((end) => end && orderOf(end) === orderOf(closest)) ? closest : undefined;
}

const orderOf = (contacts: readonly Contact[]): string => contacts.map(({ run }) => run).join();

function split({ prefix, positions }: Block): Block[] {
  const parts = new Map<string, NodeID[]>();
  for (const position of positions) {
    const longer = position.slice(0, prefix.length + 1);
    const part = parts.get(longer) ?? [];
    part.push(position);
    parts.set(longer, part);
  }
  return [...parts].map(([longer, part]) => ({ prefix: longer, positions: part }));
}
