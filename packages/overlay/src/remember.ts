import { keepNewest } from "@ariba/core";

/** Makes this the newest entry of `map`, also if its key was there already, and drops the oldest beyond `max`. */
export function remember<Key, Value>(map: Map<Key, Value>, key: Key, value: Value, max: number): void {
  map.delete(key);
  map.set(key, value);
  keepNewest(map, max);
}
