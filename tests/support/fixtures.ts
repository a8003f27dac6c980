// The frozen data in compat/, which docs/internals/compatibility.md describes.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const pathOf = (path) => fileURLToPath(new URL(`../../compat/${path}`, import.meta.url));

export const wireFixture = (name) => JSON.parse(readFileSync(pathOf(`wire/${name}.json`), "utf8"));
export const storedFile = (name) => pathOf(`stored/${name}`);
export const credential = (name) => storedFile(`throwaway-credentials/${name}`);

/** Spaces are for the reader. `00*75` stands for 75 zero bytes. */
export function fromHex(text) {
  const hex = text.replace(/\b(\w\w)\*(\d+)/g, (_, byte, times) => byte.repeat(times)).replaceAll(" ", "");
  if (!/^([0-9a-f]{2})*$/.test(hex)) throw new Error(`${text} is not hex`);
  return Buffer.from(hex, "hex");
}

export const toHex = (bytes) => Buffer.from(bytes).toString("hex");
