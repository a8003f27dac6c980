/** No valid key comes near this length, and the cut bounds the work for a huge one. */
const MAX_COMPARED = 64;

/** The valid key that takes the fewest edits to reach from `key`, whatever its letter case. */
export function nearestKey(key: string, validKeys: readonly string[]): string | undefined {
  const typed = key.slice(0, MAX_COMPARED).trim().toLowerCase();
  // Edits count against the length, or a short key such as "name" would be nearest to the shortest valid one.
  const scores = validKeys.map((valid) => editDistance(typed, valid) / Math.max(typed.length, valid.length));
  return validKeys[scores.indexOf(Math.min(...scores))];
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (const character of from) {
    let diagonal = Infinity;
    let left = Infinity;
    row = row.map((above, index) => {
      left = Math.min(above + 1, left + 1, diagonal + (character === to[index - 1] ? 0 : 1));
      diagonal = above;
      return left;
    });
  }
  return row[to.length] ?? 0;
}
