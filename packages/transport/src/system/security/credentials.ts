// Checking X.509 certificates, and endorsing a run with one.
import { type KeyObject, sign, verify, X509Certificate } from "node:crypto";
import { AribaError, keepNewest, quote, tryOr } from "@ariba/core";
import * as asn1 from "asn1js";
import type { Credentials, Endorsement, Lifetime } from "../../identity/credentials.ts";

interface Issued {
  readonly name: string | undefined;
  readonly publicKey: KeyObject;
  readonly lifetime: Lifetime;
  readonly fault: string | undefined;
}

const REMEMBERED_CERTIFICATES = 1024;
const MIN_RSA_BITS = 2048;
const CURVES: readonly unknown[] = ["prime256v1", "secp384r1", "secp521r1"];
/** RSA with MD2, MD4, MD5 and SHA-1, and ECDSA and DSA with SHA-1. */
const BROKEN_SIGNATURES = /^(1\.2\.840\.113549\.1\.1\.[2-5]|1\.2\.840\.10045\.4\.1|1\.2\.840\.10040\.4\.3)$/;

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

export function isStrongKey({ asymmetricKeyType: type, asymmetricKeyDetails: details }: KeyObject): boolean {
  if (type === "rsa") return (details?.modulusLength ?? 0) >= MIN_RSA_BITS;
  return type === "ed25519" || type === "ed448" || (type === "ec" && CURVES.includes(details?.namedCurve));
}

/** Why a certificate is unfit for a member, whoever issued it. The text continues "The certificate ...". */
export function findUnfitness({ ca, publicKey, raw }: X509Certificate): string | undefined {
  if (ca) return "is an authority's own. Issue one for the node";
  if (!isStrongKey(publicKey))
    return `has a weak or unusual key. Use Ed25519, P-256, or RSA with ${MIN_RSA_BITS} bits or more`;
  const algorithm = (asn1.fromBER(raw).result as asn1.Sequence).valueBlock.value[1] as asn1.Sequence;
  const id = (algorithm.valueBlock.value[0] as asn1.ObjectIdentifier).getValue();
  return BROKEN_SIGNATURES.test(id) ? "is signed with MD5 or SHA-1, which can be forged. Use SHA-256" : undefined;
}

/** Edwards keys bring their own hash. */
const digestFor = ({ asymmetricKeyType }: KeyObject): string | null =>
  asymmetricKeyType === "ed25519" || asymmetricKeyType === "ed448" ? null : "sha256";

/** Credentials on X.509, with keys of any strong kind. */
export class X509Credentials implements Credentials {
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

  check(name: string, run: Uint8Array, { certificate, endorsement }: Endorsement): Lifetime {
    const refuse = (why: string): AribaError =>
      new AribaError("NOT_AUTHORIZED", `A node claims the name ${quote(name)}, but ${why}.`);
    const issued = this.#read(certificate);
    if (!issued) throw refuse("its certificate is foreign: the other node's authority has not issued it");
    if (issued.fault) throw refuse(`its certificate ${issued.fault}`);
    if (issued.name?.normalize("NFC") !== name.normalize("NFC"))
      throw refuse(`its certificate is for ${quote(issued.name)}`);
    const isSigned = tryOr(() => verify(digestFor(issued.publicKey), run, issued.publicKey, endorsement), false);
    if (!isSigned) throw refuse("it does not hold the key of its certificate");
    return issued.lifetime;
  }

  #read(der: Uint8Array): Issued | undefined {
    const key = Buffer.from(der).toString("latin1");
    const issued = this.#issued.get(key) ?? tryOr(() => this.#parse(der), undefined);
    if (issued) keepNewest(this.#issued.set(key, issued), REMEMBERED_CERTIFICATES);
    return issued;
  }

  #parse(der: Uint8Array): Issued | undefined {
    const certificate = new X509Certificate(der);
    const lifetime = lifetimeUnder(this.#authorities, certificate);
    if (!lifetime) return undefined;
    const { publicKey } = certificate;
    return { name: commonNameOf(certificate), publicKey, lifetime, fault: findUnfitness(certificate) };
  }
}
