/** Drops the entries that were added first, until `map` has at most `max`. */
export function keepNewest<Key>(map: Map<Key, unknown>, max: number): void {
  for (const oldest of map.keys()) {
    if (map.size <= max) return;
    map.delete(oldest);
  }
}
