import { createHash } from "node:crypto";
import type { Duplex } from "node:stream";
import type { Random } from "@ariba/core";
import type { Role, RunKey, SecureStream, Security } from "@ariba/transport";

const KEY_BYTES = 32;
const NONCE_BYTES = 16;
/** A hello is the greeting of its sender's role, a public key and a nonce. */
const GREETINGS: Readonly<Record<Role, Buffer>> = {
  dialler: Buffer.from("sim-dial"),
  acceptor: Buffer.from("sim-acpt"),
};
const GREETING_BYTES = 8;
const HELLO_BYTES = GREETING_BYTES + KEY_BYTES + NONCE_BYTES;
const CLOSED = "closed during the handshake";

const signatureOf = (publicKey: Uint8Array, data: Uint8Array): Buffer =>
  createHash("sha512").update(publicKey).update(data).digest();

/**
 * Seeded, cheap, and no protection at all: bytes travel in the clear, and whoever knows a public key can sign with
 * it. It only gives honest code the answers that real cryptography would.
 */
export class SimulatedSecurity implements Security {
  readonly #random: Random;
  readonly #keyFiles: Map<string, Uint8Array>;

  constructor(random: Random, keyFiles: Map<string, Uint8Array>) {
    this.#random = random;
    this.#keyFiles = keyFiles;
  }

  createRunKey(keyFile?: string): RunKey {
    const stored = keyFile === undefined ? undefined : this.#keyFiles.get(keyFile);
    const publicKey = stored ?? this.#random.bytes(KEY_BYTES);
    if (keyFile !== undefined) this.#keyFiles.set(keyFile, publicKey);
    return {
      publicKey,
      sign: (data) => signatureOf(publicKey, data),
      secure: (raw, role) =>
        exchangeHellos(raw, role, Buffer.concat([GREETINGS[role], publicKey, this.#random.bytes(NONCE_BYTES)])),
    };
  }

  verify(publicKey: Uint8Array, data: Uint8Array, signature: Uint8Array): boolean {
    if (![publicKey, data, signature].every((bytes) => bytes instanceof Uint8Array)) return false;
    return publicKey.length === KEY_BYTES && signatureOf(publicKey, data).equals(signature);
  }

  async stretchSecret(secret: string, salt: Uint8Array): Promise<Uint8Array> {
    return createHash("sha256").update(`${salt.length}:`).update(salt).update(secret).digest();
  }
}

/** Afterwards `raw` itself serves as the secure stream. */
async function exchangeHellos(raw: Duplex, role: Role, ours: Buffer): Promise<SecureStream> {
  raw.on("error", () => {});
  try {
    if (raw.destroyed) throw new Error(CLOSED);
    if (role === "dialler") raw.write(ours);
    const theirs = await readHello(raw, GREETINGS[role === "dialler" ? "acceptor" : "dialler"]);
    if (raw.destroyed) throw new Error(CLOSED);
    if (role === "acceptor") raw.write(ours);
    const transcript = Buffer.concat(role === "dialler" ? [ours, theirs] : [theirs, ours]);
    return {
      duplex: raw,
      remoteKey: theirs.subarray(GREETING_BYTES, GREETING_BYTES + KEY_BYTES),
      exportKey: (label) => createHash("sha256").update(transcript).update(label).digest(),
    };
  } catch (error) {
    raw.destroy();
    throw error;
  }
}

/** Reads through `readable`, which leaves the stream neither flowing nor paused for its next reader. */
function readHello(raw: Duplex, greeting: Buffer): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let hello = Buffer.alloc(0);
    const finish = (failure?: string): void => {
      raw.off("readable", onReadable).off("end", onClose).off("close", onClose);
      if (failure) reject(new Error(failure));
      else resolve(hello);
    };
    const onClose = (): void => finish(CLOSED);
    const onReadable = (): void => {
      while (hello.length < HELLO_BYTES) {
        const chunk: Buffer | null = raw.read(Math.min(HELLO_BYTES - hello.length, raw.readableLength));
        if (!chunk) break;
        hello = Buffer.concat([hello, chunk]);
      }
      if (!hello.subarray(0, GREETING_BYTES).equals(greeting.subarray(0, hello.length))) finish("not a handshake");
      else if (hello.length === HELLO_BYTES) finish();
    };
    raw.on("readable", onReadable).on("end", onClose).on("close", onClose);
  });
}
