import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, readlink, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../underlay/socket-errors.ts";

/** How Windows refuses to replace a file that somebody has open, as a virus scanner does after each change. */
const IN_USE: readonly string[] = ["EACCES", "EBUSY", "EPERM"];
const RENAME_PAUSES_MS = [10, 30, 90, 270];

export async function readFile(path: string, maxBytes: number): Promise<Uint8Array | undefined> {
  try {
    // Reading a pipe or a device might never end.
    if (!(await stat(path)).isFile()) throw new Error("it is not a regular file");
    return await buffer(createReadStream(path, { end: maxBytes - 1 }));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Writes a draft beside the file, and renames it. */
export async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const target = await followLinks(path);
  await mkdir(dirname(target), { recursive: true, mode: 0o700 });
  const draft = join(dirname(target), `.ariba-draft-${randomUUID()}`);
  try {
    await writeFile(draft, bytes, { flag: "wx", mode: 0o600, flush: true });
    await renameWhenFree(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    // The system's message names the draft, which is another each time.
    throw new Error((error as Error).message.replace(/, \w+ '.*$/s, ""), { cause: error });
  }
}

async function renameWhenFree(from: string, to: string): Promise<void> {
  for (const pauseMs of process.platform === "win32" ? RENAME_PAUSES_MS : []) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!IN_USE.includes(codeOf(error))) throw error;
      await sleep(pauseMs);
    }
  }
  await rename(from, to);
}

/** A rename would replace a symbolic link, also one whose target is yet to be made. */
async function followLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch {
    return resolve(dirname(path), await readlink(path).catch(() => resolve(path)));
  }
}
