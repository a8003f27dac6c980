import { closeSync, fsyncSync, openSync } from "node:fs";
import { dirname, resolve } from "node:path";

/**
 * Makes the name of a new `file` outlast a power cut, which syncing the file does not. `firstMade` is the outermost
 * folder that was made for it, as `mkdirSync` tells.
 */
export function syncFolders(file: string, firstMade: string | undefined): void {
  const outermost = dirname(resolve(firstMade ?? file));
  for (let folder = dirname(resolve(file)); ; folder = dirname(folder)) {
    syncFolder(folder);
    if (folder === outermost || folder === dirname(folder)) return;
  }
}

function syncFolder(folder: string): void {
  try {
    const descriptor = openSync(folder, "r");
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // Windows and some file systems sync no folders, and the file is there all the same.
  }
}
