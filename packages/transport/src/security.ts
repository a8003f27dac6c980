// The cryptography that the engine needs from its environment. Who a run is (`Security`, `RunKey`) stands apart from
// how a path is encrypted (`Encryption`), which only has to prove the run's key to the other end.
import type { Pipe } from "./pipe.ts";

export type Role = "dialler" | "acceptor";

export const oppositeOf = (role: Role): Role => (role === "dialler" ? "acceptor" : "dialler");

/** The key pair of one run of a node. */
export interface RunKey {
  /** The raw 32-byte public key. */
  readonly publicKey: Uint8Array;
  sign(data: Uint8Array): Uint8Array;
}

/** Keys and signatures, which the simulator swaps for something seeded and cheap, and the cipher of datagrams. */
export interface Security {
  /** A fresh key, or the one in `keyFile`, which is created if it is missing. Throws `INVALID_CONFIG`. */
  createRunKey(keyFile?: string): RunKey;
  /** False for a wrong signature and for a malformed key or signature. Never throws. */
  verify(publicKey: Uint8Array, data: Uint8Array, signature: Uint8Array): boolean;
  /** Turns a spovnet's secret into a 32-byte key, slowly, so that guessing it is slow too. */
  stretchSecret(secret: string, salt: Uint8Array): Promise<Uint8Array>;
  readonly aesGcm: AesGcm;
}

export const GCM_TAG_BYTES = 16;

/** AES-256-GCM with no associated data. Neither function keeps its arguments. */
export interface AesGcm {
  /** Returns `header` as it is, the ciphertext and the tag, in one piece. */
  seal(key: Uint8Array, nonce: Uint8Array, header: Uint8Array, plaintext: Uint8Array): Uint8Array;
  /** Takes the ciphertext with its whole tag. Undefined if the tag is wrong. */
  open(key: Uint8Array, nonce: Uint8Array, sealed: Uint8Array): Uint8Array | undefined;
}

/** A way to secure paths, such as TLS. It is set up once for a run's key. Throws `INVALID_CONFIG` if it cannot run here. */
export type Encryption = (key: RunKey) => Secure;

/**
 * Secures `raw`, proving this run's key and learning the other end's. On failure, and when `raw` closes meanwhile, it
 * destroys `raw` and rejects with a short reason. It has no deadline of its own.
 */
export type Secure = (raw: Pipe, role: Role) => Promise<SecureSession>;

/** What two ends share once a pipe is secured. */
export interface SecureSession {
  /** Carries the plaintext. Destroying it destroys the pipe beneath, and the other way round. */
  readonly pipe: Pipe;
  /** The raw 32-byte public key whose private half the other end has proven to hold. */
  readonly remoteKey: Uint8Array;
  /** 32 bytes that both ends derive alike for `label`, and that differ in every other session. */
  exportKey(label: string): Uint8Array;
}
