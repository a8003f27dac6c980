import { isIP } from "node:net";
import {
  AribaError,
  type Clock,
  canonicalAddress,
  type ErrorCode,
  type NodeID,
  patiently,
  toAribaError,
} from "@ariba/core";
import type { Contact } from "../identity/record.ts";
import type { Claim } from "../identity/rivalry.ts";
import { HANDSHAKE_LIMIT_MS, HANDSHAKE_ROUND_TRIPS, type Timing } from "../protocol.ts";
import type { Role, SecureStream } from "../security.ts";
import type { ByteStream } from "../underlay/underlay.ts";
import { endingOf, errorOf, type Hello, type PathMessage, violation } from "../wire/control.ts";
import { checkHello, type Introduction, type Meeting, type Membership, makeHello } from "./hello.ts";
import type { Way } from "./path.ts";
import { Path } from "./path.ts";
import { SealedDatagrams } from "./sealed-datagrams.ts";

export interface HandshakeHost extends Membership {
  readonly clock: Clock;
  readonly timing: Timing;
  readonly claim: Claim;
  /** Becomes the owner of a path whose other end is now known. */
  admit(path: Path, introduction: Introduction): void;
}

/** TLS is done; the other end's Hello has come. */
export type HandshakeStep = "secured" | "greeted";

export interface HandshakeOptions {
  readonly stream: Pick<ByteStream, "duplex" | "datagrams">;
  readonly way: Way;
  readonly role: Role;
  readonly expected?: NodeID | undefined;
  /** The round trip of as much of the way as is known. */
  readonly rttMs?: number | undefined;
  onStep?(step: HandshakeStep): void;
}

/** An IPv6 address with a zone. `isIP` takes a zone of any length, with which an Invite would not fit its frame. */
const MAX_ADDRESS_LENGTH = 64;

/** The codes with which a node that has not proven itself yet can turn a dialler away. */
const REFUSALS: readonly ErrorCode[] = ["SPOVNET_MISMATCH", "NOT_AUTHORIZED", "OVERLAY_MISMATCH", "VERSION_MISMATCH"];

/** Whether a dial failed because a node answered and said no, rather than because nobody was reached. */
export function isRefusal(error: AribaError): boolean {
  return REFUSALS.includes(error.code) || error.code === "DUPLICATE_NODE";
}

/**
 * Takes a fresh stream through TLS and the two Hellos, hands it to `host.admit`, and resolves when it is attached to
 * a connection. On any failure the stream is closed.
 */
export async function shakeHands(host: HandshakeHost, options: HandshakeOptions): Promise<Contact> {
  const { duplex } = options.stream;
  const limitMs = Math.max(HANDSHAKE_LIMIT_MS, Math.round(HANDSHAKE_ROUND_TRIPS * (options.rttMs ?? 0)));
  const startedAt = host.clock.now();
  let late = false;
  const deadline = patiently(host.clock, limitMs, () => {
    late = true;
    duplex.destroy();
  });
  try {
    const secure = await host.identity.key.secure(duplex, options.role);
    if (secure.duplex.destroyed) throw new AribaError("PEER_LOST", "the other end closed the socket");
    options.onStep?.("secured");
    return await exchangeHellos(host, options, secure, host.clock.now() - startedAt);
  } catch (error) {
    if (late) throw new AribaError("TIMEOUT", `no handshake within ${limitMs} ms`);
    throw toAribaError(error, "NODE_UNREACHABLE");
  } finally {
    deadline.cancel();
  }
}

/** `rttMs` is how long TLS took, which is one round trip. */
function exchangeHellos(
  host: HandshakeHost,
  options: HandshakeOptions,
  secure: SecureStream,
  rttMs: number,
): Promise<Contact> {
  const { stream, way, role, expected } = options;
  const { clock, timing } = host;
  return new Promise((resolve, reject) => {
    const onMessage = (_: Path, { hello, goodbye }: PathMessage): void => {
      if (goodbye) {
        const error = errorOf(goodbye, "NODE_UNREACHABLE");
        throw REFUSALS.includes(error.code) ? error : new AribaError("NODE_UNREACHABLE", error.message);
      }
      if (!hello) throw violation("something else in place of a Hello");
      options.onStep?.("greeted");
      try {
        const introduction = checkHello(hello as Hello, host, meeting);
        if (remoteAddress) path.seenAs = readAddress(hello.seenAs ?? "");
        if (role === "acceptor") path.send({ hello: makeHello(host, meeting, host.claim) });
        path.attached.promise.then(() => resolve(introduction.contact), reject);
        host.admit(path, introduction);
      } catch (thrown) {
        const error = toAribaError(thrown, "PROTOCOL_ERROR");
        path.end(endingOf(error), error);
      }
    };
    const datagrams = stream.datagrams && new SealedDatagrams(stream.datagrams, secure, role);
    const path = new Path(
      { duplex: secure.duplex, datagrams, way, role, clock, timing, rttMs },
      { onMessage, onClose: (_, error) => reject(error) },
    );
    const remoteAddress = way.relays.length === 0 ? way.remote.addr : undefined;
    const meeting: Meeting = { secure, role, scope: way.scope, expected, remoteAddress };
    if (role === "dialler") path.send({ hello: makeHello(host, meeting, host.claim) });
  });
}

function readAddress(text: string): string | undefined {
  return text.length <= MAX_ADDRESS_LENGTH && isIP(text) !== 0 ? canonicalAddress(text) : undefined;
}
