import { readFile } from "node:fs/promises";

/** Each subnet of each node asks, and the answer is the same for all. */
const REUSE_MS = 500;

let latest: { readonly at: number; readonly tables: Promise<string> } | undefined;

/**
 * Whether some socket on this Linux host listens at a UDP port on every address, as Avahi does. Also true if the
 * system will not tell. A trial bind would tell as well, but would make that program's own bind fail at that moment.
 */
export async function hasWildcardListener(port: number): Promise<boolean> {
  if (!latest || performance.now() - latest.at > REUSE_MS) latest = { at: performance.now(), tables: readTables() };
  // A row starts with its number, and then the local address and port in hex.
  const row = new RegExp(`^ *\\d+: 0+:${port.toString(16).padStart(4, "0")} `, "im");
  return latest.tables.then(
    (tables) => row.test(tables),
    () => true,
  );
}

async function readTables(): Promise<string> {
  // A kernel without IPv6 has no table for it.
  return (await readFile("/proc/net/udp", "latin1")) + (await readFile("/proc/net/udp6", "latin1").catch(() => ""));
}
