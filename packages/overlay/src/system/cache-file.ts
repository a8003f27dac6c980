// Replaces the member cache on disk, so that a crash leaves either the old file or the new one.
import { randomUUID } from "node:crypto";
import { mkdir, readlink, realpath, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "@ariba/transport/system";

/** How Windows refuses to replace a file that somebody has open, as a virus scanner does after each change. */
const IN_USE: readonly string[] = ["EACCES", "EBUSY", "EPERM"];
const RENAME_PAUSES_MS = [10, 30, 90, 270];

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
    // The system's message ends in the draft's random name, which would make each failure look like a new one.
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

/** The target of a symbolic link, even if it does not exist yet. Renaming onto the link would replace the link. */
async function followLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch {
    return resolve(dirname(path), await readlink(path).catch(() => resolve(path)));
  }
}
