// Changes to the wire format, planted in a copy of today's build. They edit the built code, so they do not depend on where
// the source lives. Each changes the writer and the reader alike, so nodes that all have it get along.
import { cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Gives the code of one built file with the change made, or as it was if the change belongs in another. */
export type Edit = (code: string) => string;

/** Gives the folder of the broken copy, which lies beside `folder`. */
export function plant(folder: string, ...edits: Edit[]): string {
  const copy = mkdtempSync(`${folder}-broken-`);
  cpSync(folder, copy, { recursive: true });
  const unused = new Set(edits);
  for (const name of readdirSync(join(copy, "dist"), { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".js")) continue;
    const file = join(copy, "dist", name);
    let code = readFileSync(file, "utf8");
    for (const edit of edits) {
      const edited = edit(code);
      if (edited !== code) unused.delete(edit);
      code = edited;
    }
    // protobufjs keeps message types in one table for the process, where the copies would overwrite each other's.
    writeFileSync(file, code.replaceAll('.roots["', `.roots[${JSON.stringify(copy)} + "`));
  }
  if (unused.size > 0) throw new Error("The code that a break edits is no longer in the build. Adapt the break.");
  return copy;
}

export const replace =
  (text: string | RegExp, replacement: string): Edit =>
  (code) =>
    code.replaceAll(text, replacement);

const UNUSED_FIELD = 99;

/** As if the field had been given another number in its .proto file. */
export function renumber(type: string, field: string): Edit {
  const codec = new RegExp(`\\b${type}\\.encode = function.*?\\b${type}\\.decode = function.*?return message;`, "gs");
  // A field is written after its tag, which is its number times 8 plus its wire type.
  const write = new RegExp(`(if \\(message\\.${field} != null.*?writer\\.uint32\\()(\\d+)`);
  return (code) =>
    code.replace(codec, (source) => {
      const tag = Number(write.exec(source)?.[2]);
      if (Number.isNaN(tag)) return source;
      return source
        .replace(write, `$1${UNUSED_FIELD * 8 + (tag % 8)}`)
        .replace(`case ${tag >> 3}:`, `case ${UNUSED_FIELD}:`);
    });
}
