import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { authorityCertificate, generatePrivateKey, memberCertificate } from "@ariba/transport/system";
import { scratchFolder } from "./scratch.ts";

export const DAY_MS = 24 * 3_600_000;
const daysFromNow = (from, to) => ({
  from: new Date(Date.now() + from * DAY_MS),
  to: new Date(Date.now() + to * DAY_MS),
});

/** A new authority. `issue` gives the `certificates` section of a config. All authorities have the same name. */
export function createAuthority() {
  const folder = scratchFolder();
  let files = 0;
  const save = (content) => {
    const path = join(folder, `${files++}.pem`);
    writeFileSync(path, content);
    return path;
  };
  const privateKey = generatePrivateKey();
  const certificate = authorityCertificate(privateKey, "test", daysFromNow(-100, 1000));
  const authority = save(certificate.toString());
  const issue = (name, [from, to] = [-1, 100]) => {
    const key = generatePrivateKey();
    const cert = memberCertificate(key, name, daysFromNow(from, to), { certificate, privateKey });
    return { authority, cert: save(cert.toString()), key: save(key.export({ type: "pkcs8", format: "pem" })) };
  };
  return { issue, save, pem: certificate.toString() };
}
