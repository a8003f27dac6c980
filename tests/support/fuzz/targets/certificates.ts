import { createPrivateKey, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { systemHashes } from "@ariba/core/system";
import { Identity } from "@ariba/transport";
import { X509Credentials } from "@ariba/transport/system";
import { signedPart } from "../../../../packages/transport/src/identity/record.ts";
import { systemSecurity } from "../../../../packages/transport/src/system/security/security.ts";
import { NodeRecord, SignedRecord } from "../../../../packages/transport/src/wire/generated/transport.js";
import { SPOVNET } from "../arena.ts";
import { spoilt } from "../protobuf.ts";
import type { Round } from "../round.ts";

/** From the root of the repository, since the fuzzer runs as a bundle. */
const credential = (file: string): string => `compat/stored/throwaway-credentials/${file}`;

function identityOf(name: string): Identity {
  const [authority, cert, key] = ["authority.pem", `${name}.pem`, `${name}.key`].map((file) =>
    readFileSync(credential(file)),
  );
  const credentials = new X509Credentials(
    [new X509Certificate(authority)],
    new X509Certificate(cert),
    createPrivateKey(key),
  );
  const environment = {
    security: systemSecurity,
    hashes: systemHashes,
    random: { bytes: (size) => Buffer.alloc(size, name) },
  };
  return new Identity(environment, { spovnet: SPOVNET, name, keyFile: credential("node.key"), credentials });
}

/** Records of a spovnet with certificates, changed before their run signs them. None may win another name or run. */
export function certifiedRecords(round: Round): void {
  const { mutator } = round;
  const members = ["alice", "rsa", "ecdsa"].map(identityOf);
  const fieldsOf = ({ contact }) => NodeRecord.decode(SignedRecord.decode(contact.record).record);
  while (!round.isOver) {
    const [writer, other, reader] = [mutator.pick(members), mutator.pick(members), mutator.pick(members)];
    const fields = { ...fieldsOf(writer) };
    const part = mutator.pick(["name", "certificate", "endorsement", "nonce"]);
    if (mutator.chance(0.3)) fields[part] = fieldsOf(other)[part];
    if (mutator.chance(0.3)) fields.certificate = mutator.bytes(fields.certificate);
    const record = spoilt(mutator, NodeRecord, fields, 0.6);
    const signed = SignedRecord.encode({ record, signature: writer.key.sign(signedPart(SPOVNET, record)) }).finish();
    const contact = round.attempt(signed, (bytes) => reader.read(bytes, "global"));
    if (contact && !members.some(({ node, run }) => node === contact.node && run === contact.run))
      round.fail(`a run got the name ${contact.name} without its certificate`);
  }
}
