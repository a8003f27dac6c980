// Reading the secret and the certificates that a config names.
import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { quote } from "@ariba/core";
import { type Credentials, findLifetimeFault } from "@ariba/transport";
import { commonNameOf, findUnfitness, isStrongKey, lifetimeUnder, X509Credentials } from "@ariba/transport/system";
import type { Config } from "../../config/config.ts";
import { configError, type SourceFile } from "../../config/config-error.ts";
import { findNameFault, findSecretFault } from "../../config/value-schemas.ts";
import { readTextFileSync } from "./text-file.ts";

const PEM_CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----/g;
/** Leaves room in a record, which has at most 8 KiB, for the endorsement and the endpoints. */
const MAX_CERTIFICATE_BYTES = 4096;

/** The spovnet's secret, from `secret` or `secret_file`, if there is one. Throws `INVALID_CONFIG`. */
export function readSecret(config: Config): string | undefined {
  const file: SourceFile | undefined =
    config.secret_file === undefined ? undefined : { role: "secret_file", path: config.secret_file };
  const secret = file ? readTextFileSync(file).trim() : config.secret;
  const fault = secret === undefined ? undefined : findSecretFault(secret);
  if (fault !== undefined) throw configError(file, `The secret ${fault}.`);
  return secret;
}

/** The credentials that `certificates` names, if it is set. Throws `INVALID_CONFIG` for any that others would refuse. */
export function readCredentials({ certificates, node_name }: Config): Credentials | undefined {
  if (!certificates) return undefined;
  const authorityFile: SourceFile = { role: "certificates.authority", path: certificates.authority };
  const certFile: SourceFile = { role: "certificates.cert", path: certificates.cert };
  const keyFile: SourceFile = { role: "certificates.key", path: certificates.key };
  const authorities = readCertificates(authorityFile);
  if (!authorities.every(({ ca }) => ca)) {
    throw configError(authorityFile, "It holds a certificate that is no authority's (it lacks CA:TRUE).");
  }
  if (!authorities.every(({ publicKey }) => isStrongKey(publicKey))) {
    throw configError(authorityFile, "It holds an authority with a weak or unusual key. Make a new one.");
  }
  const [certificate] = readCertificates(certFile);
  const fault = findFault(certificate, authorities, node_name);
  if (fault) throw configError(certFile, `The certificate ${fault}.`);
  const privateKey = readPrivateKey(keyFile);
  if (!certificate.checkPrivateKey(privateKey)) {
    throw configError(keyFile, "The key does not match the certificate. Use the one that was issued with it.");
  }
  return new X509Credentials(authorities, certificate, privateKey);
}

function findFault(certificate: X509Certificate, authorities: X509Certificate[], wanted?: string): string | undefined {
  const lifetime = lifetimeUnder(authorities, certificate);
  if (!lifetime) {
    const issuer = quote(certificate.issuer?.replaceAll("\n", ", "));
    return `is foreign: its issuer, ${issuer}, is not in certificates.authority, or has another key there`;
  }
  if (certificate.raw.length > MAX_CERTIFICATE_BYTES) return `has more than ${MAX_CERTIFICATE_BYTES} bytes`;
  const name = commonNameOf(certificate);
  if (name === undefined) return "needs exactly one common name (CN), which is the node's name";
  const nameFault = findNameFault(name);
  if (nameFault) return `has a common name that ${nameFault}`;
  if (wanted !== undefined && wanted.normalize("NFC") !== name.normalize("NFC")) {
    return `is for ${quote(name)}, but node_name is ${quote(wanted)}. Leave node_name out, or use that node's own`;
  }
  return findUnfitness(certificate) ?? findLifetimeFault(lifetime, Date.now());
}

export function readCertificates(file: SourceFile): [X509Certificate, ...X509Certificate[]] {
  const [first, ...rest] = (readTextFileSync(file).match(PEM_CERTIFICATE) ?? []).map((pem) => {
    try {
      return new X509Certificate(pem);
    } catch (cause) {
      throw configError(file, "A certificate in it is damaged. Copy the file again.", cause);
    }
  });
  if (first) return [first, ...rest];
  throw configError(file, 'It holds no certificate in PEM, which begins with "-----BEGIN CERTIFICATE-----".');
}

export function readPrivateKey(file: SourceFile): KeyObject {
  const pem = readTextFileSync(file);
  try {
    return createPrivateKey(pem);
  } catch (cause) {
    throw configError(file, "It is damaged, encrypted or not a private key. Give an unencrypted key in PEM.", cause);
  }
}
