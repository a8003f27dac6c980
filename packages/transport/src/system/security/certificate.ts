// Making X.509 certificates: the self-signed one of TLS, an authority's, and a member's.
import { createHash, createPublicKey, type KeyObject, randomBytes, sign, X509Certificate } from "node:crypto";
import * as asn1 from "asn1js";
import { rawPublicKey } from "./keys.ts";

const OIDS = {
  ed25519: "1.3.101.112",
  commonName: "2.5.4.3",
  subjectKeyIdentifier: "2.5.29.14",
  keyUsage: "2.5.29.15",
  basicConstraints: "2.5.29.19",
  authorityKeyIdentifier: "2.5.29.35",
};
const CONTEXT_SPECIFIC = 3;
const KEY_USAGE = { digitalSignature: { bits: 0x80, unusedBits: 7 }, keyCertSign: { bits: 0x04, unusedBits: 2 } };

/** The end is the one that RFC 5280, section 4.1.2.5, sets aside for "never". */
const ALWAYS: Validity = { from: new Date("2000-01-01T00:00:00Z"), to: new Date("9999-12-31T23:59:59Z") };

export interface Validity {
  readonly from: Date;
  readonly to: Date;
}

/** A certificate with its Ed25519 key. */
export interface Certified {
  readonly certificate: X509Certificate;
  readonly privateKey: KeyObject;
}

interface Terms {
  readonly subject: asn1.AsnType;
  readonly issuer: asn1.AsnType;
  readonly validity: Validity;
  readonly extensions: asn1.Sequence[];
}

/**
 * A self-signed X.509 certificate for an Ed25519 key, as PEM. It exists because TLS takes a key in no other wrapping,
 * so it says nothing about the node, and nobody checks its dates.
 */
export function selfSignedCertificate(privateKey: KeyObject): string {
  const name = nameOf("ariba");
  return certify(privateKey, privateKey, { subject: name, issuer: name, validity: ALWAYS, extensions: [] }).toString();
}

/** The certificate of a new authority, which may issue for members but not for further authorities. */
export function authorityCertificate(privateKey: KeyObject, name: string, validity: Validity): X509Certificate {
  const constraints = sequence(new asn1.Boolean({ value: true }), new asn1.Integer({ value: 0 }));
  const extensions = [...restrictions(constraints, "keyCertSign"), subjectKeyId(privateKey)];
  return certify(privateKey, privateKey, { subject: nameOf(name), issuer: nameOf(name), validity, extensions });
}

export function memberCertificate(key: KeyObject, name: string, validity: Validity, by: Certified): X509Certificate {
  const idBlock = { tagClass: CONTEXT_SPECIFIC, tagNumber: 0 };
  const authorityKeyId = sequence(new asn1.Primitive({ idBlock, valueHex: keyIdOf(by.privateKey) }));
  const extensions = [
    ...restrictions(sequence(), "digitalSignature"),
    subjectKeyId(key),
    extension(OIDS.authorityKeyIdentifier, false, authorityKeyId),
  ];
  return certify(key, by.privateKey, {
    subject: nameOf(name),
    issuer: subjectOf(by.certificate),
    validity,
    extensions,
  });
}

function certify(key: KeyObject, signer: KeyObject, { subject, issuer, validity, extensions }: Terms): X509Certificate {
  const algorithm = sequence(oid(OIDS.ed25519));
  // Positive, and with no leading zero, which DER forbids.
  const serialNumber = new asn1.Integer({ valueHex: Uint8Array.of(1, ...randomBytes(15)) });
  const dates = sequence(timeOf(validity.from), timeOf(validity.to));
  const keyInfo = sequence(algorithm, new asn1.BitString({ valueHex: rawPublicKey(createPublicKey(key)) }));
  const fields = [serialNumber, algorithm, issuer, dates, subject, keyInfo];
  // Without extensions it is of version 1.
  const version3 = [tagged(0, new asn1.Integer({ value: 2 })), ...fields, tagged(3, sequence(...extensions))];
  const body = sequence(...(extensions.length > 0 ? version3 : fields));
  const signature = new asn1.BitString({ valueHex: sign(null, Buffer.from(body.toBER()), signer) });
  return new X509Certificate(Buffer.from(sequence(body, algorithm, signature).toBER()));
}

const sequence = (...value: asn1.AsnType[]): asn1.Sequence => new asn1.Sequence({ value });
const oid = (value: string): asn1.ObjectIdentifier => new asn1.ObjectIdentifier({ value });
const tagged = (tagNumber: number, inner: asn1.AsnType): asn1.Constructed =>
  new asn1.Constructed({ idBlock: { tagClass: CONTEXT_SPECIFIC, tagNumber }, value: [inner] });

function nameOf(commonName: string): asn1.Sequence {
  return sequence(
    new asn1.Set({ value: [sequence(oid(OIDS.commonName), new asn1.Utf8String({ value: commonName }))] }),
  );
}

/** Of a certificate of version 3, as an authority's is. */
function subjectOf({ raw }: X509Certificate): asn1.AsnType {
  const [body] = (asn1.fromBER(raw).result as asn1.Sequence).valueBlock.value;
  return (body as asn1.Sequence).valueBlock.value[5] as asn1.AsnType;
}

/** RFC 5280, section 4.1.2.5: whole seconds, and another type from 2050 on. */
function timeOf(date: Date): asn1.AsnType {
  const valueDate = new Date(Math.floor(date.getTime() / 1000) * 1000);
  return valueDate.getUTCFullYear() < 2050 ? new asn1.UTCTime({ valueDate }) : new asn1.GeneralizedTime({ valueDate });
}

function extension(id: string, isCritical: boolean, value: asn1.AsnType): asn1.Sequence {
  const critical = isCritical ? [new asn1.Boolean({ value: true })] : [];
  return sequence(oid(id), ...critical, new asn1.OctetString({ valueHex: value.toBER() }));
}

function restrictions(constraints: asn1.Sequence, usage: keyof typeof KEY_USAGE): asn1.Sequence[] {
  const { bits, unusedBits } = KEY_USAGE[usage];
  const keyUsage = new asn1.BitString({ valueHex: Uint8Array.of(bits), unusedBits });
  return [extension(OIDS.basicConstraints, true, constraints), extension(OIDS.keyUsage, true, keyUsage)];
}

function subjectKeyId(privateKey: KeyObject): asn1.Sequence {
  return extension(OIDS.subjectKeyIdentifier, false, new asn1.OctetString({ valueHex: keyIdOf(privateKey) }));
}

/** The first method of RFC 5280, section 4.2.1.2, which is OpenSSL's too. The hash only labels the key. */
function keyIdOf(privateKey: KeyObject): Uint8Array {
  return createHash("sha1")
    .update(rawPublicKey(createPublicKey(privateKey)))
    .digest();
}
