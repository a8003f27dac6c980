// Certificates as the engine sees them. system/security/credentials.ts implements this with X.509.

/** What a record carries to show that the authority has let its run use its name. */
export interface Endorsement {
  /** The member's certificate, in DER. */
  readonly certificate: Uint8Array;
  /** By the certificate's key, over what identifies the run. */
  readonly endorsement: Uint8Array;
}

/** In milliseconds since 1970: when both a certificate and its authority are valid. */
export interface Lifetime {
  readonly from: number;
  readonly to: number;
}

/**
 * A member's certificate, and the authorities whose certificates it accepts. The certificate's key signs the run's key
 * once. So it may be of any kind, and a record proves its name wherever it is passed on to, with no path to its node.
 */
export interface Credentials {
  readonly name: string;
  readonly lifetime: Lifetime;
  endorse(run: Uint8Array): Endorsement;
  /**
   * Throws `NOT_AUTHORIZED` unless `run` may use `name`. It leaves the dates to the handshake: a member that passes on
   * the record of one whose time has run out has done nothing wrong.
   */
  check(name: string, run: Uint8Array, endorsement: Endorsement): Lifetime;
}

/** Why a lifetime does not cover the wall time `now`. The text continues "The certificate ...". */
export function findLifetimeFault({ from, to }: Lifetime, now: number): string | undefined {
  if (now > to) return `expired on ${new Date(to).toISOString()}, or its authority did. Issue a new one`;
  if (now >= from) return undefined;
  return `is not valid before ${new Date(from).toISOString()}. Check the clocks`;
}
