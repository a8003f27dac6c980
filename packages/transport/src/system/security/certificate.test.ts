import { X509Certificate } from "node:crypto";
import { expect, it } from "vitest";
import { selfSignedCertificate } from "./certificate.ts";
import { generatePrivateKey } from "./keys.ts";

it("holds the key, is signed by it, and never expires", () => {
  const key = generatePrivateKey();
  const certificate = new X509Certificate(selfSignedCertificate(key));
  expect(certificate.checkPrivateKey(key)).toBe(true);
  expect(certificate.verify(certificate.publicKey)).toBe(true);
  expect([certificate.subject, certificate.issuer]).toEqual(["CN=ariba", "CN=ariba"]);
  expect(certificate.validTo).toBe("Dec 31 23:59:59 9999 GMT");
});
