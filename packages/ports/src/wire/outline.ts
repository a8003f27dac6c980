// Looks over MessagePack before msgpackr decodes it. msgpackr has no limit on depth or on the number of values, and
// its extensions, which any module of the process can add to, build objects and even code from what a peer sends.
import { MAX_DEPTH, MAX_VALUES } from "../limits.ts";
import { malformed } from "./values.ts";

/** An escape takes three levels for one, and the record and a last escape take the rest. */
const MAX_LEVELS = 3 * MAX_DEPTH + 3;
/** The record's own fields, and what the sender counts only after its last check. */
const SPARE_VALUES = MAX_DEPTH * 4 + 16;

type Kind = "scalar" | "text" | "bytes" | "list" | "map";

/** The formats from 0xc0 to 0xdf that are allowed, each with the size of what follows its first byte. */
const FORMATS = new Map<number, readonly [Kind, number]>([
  [0xc0, ["scalar", 0]],
  [0xc2, ["scalar", 0]],
  [0xc3, ["scalar", 0]],
  [0xc4, ["bytes", 1]],
  [0xc5, ["bytes", 2]],
  [0xc6, ["bytes", 4]],
  [0xca, ["scalar", 4]],
  [0xcb, ["scalar", 8]],
  [0xcc, ["scalar", 1]],
  [0xcd, ["scalar", 2]],
  [0xce, ["scalar", 4]],
  [0xd0, ["scalar", 1]],
  [0xd1, ["scalar", 2]],
  [0xd2, ["scalar", 4]],
  [0xd9, ["text", 1]],
  [0xda, ["text", 2]],
  [0xdb, ["text", 4]],
  [0xdc, ["list", 2]],
  [0xdd, ["list", 4]],
  [0xde, ["map", 2]],
  [0xdf, ["map", 4]],
]);

/** Throws unless `bytes` are one whole value within the limits, with no extension and only text as keys. */
export function checkOutline(bytes: Uint8Array): void {
  const outer: { left: number; isMap: boolean }[] = [];
  let left = 1;
  let isMap = false;
  let values = 0;
  let at = 0;
  while (left > 0) {
    const first = bytes[at++];
    if (first === undefined) throw malformed("it ends too soon");
    let kind: Kind = "scalar";
    let size = 0;
    if (first >= 0x80 && first < 0xc0) {
      kind = first >= 0xa0 ? "text" : first >= 0x90 ? "list" : "map";
      size = first & (kind === "text" ? 0x1f : 0x0f);
    } else if (first >= 0xc0 && first < 0xe0) {
      const format = FORMATS.get(first);
      if (!format) throw malformed(`it uses the format 0x${first.toString(16)}`);
      kind = format[0];
      for (const end = at + format[1]; at < end; at++) size = 256 * size + (bytes[at] ?? 0);
    }
    if (isMap && left % 2 === 0 && kind !== "text") throw malformed("a key that is not text");
    left--;
    if (kind === "text" || kind === "bytes") {
      at += size;
    } else if (kind !== "scalar") {
      if (outer.push({ left, isMap }) > MAX_LEVELS) throw malformed(`it is nested more than ${MAX_DEPTH} deep`);
      isMap = kind === "map";
      left = isMap ? 2 * size : size;
      values += left;
      if (values > MAX_VALUES + SPARE_VALUES) throw malformed(`it holds more than ${MAX_VALUES} values`);
    }
    while (left === 0 && outer.length > 0) ({ left, isMap } = outer.pop() as (typeof outer)[number]);
  }
  if (at !== bytes.length) throw malformed(at > bytes.length ? "it ends too soon" : "bytes follow its end");
}
