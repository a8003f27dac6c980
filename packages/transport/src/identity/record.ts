// A node's signed record: what it holds, what its signatures cover, and how one from a peer is checked.
import {
  type AddressScope,
  AribaError,
  concatBytes,
  type Endpoint,
  type Hashes,
  idFromBytes,
  idToBytes,
  MAX_NAME_BYTES,
  type NodeID,
  nodeIdOfKey,
  nodeIdOfName,
  printable,
  type RunID,
  readEndpoint,
  runIdOf,
  type SpoVNetID,
  toUtf8,
  utf8Length,
  violation,
} from "@ariba/core";
import type { Security } from "../security.ts";
import { decodeOrRefuse } from "../wire/control.ts";
import { NodeRecord, type RecordEndpoint, SignedRecord } from "../wire/generated/transport.js";
import { type Credentials, findLifetimeFault, type Lifetime } from "./credentials.ts";

/** What one run of a node has said about itself, checked against its signature. */
export interface Contact {
  readonly node: NodeID;
  /** New with each `connect`, so a restarted node is never taken for its former self. */
  readonly run: RunID;
  readonly name: string | undefined;
  /** @internal */
  readonly publicKey: Uint8Array;
  /** Of two records of one run, the higher is the newer. */
  readonly sequence: number;
  /** None for a private node. */
  readonly endpoints: readonly Endpoint[];
  /** @internal Members through which it can be reached. */
  readonly relays: readonly NodeID[];
  /** @internal Whether it relays for others. */
  readonly isRelay: boolean;
  /** Whether it has found that it cannot be dialled. */
  readonly isHidden: boolean;
  /** @internal The newest protocol version that it speaks, which may be newer than this node's. */
  readonly version: number;
  /** @internal The scope of the path that it was learned over. Endpoints of a narrower scope are not dialled. */
  readonly scope: AddressScope;
  /** @internal Of its certificate, in a spovnet that has them. */
  readonly lifetime?: Lifetime | undefined;
  /** The signed record, to pass on as it is. */
  readonly record: Uint8Array;
}

/** How a node is reached when it cannot be dialled. */
export type Reach = Pick<Contact, "relays" | "isHidden">;

/** What a record without a version stands for. The first release writes none, and so does every node of its version. */
export const UNSTATED_VERSION = 1;
export const NONCE_BYTES = 16;
export const MAX_RECORD_ENDPOINTS = 32;
const MAX_RECORD_RELAYS = 4;
export const MAX_RECORD_BYTES = 8 * 1024;

/** What is signed. The prefix and the spovnet keep a signature from meaning anything elsewhere. */
export function signedPart(spovnet: SpoVNetID, record: Uint8Array): Uint8Array {
  return concatBytes([toUtf8("ariba record\0"), idToBytes(spovnet), record]);
}

/** What a certificate's key signs. The run id stands for the run's key and nonce. */
export function endorsedPart(spovnet: SpoVNetID, run: RunID): Uint8Array {
  return concatBytes([toUtf8("ariba endorsement\0"), idToBytes(spovnet), idToBytes(run)]);
}

/** What records are checked against. */
export interface Trust {
  readonly spovnet: SpoVNetID;
  readonly hashes: Hashes;
  readonly security: Security;
  readonly credentials?: Credentials | undefined;
}

export function nodeIdOf(hashes: Hashes, name: string | undefined, publicKey: Uint8Array): NodeID {
  return name ? nodeIdOfName(hashes, name) : nodeIdOfKey(hashes, publicKey);
}

/** Checks a signed record from a peer. Throws if it is malformed or forged. */
export function readRecord(bytes: Uint8Array, trust: Trust, scope: AddressScope): Contact {
  const { spovnet, hashes, security, credentials } = trust;
  if (bytes.length > MAX_RECORD_BYTES) throw violation(`a node record of ${bytes.length} bytes`);
  // Decoded fields are views. The copy keeps them from pinning the message that they came in.
  const record = new Uint8Array(bytes);
  const signed = decodeOrRefuse(SignedRecord, record, "node record");
  const fields = decodeOrRefuse(NodeRecord, signed.record, "node record");
  const { name, publicKey, nonce, sequence, endpoints, relays, isRelay, isHidden } = fields;
  if (nonce.length !== NONCE_BYTES || utf8Length(name) > MAX_NAME_BYTES) {
    throw violation("a malformed node record");
  }
  if (!security.verify(publicKey, signedPart(spovnet, signed.record), signed.signature)) {
    throw violation("a node record with a wrong signature");
  }
  if (Boolean(credentials) !== fields.certificate.length > 0) {
    throw new AribaError("NOT_AUTHORIZED", "Only one of the two nodes has a certificate. Give both certificates.");
  }
  const run = runIdOf(hashes, nonce, publicKey);
  return {
    node: nodeIdOf(hashes, name, publicKey),
    run,
    lifetime: credentials?.check(name, endorsedPart(spovnet, run), fields),
    name: name || undefined,
    publicKey,
    sequence,
    endpoints: readEndpoints(endpoints),
    relays: relays.slice(0, MAX_RECORD_RELAYS).map((bytes) => idFromBytes<NodeID>(bytes)),
    isRelay,
    isHidden,
    version: fields.version || UNSTATED_VERSION,
    scope,
    record,
  };
}

/** An endpoint that makes no sense here may be from a later release, so it is skipped and the record stands. */
export function readEndpoints(endpoints: readonly RecordEndpoint.$Properties[]): Endpoint[] {
  return endpoints.slice(0, MAX_RECORD_ENDPOINTS).flatMap((endpoint) => readEndpoint(endpoint) ?? []);
}

/** Why a member's certificate does not hold at the wall time `now`, if it has one that does not. */
export function findExpiry(contact: Contact, now: number): AribaError | undefined {
  const fault = contact.lifetime && findLifetimeFault(contact.lifetime, now);
  if (!fault) return undefined;
  return new AribaError("NOT_AUTHORIZED", `The certificate of the ${describeNode(contact)} ${fault}.`);
}

/** The record that was just `heard`, unless the `known` one is of the same run and newer. */
export function newerRecord(known: Contact | undefined, heard: Contact): Contact {
  return known?.run === heard.run && known.sequence > heard.sequence ? known : heard;
}

/** Names a node in a message for people. */
export function describeNode({ node, name }: { node: NodeID; name?: string | undefined }): string {
  return name === undefined ? `node ${node}` : `node "${printable(name, 64)}"`;
}
