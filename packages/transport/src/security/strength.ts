import type { KeyObject, X509Certificate } from "node:crypto";
import * as asn1 from "asn1js";

const MIN_RSA_BITS = 2048;
const CURVES: readonly unknown[] = ["prime256v1", "secp384r1", "secp521r1"];
/** RSA with MD2, MD4, MD5 and SHA-1, and ECDSA and DSA with SHA-1. */
const BROKEN_SIGNATURES = /^(1\.2\.840\.113549\.1\.1\.[2-5]|1\.2\.840\.10045\.4\.1|1\.2\.840\.10040\.4\.3)$/;

export function isStrongKey({ asymmetricKeyType: type, asymmetricKeyDetails: details }: KeyObject): boolean {
  if (type === "rsa") return (details?.modulusLength ?? 0) >= MIN_RSA_BITS;
  return type === "ed25519" || type === "ed448" || (type === "ec" && CURVES.includes(details?.namedCurve));
}

/** Why a member's certificate could be forged or broken. It reads on from "The certificate". */
export function findWeakness({ publicKey, raw }: X509Certificate): string | undefined {
  if (!isStrongKey(publicKey))
    return `has a weak or unusual key. Use Ed25519, P-256, or RSA with ${MIN_RSA_BITS} bits or more`;
  const algorithm = (asn1.fromBER(raw).result as asn1.Sequence).valueBlock.value[1] as asn1.Sequence;
  const id = (algorithm.valueBlock.value[0] as asn1.ObjectIdentifier).getValue();
  return BROKEN_SIGNATURES.test(id) ? "is signed with MD5 or SHA-1, which can be forged. Use SHA-256" : undefined;
}
