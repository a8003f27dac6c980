// The member cache on disk. Every later release must read version 1: docs/internals/bootstrapping.md defines it.
import type { Endpoint, SpoVNetID } from "@ariba/core";
import { readEndpoint } from "@ariba/core";

export const MAX_CACHE_BYTES = 1024 * 1024;
export const MAX_MEMBERS = 32;
export const MAX_ENDPOINTS = 4;

const FORMAT = "ariba member cache";
const VERSION = 1;
/** How every cache starts, white space apart. It tells one that was cut short from somebody else's file. */
const OPENING = `{"format":"${FORMAT.replaceAll(" ", "")}"`;

export interface CachedMember {
  readonly endpoints: readonly Endpoint[];
}

export type CacheContent =
  | { readonly kind: "usable"; readonly members: CachedMember[] }
  | { readonly kind: "damaged" | "foreign" | "newer" | "unrelated" };

export function encodeCache(spovnet: SpoVNetID, members: readonly CachedMember[]): Uint8Array {
  return Buffer.from(`${JSON.stringify({ format: FORMAT, version: VERSION, spovnet, members }, undefined, 2)}\n`);
}

/** `bytes` is undefined for a missing file. Unknown fields, and entries that make no sense, are skipped. */
export function decodeCache(bytes: Uint8Array | undefined, spovnet: SpoVNetID): CacheContent {
  const text = new TextDecoder().decode(bytes);
  if (text.trim() === "") return { kind: "usable", members: [] };
  const file = parse(text);
  if (file === undefined) return { kind: kindOfBroken(text, spovnet) };
  if (file?.format !== FORMAT) return { kind: "unrelated" };
  if (typeof file.version === "number" && file.version > VERSION) return { kind: "newer" };
  if (typeof file.spovnet === "string" && file.spovnet !== spovnet) return { kind: "foreign" };
  if (file.version !== VERSION || file.spovnet !== spovnet || !Array.isArray(file.members)) return { kind: "damaged" };
  return { kind: "usable", members: file.members.flatMap(readMember).slice(0, MAX_MEMBERS) };
}

function parse(text: string): Record<string, unknown> | null | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function kindOfBroken(text: string, spovnet: SpoVNetID): Exclude<CacheContent["kind"], "usable"> {
  // After a power failure, some file systems leave zeros where the bytes should be.
  const bare = text.replace(/[\s\0]/g, "");
  if (!bare.startsWith(OPENING) && !OPENING.startsWith(bare)) return "unrelated";
  if (Number(/"version":(\d+)/.exec(bare)?.[1]) > VERSION) return "newer";
  return (/"spovnet":"([0-9a-f]{48})"/.exec(bare)?.[1] ?? spovnet) === spovnet ? "damaged" : "foreign";
}

function readMember(entry: { endpoints?: unknown } | null): CachedMember[] {
  const endpoints = (Array.isArray(entry?.endpoints) ? entry.endpoints : []).flatMap(
    (each) => readEndpoint(each) ?? [],
  );
  return endpoints.length === 0 ? [] : [{ endpoints: endpoints.slice(0, MAX_ENDPOINTS) }];
}
