// How a fresh pipe becomes a path. It is secured, which proves each end's key. The dialler sends its Hello, and the
// acceptor checks that and answers with its own. Each end then admits the path, and a connection attaches it.
import {
  type AddressScope,
  AribaError,
  canonicalAddress,
  type Environment,
  type ErrorCode,
  equalBytes,
  idFromBytes,
  idToBytes,
  isIP,
  type NodeID,
  patiently,
  quote,
  toAribaError,
  violation,
} from "@ariba/core";
import type { Identity } from "../identity/identity.ts";
import { type Contact, describeNode, findExpiry } from "../identity/record.ts";
import type { Claim } from "../identity/rivalry.ts";
import type { NetworkEnvironment } from "../network-environment.ts";
import {
  HANDSHAKE_LIMIT_MS,
  HANDSHAKE_ROUND_TRIPS,
  OLDEST_PROTOCOL_VERSION,
  PROTOCOL_VERSION,
  type Timing,
} from "../protocol.ts";
import { oppositeOf, type Role, type Secure, type SecureSession } from "../security.ts";
import type { ByteStream } from "../underlay/underlay.ts";
import { closeReasonOf, errorOf, type Hello, type PathMessage } from "../wire/control.ts";
import { Path, type Way } from "./path.ts";
import { SealedDatagrams } from "./sealed-datagrams.ts";

/** What this node says in its Hello, and holds the other end's against. */
export interface HelloTerms {
  readonly environment: Pick<Environment, "hashes" | "wallTime">;
  readonly identity: Identity;
  readonly overlay: string;
  /** The stretched secret. Undefined in an open spovnet. */
  readonly secretKey: Uint8Array | undefined;
}

/** This node's side of all its handshakes. */
export interface LocalEnd extends HelloTerms {
  readonly environment: NetworkEnvironment;
  readonly secure: Secure;
  readonly timing: Timing;
  readonly claim: Claim;
  /** Becomes the owner of a path whose other end is now known. */
  admit(path: Path, remoteEnd: RemoteEnd): void;
}

/** The pipe is secured; the other end's Hello has come. */
export type HandshakeStep = "secured" | "greeted";

export interface HandshakeOptions {
  readonly stream: Pick<ByteStream, "pipe" | "datagrams">;
  readonly way: Way;
  readonly role: Role;
  /** The node that has to be at the other end, if any in particular. */
  readonly expected?: NodeID | undefined;
  /** The round trip of as much of the way as is known. */
  readonly rttMs?: number | undefined;
  onStep?(step: HandshakeStep): void;
}

/** What one end knows of the pipe on which Hellos are exchanged. */
export interface HelloExchange extends Pick<HandshakeOptions, "role" | "expected"> {
  readonly session: Pick<SecureSession, "remoteKey" | "exportKey">;
  readonly scope: AddressScope;
  /** The other end's address. Undefined on a circuit. */
  readonly remoteAddress?: string | undefined;
}

/** Who is at the other end of a path, as its Hello says. */
export interface RemoteEnd extends Claim {
  readonly contact: Contact;
  /** The newest protocol version that it speaks, which may be newer than this node's. */
  readonly version: number;
}

const PADDING_BYTES = 1500;
/** An IPv6 address with a zone. `isIP` takes a zone of any length, with which an Invite would not fit its frame. */
const MAX_ADDRESS_LENGTH = 64;
/** The codes with which a node that has not proven itself yet can turn a dialler away. */
const REFUSALS: readonly ErrorCode[] = ["SPOVNET_MISMATCH", "NOT_AUTHORIZED", "OVERLAY_MISMATCH", "VERSION_MISMATCH"];
/** This case has no error code, so diallers know it by its text, which every release must keep. */
const ANOTHER_NODE = "another node answers there";

/** Resolves when the path is attached to a connection. On any failure the pipe is closed. */
export async function shakeHands(local: LocalEnd, options: HandshakeOptions): Promise<Contact> {
  const { clock } = local.environment;
  const { pipe } = options.stream;
  const limitMs = Math.max(HANDSHAKE_LIMIT_MS, Math.round(HANDSHAKE_ROUND_TRIPS * (options.rttMs ?? 0)));
  const startedAt = clock.now();
  let isLate = false;
  const deadline = patiently(clock, limitMs, () => {
    isLate = true;
    pipe.destroy();
  });
  try {
    const session = await local.secure(pipe, options.role);
    if (session.pipe.isClosed) throw new AribaError("PEER_LOST", "the other end closed the socket");
    options.onStep?.("secured");
    return await exchangeHellos(local, options, session, clock.now() - startedAt);
  } catch (error) {
    if (isLate) throw new AribaError("TIMEOUT", `no handshake within ${limitMs} ms`);
    throw toAribaError(error, "NODE_UNREACHABLE");
  } finally {
    deadline.cancel();
  }
}

