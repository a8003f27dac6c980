import { type KeyObject, sign, verify, X509Certificate } from "node:crypto";
import { AribaError, keepNewest, quote } from "@ariba/core";
import { findWeakness } from "./strength.ts";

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

interface Issued {
  readonly name: string | undefined;
  readonly publicKey: KeyObject;
  readonly lifetime: Lifetime;
  readonly fault: string | undefined;
}

const REMEMBERED_CERTIFICATES = 1024;

/** The one common name of a certificate's subject. */
export function commonNameOf(certificate: X509Certificate): string | undefined {
  const name: unknown = certificate.toLegacyObject().subject?.CN;
  return typeof name === "string" ? name : undefined;
}

/** The lifetime of `certificate`, or undefined if none of `authorities` has issued it. There are no intermediates. */
export function lifetimeUnder(
  authorities: readonly X509Certificate[],
  certificate: X509Certificate,
): Lifetime | undefined {
  const lifetimes = authorities
    .filter((authority) => certificate.checkIssued(authority) && certificate.verify(authority.publicKey))
    .map((authority) => ({
      from: Math.max(Date.parse(certificate.validFrom), Date.parse(authority.validFrom)),
      to: Math.min(Date.parse(certificate.validTo), Date.parse(authority.validTo)),
    }));
  // An authority that was renewed with its old key is there twice.
  lifetimes.sort((a, b) => b.to - a.to);
  return lifetimes.find(({ from }) => from <= Date.now()) ?? lifetimes[0];
}

/** Reads on from "The certificate ...". */
export function findLifetimeFault({ from, to }: Lifetime): string | undefined {
  const now = Date.now();
  if (now > to) return `expired on ${new Date(to).toISOString()}, or its authority did. Issue a new one`;
  if (now >= from) return undefined;
  return `is not valid before ${new Date(from).toISOString()}. Check the clocks`;
}

/** Why it is no certificate for a member, whoever issued it. It reads on from "The certificate". */
export function findUnfitness(certificate: X509Certificate): string | undefined {
  return certificate.ca ? "is an authority's own. Issue one for the node" : findWeakness(certificate);
}

/** Edwards keys bring their own hash. */
const digestFor = ({ asymmetricKeyType }: KeyObject): string | null =>
  asymmetricKeyType === "ed25519" || asymmetricKeyType === "ed448" ? null : "sha256";

/**
 * A member's certificate, and the authorities whose certificates it accepts. The certificate's key signs the run's key
 * once. So it may be of any kind, and a record proves its name wherever it is passed on to, with no path to its node.
 */
export class Credentials {
  readonly name: string;
  readonly lifetime: Lifetime;
  readonly #authorities: readonly X509Certificate[];
  readonly #certificate: X509Certificate;
  readonly #privateKey: KeyObject;
  readonly #issued = new Map<string, Issued>();

  /** The certificate must be from one of the authorities, for this key, and have a name. */
  constructor(authorities: readonly X509Certificate[], certificate: X509Certificate, privateKey: KeyObject) {
    this.#authorities = authorities;
    this.#certificate = certificate;
    this.#privateKey = privateKey;
    this.name = commonNameOf(certificate) as string;
    this.lifetime = lifetimeUnder(authorities, certificate) as Lifetime;
  }

  endorse(run: Uint8Array): Endorsement {
    return {
      certificate: this.#certificate.raw,
      endorsement: sign(digestFor(this.#privateKey), run, this.#privateKey),
    };
  }

  /**
   * Throws `NOT_AUTHORIZED` unless `run` may use `name`. It leaves the dates to the handshake: a member that passes on
   * the record of one whose time has run out has done nothing wrong.
   */
  check(name: string, run: Uint8Array, { certificate, endorsement }: Endorsement): Lifetime {
    const refuse = (why: string): AribaError =>
      new AribaError("NOT_AUTHORIZED", `A node claims the name ${quote(name)}, but ${why}.`);
    const issued = this.#read(certificate);
    if (!issued) throw refuse("its certificate is foreign: the other node's authority has not issued it");
    if (issued.fault) throw refuse(`its certificate ${issued.fault}`);
    if (issued.name?.normalize("NFC") !== name.normalize("NFC"))
      throw refuse(`its certificate is for ${quote(issued.name)}`);
    if (!isSigned(run, issued.publicKey, endorsement)) throw refuse("it does not hold the key of its certificate");
    return issued.lifetime;
  }

  #read(der: Uint8Array): Issued | undefined {
    const key = Buffer.from(der).toString("latin1");
    const issued = this.#issued.get(key) ?? this.#parse(der);
    if (issued) keepNewest(this.#issued.set(key, issued), REMEMBERED_CERTIFICATES);
    return issued;
  }

  #parse(der: Uint8Array): Issued | undefined {
    try {
      const certificate = new X509Certificate(der);
      const lifetime = lifetimeUnder(this.#authorities, certificate);
      return (
        lifetime && {
          name: commonNameOf(certificate),
          publicKey: certificate.publicKey,
          lifetime,
          fault: findUnfitness(certificate),
        }
      );
    } catch {
      return undefined;
    }
  }
}

function isSigned(data: Uint8Array, publicKey: KeyObject, signature: Uint8Array): boolean {
  try {
    return verify(digestFor(publicKey), data, publicKey, signature);
  } catch {
    return false;
  }
}
