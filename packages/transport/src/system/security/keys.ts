// Ed25519 keys, and the files that hold them.
import {
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  type KeyObject,
  randomUUID,
  sign,
  verify,
} from "node:crypto";
import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { AribaError, messageOf, printable, printablePath, withoutSecretPath } from "@ariba/core";
import type { RunKey } from "../../security.ts";

const PUBLIC_KEY_BYTES = 32;
const MAX_FILE_BYTES = 1024 * 1024;
const REPLACE =
  "Put an unencrypted Ed25519 key in PKCS#8 PEM there, or move the file away to get a new key, " +
  "which gives an unnamed node a new id";

/** A run's key. It shows its private half, since TLS cannot sign through a callback. */
export class Ed25519Key implements RunKey {
  readonly privateKey: KeyObject;
  readonly publicKey: Uint8Array;

  constructor(privateKey: KeyObject) {
    this.privateKey = privateKey;
    this.publicKey = rawPublicKey(createPublicKey(privateKey));
  }

  sign(data: Uint8Array): Uint8Array {
    return sign(null, data, this.privateKey);
  }
}

export function generatePrivateKey(): KeyObject {
  return generateKeyPairSync("ed25519").privateKey;
}

/** The bare bytes of an Ed25519 public key, with which its DER form ends (RFC 8410, section 4). */
export function rawPublicKey(publicKey: KeyObject): Uint8Array {
  return new Uint8Array(publicKey.export({ type: "spki", format: "der" }).subarray(-PUBLIC_KEY_BYTES));
}

export function verifySignature(publicKey: Uint8Array, data: Uint8Array, signature: Uint8Array): boolean {
  try {
    const x = Buffer.from(publicKey).toString("base64url");
    return verify(null, data, createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x } }), signature);
  } catch {
    return false;
  }
}

/** The Ed25519 key in the file at `path`. A missing file is created; one that exists is never changed. */
export function loadOrCreateKey(path: string): KeyObject {
  if (!existsSync(path)) {
    try {
      createKeyFile(path);
    } catch (thrown) {
      const error = withoutSecretPath(thrown, path);
      const cure = "Choose a folder that this process may write to, on a file system with hard links";
      throw invalid(printablePath(path), `cannot be created (${printable(messageOf(error))})`, cure, error);
    }
  }
  return parseKey(path, readKeyFile(path));
}

/**
 * Writes a draft and then links it into place. Unlike a rename, a link fails if the name is taken: of processes that
 * race, one wins, and all of them read its whole key.
 */
function createKeyFile(path: string): void {
  const firstMade = mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const draft = join(dirname(path), `.ariba-key-${randomUUID()}`);
  const descriptor = openSync(draft, "wx", 0o600);
  try {
    writeFileSync(descriptor, generatePrivateKey().export({ type: "pkcs8", format: "pem" }));
    fsyncSync(descriptor);
    linkSync(draft, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  } finally {
    closeSync(descriptor);
    rmSync(draft, { force: true });
  }
  syncFolders(path, firstMade);
}

function readKeyFile(path: string): Buffer {
  try {
    const stats = statSync(path);
    // Reading a pipe or a device might never end.
    if (!stats.isFile()) throw new Error("it is not a regular file");
    if (stats.size > MAX_FILE_BYTES) throw new Error("it is larger than 1 MiB");
    return readFileSync(path);
  } catch (error) {
    const cure = "Name a file that this process may read, or one that does not exist yet";
    throw invalid(path, `cannot be read (${printable(messageOf(error))})`, cure, error);
  }
}

function parseKey(path: string, pem: Buffer): KeyObject {
  let key: KeyObject;
  try {
    key = createPrivateKey(pem);
  } catch (error) {
    throw invalid(path, "is damaged, encrypted or not a private key", REPLACE, error);
  }
  const type = key.asymmetricKeyType;
  if (type !== "ed25519") throw invalid(path, `holds a key of type ${type ?? "unknown"}`, REPLACE);
  return key;
}

function invalid(path: string, fault: string, cure: string, cause?: unknown): AribaError {
  return new AribaError("INVALID_CONFIG", `key_file "${printable(path)}" ${fault}. ${cure}.`, { cause });
}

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