/** `rttMs` is how long securing took, which is one round trip. */
function exchangeHellos(
  local: LocalEnd,
  options: HandshakeOptions,
  session: SecureSession,
  rttMs: number,
): Promise<Contact> {
  const { stream, way, role, expected } = options;
  const { environment, timing, claim } = local;
  const remoteAddress = way.relays.length === 0 ? way.remote.addr : undefined;
  const exchange: HelloExchange = { session, role, scope: way.scope, expected, remoteAddress };
  return new Promise((resolve, reject) => {
    const onMessage = (path: Path, { hello, goodbye }: PathMessage): void => {
      if (goodbye) {
        const error = errorOf(goodbye, "NODE_UNREACHABLE");
        throw REFUSALS.includes(error.code) ? error : new AribaError("NODE_UNREACHABLE", error.message);
      }
      if (!hello) throw violation("something else in place of a Hello");
      options.onStep?.("greeted");
      try {
        const remoteEnd = checkHello(hello as Hello, local, exchange);
        if (remoteAddress) path.seenAs = readAddress(hello.seenAs ?? "");
        if (role === "acceptor") path.send({ hello: makeHello(local, exchange, claim) });
        path.attached.promise.then(() => resolve(remoteEnd.contact), reject);
        local.admit(path, remoteEnd);
      } catch (thrown) {
        const error = toAribaError(thrown, "PROTOCOL_ERROR");
        path.end(closeReasonOf(error), error);
      }
    };
    const { aesGcm } = environment.security;
    const datagrams = stream.datagrams && new SealedDatagrams(stream.datagrams, session, role, aesGcm);
    const path = new Path(
      { pipe: session.pipe, datagrams, way, role, environment, timing, rttMs },
      { onMessage, onClose: (_, error) => reject(error) },
    );
    if (role === "dialler") path.send({ hello: makeHello(local, exchange, claim) });
  });
}

export function makeHello(terms: HelloTerms, exchange: HelloExchange, claim: Claim): Hello {
  const { identity, overlay } = terms;
  return {
    version: PROTOCOL_VERSION,
    oldestVersion: OLDEST_PROTOCOL_VERSION,
    spovnet: idToBytes(identity.spovnet),
    overlay,
    expectedNode: exchange.role === "dialler" && exchange.expected ? idToBytes(exchange.expected) : new Uint8Array(),
    record: identity.contact.record,
    proof: proofOf(terms, exchange, exchange.role),
    joined: claim.joined,
    alone: claim.isAlone ?? false,
    seenAs: exchange.remoteAddress ?? "",
    padding: new Uint8Array(exchange.remoteAddress === undefined ? 0 : PADDING_BYTES),
  };
}

/** Checks the other end's Hello. What it throws is worded to make sense at both ends, as it is also sent back. */
export function checkHello(hello: Hello, terms: HelloTerms, exchange: HelloExchange): RemoteEnd {
  const { environment, identity, overlay } = terms;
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
  checkProof(hello.proof, terms, exchange);
  if (hello.overlay !== overlay) {
    throw new AribaError(
      "OVERLAY_MISMATCH",
      `One node runs the overlay ${quote(hello.overlay)} and the other ${quote(overlay)}. Give both the same.`,
    );
  }
  const contact = identity.read(hello.record, exchange.scope);
  if (!equalBytes(contact.publicKey, exchange.session.remoteKey)) {
    throw violation("a node record for another key than the one it holds");
  }
  const expiry = findExpiry(contact, environment.wallTime());
  if (expiry) throw expiry;
  const [wanted, found] =
    exchange.role === "dialler"
      ? [exchange.expected, contact]
      : [hello.expectedNode.length > 0 ? idFromBytes<NodeID>(hello.expectedNode) : undefined, identity.contact];
  if (exchange.role === "acceptor" && exchange.expected && exchange.expected !== contact.node) {
    throw violation("the record of another node than the one that the circuit comes from");
  }
  if (wanted && wanted !== found.node) {
    throw new AribaError("NODE_UNREACHABLE", `${ANOTHER_NODE}, ${describeNode(found)}`);
  }
  return { contact, version: hello.version, joined: hello.joined, isAlone: hello.alone };
}

/**
 * Proves that the sender, in `role`, holds the secret. It is bound to this session by the exported key, and to one end
 * by the role, so it can be neither relayed nor reflected. Empty without a secret.
 */
function proofOf({ environment, secretKey }: HelloTerms, { session }: HelloExchange, role: Role): Uint8Array {
  if (!secretKey) return new Uint8Array();
  return environment.hashes.hmacSha256(secretKey, session.exportKey("EXPORTER-ariba-secret"), role);
}

function checkProof(proof: Uint8Array, terms: HelloTerms, exchange: HelloExchange): void {
  const expected = proofOf(terms, exchange, oppositeOf(exchange.role));
  if (equalBytes(proof, expected)) return;
  const isOneSided = proof.length === 0 || expected.length === 0;
  const fault = isOneSided ? "Only one of the two nodes has a secret" : "The two nodes have different secrets";
  throw new AribaError("NOT_AUTHORIZED", `${fault}. Give both the same secret.`);
}

function readAddress(text: string): string | undefined {
  return text.length <= MAX_ADDRESS_LENGTH && isIP(text) !== 0 ? canonicalAddress(text) : undefined;
}

/** Whether a dial failed because a node answered and said no, rather than because nobody was reached. */
export function isRefusal(error: AribaError): boolean {
  return REFUSALS.includes(error.code) || error.code === "DUPLICATE_NODE";
}

/** Whether a dial failed because the node that answered is not the one that was wanted. */
export const isAnotherNode = ({ message }: AribaError): boolean => message.startsWith(ANOTHER_NODE);
