// The example of docs/reference/underlays.md, as it stands there.
import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { codeBlocksOf } from "./markdown.ts";

const folder = mkdtempSync(join(tmpdir(), "ariba-"));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(join(folder, "example.ts"), codeBlocksOf("docs/reference/underlays.md")[0].code);

export const { unixUnderlay } = await import(join(folder, "example.ts"));

/** Short, since systems allow a socket's path about 100 bytes. */
export const newPath = () => join(folder, randomUUID().slice(0, 8));
