import { closeSync, fsyncSync, mkdirSync, openSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, printablePath, withoutSecretPath } from "@ariba/core";
import { syncFolders } from "@ariba/transport/system";

/** Creates all of the files with mode 0600, or none. It never touches one that exists. */
export function createPrivateFiles(files: readonly (readonly [path: string, content: string])[]): void {
  const created: string[] = [];
  for (const [path, content] of files) {
    try {
      const firstMade = mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      const descriptor = openSync(path, "wx", 0o600);
      created.push(path);
      try {
        writeFileSync(descriptor, content);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      syncFolders(path, firstMade);
    } catch (error) {
      for (const done of created) rmSync(done, { force: true });
      const { code, syscall } = error as NodeJS.ErrnoException;
      const why =
        code === "EEXIST" && syscall === "open"
          ? "it exists, and is never overwritten. Move it away first"
          : messageOf(withoutSecretPath(error, path));
      throw new Error(`Cannot create ${printablePath(path)}: ${why}. Nothing was written.`);
    }
  }
}
