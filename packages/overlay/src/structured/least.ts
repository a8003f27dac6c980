/** The `count` items of the least cost, the least first. */
export function least<Item>(items: Iterable<Item>, count: number, costOf: (item: Item) => bigint): Item[] {
  const best: { item: Item; cost: bigint }[] = [];
  for (const item of items) {
    const cost = costOf(item);
    let place = best.length;
    while (place > 0 && cost < (best[place - 1] as { cost: bigint }).cost) place--;
    if (place === count) continue;
    best.splice(place, 0, { item, cost });
    if (best.length > count) best.pop();
  }
  return best.map(({ item }) => item);
}
