import { createHmac, timingSafeEqual } from "node:crypto";
import { type AddressScope, AribaError, idFromBytes, idToBytes, type NodeID, quote } from "@ariba/core";
import { findExpiry } from "../identity/credentials.ts";
import type { Identity } from "../identity/identity.ts";
import { type Contact, describeNode } from "../identity/record.ts";
import type { Claim } from "../identity/rivalry.ts";
import { OLDEST_PROTOCOL_VERSION, PROTOCOL_VERSION } from "../protocol.ts";
import type { Role, SecureStream } from "../security.ts";
import { type Hello, violation } from "../wire/control.ts";

const PADDING_BYTES = 1500;
/** Either end may find this, and every release words it alike. */
const ANOTHER_NODE = "another node answers there";

/** What a node must share with another for the two to talk. */
export interface Membership {
  readonly identity: Identity;
  readonly overlay: string;
  /** The stretched secret. Undefined in an open spovnet. */
  readonly secretKey: Uint8Array | undefined;
}

/** One end's view of a stream on which Hellos are exchanged. */
export interface Meeting {
  readonly secure: Pick<SecureStream, "remoteKey" | "exportKey">;
  readonly role: Role;
  readonly scope: AddressScope;
  /** The node that has to be at the other end, if any in particular. */
  readonly expected?: NodeID | undefined;
  /** The other end's IP address. Undefined on a circuit. */
  readonly remoteAddress?: string | undefined;
}

/** Who is at the other end of a path. */
export interface Introduction extends Claim {
  readonly contact: Contact;
}

export function makeHello({ identity, overlay, secretKey }: Membership, meeting: Meeting, claim: Claim): Hello {
  return {
    version: PROTOCOL_VERSION,
    oldestVersion: OLDEST_PROTOCOL_VERSION,
    spovnet: idToBytes(identity.spovnet),
    overlay,
    expectedNode: meeting.role === "dialler" && meeting.expected ? idToBytes(meeting.expected) : new Uint8Array(),
    record: identity.contact.record,
    proof: secretKey ? proofOf(secretKey, meeting, meeting.role) : new Uint8Array(),
    joined: claim.joined,
    alone: claim.isAlone ?? false,
    seenAs: meeting.remoteAddress ?? "",
    padding: new Uint8Array(meeting.remoteAddress === undefined ? 0 : PADDING_BYTES),
  };
}

/** Checks the other end's Hello. What it throws is worded to make sense at both ends, as it is also sent back. */
export function checkHello(hello: Hello, { identity, overlay, secretKey }: Membership, meeting: Meeting): Introduction {
  if (hello.version < OLDEST_PROTOCOL_VERSION || hello.oldestVersion > PROTOCOL_VERSION) {
    throw new AribaError(
      "VERSION_MISMATCH",
      `One node speaks protocol versions ${hello.oldestVersion} to ${hello.version}, and the other ` +
        `${OLDEST_PROTOCOL_VERSION} to ${PROTOCOL_VERSION}. Upgrade the older one.`,
    );
  }
  if (idFromBytes(hello.spovnet) !== identity.spovnet) {
    throw new AribaError("SPOVNET_MISMATCH", "The two nodes are in different spovnets. Give both one spovnet_name.");
  }
  checkProof(hello.proof, secretKey, meeting);
  if (hello.overlay !== overlay) {
    throw new AribaError(
      "OVERLAY_MISMATCH",
      `One node runs the overlay ${quote(hello.overlay)} and the other ${quote(overlay)}. Give both the same.`,
    );
  }
  const contact = identity.read(hello.record, meeting.scope);
  if (Buffer.compare(contact.publicKey, meeting.secure.remoteKey) !== 0) {
    throw violation("a node record for another key than the one it holds");
  }
  const expiry = findExpiry(contact);
  if (expiry) throw expiry;
  const [wanted, found] =
    meeting.role === "dialler"
      ? [meeting.expected, contact]
      : [hello.expectedNode.length > 0 ? idFromBytes<NodeID>(hello.expectedNode) : undefined, identity.contact];
  if (meeting.role === "acceptor" && meeting.expected && meeting.expected !== contact.node) {
    throw violation("the record of another node than the one that the circuit comes from");
  }
  if (wanted && wanted !== found.node) {
    throw new AribaError("NODE_UNREACHABLE", `${ANOTHER_NODE}, ${describeNode(found)}`);
  }
  return { contact, joined: hello.joined, isAlone: hello.alone };
}

export const isAnotherNode = ({ message }: AribaError): boolean => message.startsWith(ANOTHER_NODE);

/** Bound to this one stream by the exporter, and to one end by the role, so it can be neither relayed nor reflected. */
function proofOf(secretKey: Uint8Array, { secure }: Meeting, role: Role): Uint8Array {
  return createHmac("sha256", secretKey).update(secure.exportKey("EXPORTER-ariba-secret")).update(role).digest();
}

function checkProof(proof: Uint8Array, secretKey: Uint8Array | undefined, meeting: Meeting): void {
  if (!secretKey && proof.length === 0) return;
  if (!secretKey || proof.length === 0) {
    throw new AribaError("NOT_AUTHORIZED", "Only one of the two nodes has a secret. Give both the same secret.");
  }
  const expected = proofOf(secretKey, meeting, meeting.role === "dialler" ? "acceptor" : "dialler");
  if (proof.length !== expected.length || !timingSafeEqual(proof, expected)) {
    throw new AribaError("NOT_AUTHORIZED", "The two nodes have different secrets. Give both the same secret.");
  }
}
