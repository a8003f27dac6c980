import type { Duplex } from "node:stream";

export type Role = "dialler" | "acceptor";

/** A stream that is encrypted between its two ends. */
export interface SecureStream {
  /**
   * Carries the plaintext, and holds what arrives until it is read. It has an `error` listener from the start.
   * Destroying it destroys the stream beneath, and the other way round.
   */
  readonly duplex: Duplex;
  /** The raw 32-byte public key whose private half the other end has proven to hold. */
  readonly remoteKey: Uint8Array;
  /** 32 bytes that both ends derive alike for `label`, and that differ on every other stream. */
  exportKey(label: string): Uint8Array;
}

/** The key pair of one run of a node, and what can be done with it. */
export interface RunKey {
  /** The raw 32-byte public key. */
  readonly publicKey: Uint8Array;
  sign(data: Uint8Array): Uint8Array;
  /**
   * Secures `raw`, proving this key and learning the other end's. On failure, and when `raw` closes meanwhile, it
   * destroys `raw` and rejects with a short reason. It has no deadline of its own.
   */
  secure(raw: Duplex, role: Role): Promise<SecureStream>;
}

/** All the cryptography that is slow or random. The simulator swaps it for something seeded and cheap. */
export interface Security {
  /** A fresh key, or the one in `keyFile`, which is created if it is missing. Throws `INVALID_CONFIG`. */
  createRunKey(keyFile?: string): RunKey;
  /** False for a wrong signature and for a malformed key or signature. Never throws. */
  verify(publicKey: Uint8Array, data: Uint8Array, signature: Uint8Array): boolean;
  /** Turns a spovnet's secret into a 32-byte key, slowly, so that guessing it is slow too. */
  stretchSecret(secret: string, salt: Uint8Array): Promise<Uint8Array>;
}
