export * from "./ariba.ts";
export { readCertificates, readCredentials, readPrivateKey } from "./config/certificates.ts";
export { parseConfig } from "./config/parse-config.ts";
export { readSecret } from "./config/secret.ts";
export { findNameFault } from "./config/value-schemas.ts";
export { loadLazily } from "./load-lazily.ts";
export { type LossListener, lossyWriter } from "./lossy-writer.ts";
export { createNode } from "./node.ts";
