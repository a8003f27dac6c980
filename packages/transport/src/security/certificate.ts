import { createPublicKey, type KeyObject, sign, X509Certificate } from "node:crypto";
import * as asn1 from "asn1js";
import { rawPublicKey } from "./ed25519.ts";

const ED25519_OID = "1.3.101.112";
const COMMON_NAME_OID = "2.5.4.3";

/** Nobody checks the dates. The end is the one that RFC 5280, section 4.1.2.5, sets aside for "never". */
const NOT_BEFORE = new Date("2000-01-01T00:00:00Z");
const NOT_AFTER = new Date("9999-12-31T23:59:59Z");

/**
 * A self-signed X.509 certificate for an Ed25519 key, as PEM. It exists because TLS takes a key in no other wrapping,
 * so it is the smallest kind, version 1, and says nothing about the node.
 */
export function selfSignedCertificate(privateKey: KeyObject): string {
  const algorithm = sequence(new asn1.ObjectIdentifier({ value: ED25519_OID }));
  const commonName = sequence(
    new asn1.ObjectIdentifier({ value: COMMON_NAME_OID }),
    new asn1.Utf8String({ value: "ariba" }),
  );
  const name = sequence(new asn1.Set({ value: [commonName] }));
  const serialNumber = new asn1.Integer({ value: 1 });
  const validity = sequence(
    new asn1.UTCTime({ valueDate: NOT_BEFORE }),
    new asn1.GeneralizedTime({ valueDate: NOT_AFTER }),
  );
  const keyInfo = sequence(algorithm, new asn1.BitString({ valueHex: rawPublicKey(createPublicKey(privateKey)) }));

  const body = sequence(serialNumber, algorithm, name, validity, name, keyInfo);
  const signature = new asn1.BitString({ valueHex: sign(null, Buffer.from(body.toBER()), privateKey) });
  return new X509Certificate(Buffer.from(sequence(body, algorithm, signature).toBER())).toString();
}

function sequence(...value: asn1.BaseBlock[]): asn1.Sequence {
  return new asn1.Sequence({ value });
}
