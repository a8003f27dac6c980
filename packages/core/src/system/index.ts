import { createHash, createHmac, type Hash, type Hmac, randomBytes } from "node:crypto";
import { type Environment, type Hashes, standardClock } from "../environment.ts";

function digest(hash: Hash | Hmac, parts: (string | Uint8Array)[]): Uint8Array {
  for (const part of parts) hash.update(part);
  return hash.digest();
}

export const systemHashes: Hashes = {
  sha256: (...parts) => digest(createHash("sha256"), parts),
  hmacSha256: (key, ...parts) => digest(createHmac("sha256", key), parts),
};

/** The environment that Node itself provides. */
export const systemEnvironment: Environment = {
  clock: { ...standardClock, defer: (callback) => void setImmediate(callback) },
  random: { bytes: randomBytes, fraction: Math.random },
  hashes: systemHashes,
  wallTime: () => Date.now(),
};
