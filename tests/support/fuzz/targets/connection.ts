// What a member sends on a path that is attached. Accepted means that the path is still open.
import { FIRST_BUILT_IN_SERVICE } from "@ariba/core";
import { writeVarint } from "../../../../packages/transport/src/wire/frames.ts";
import { LinkControl, PathControl } from "../../../../packages/transport/src/wire/generated/transport.js";
import { type Arena, ECHO } from "../arena.ts";
import type { Mutator } from "../mutator.ts";
import { spoilt } from "../protobuf.ts";
import { frameOf, openWithRawPaths } from "../raw-path.ts";
import { RawPeer, TERMS } from "../raw-peer.ts";
import type { Round, Target } from "../round.ts";

/** Makes a frame, which is changed with the chance `share`. */
type Maker = (mutator: Mutator, peer: RawPeer, share: number, arena: Arena) => Uint8Array;

const PEERS = 8;
/** Not DUPLICATE_NODE, on which a node takes any member's word, and leaves. */
const CODES = ["", "LINK_CLOSED", "PEER_LOST", "OVER_QUOTA"];
const STREAMS = 8;
const SERVICES = [
  ECHO,
  ECHO,
  STREAMS,
  STREAMS,
  7,
  0xffff_0101,
  ...[0, 1, 2, 3, 4, 5].map((step) => FIRST_BUILT_IN_SERVICE + step),
];

const pathMessage: Maker = (mutator, peer, share, arena) => {
  const ack = () => ({ ack: { ...peer.seen, joining: mutator.chance(0.2) } });
  const ping = () => ({ ping: {} });
  const usual = [
    ack,
    ack,
    ping,
    () => ({ resume: { position: peer.sent, fallback: mutator.chance(0.5) } }),
    () => ({ invite: { endpoints: arena.endpoints(), ask: mutator.chance(0.5), observed: mutator.chance(0.5) } }),
    () => ({ dialFailed: { reasons: "no answer", punch: mutator.chance(0.5) } }),
  ];
  const final = [
    { goodbye: { code: mutator.pick(CODES), reason: "Bye." } },
    { attach: { connection: 1 } },
    { hello: {} },
  ];
  const message = mutator.chance(0.03 * share) ? mutator.pick(final) : mutator.pick(usual)();
  return frameOf(0, spoilt(mutator, PathControl, message, share));
};

const linkMessage: Maker = (mutator, peer, share) => {
  const [link, consumed] = mutator.pick([...peer.links]) ?? [4, 0];
  const credit = () => ({
    link,
    credit: { delivered: mutator.below(1.05), consumed, limit: consumed + TERMS.limit, last: mutator.chance(0.05) },
  });
  const open = () => peer.open(mutator.chance(0.7), mutator.pick(SERVICES));
  const end = () => {
    peer.links.delete(link);
    return { link, ...mutator.pick([{ finish: {} }, { close: { code: mutator.pick(CODES), reason: "Bye." } }]) };
  };
  const sync = () => ({ link, sync: { messages: mutator.below(4) } });
  const accept = () => ({ link: peer.requested.pop(), accept: TERMS });
  const make = peer.requested.length > 0 ? accept : mutator.pick([open, credit, credit, sync, sync, end]);
  return peer.counted(1, spoilt(mutator, LinkControl, make(), share));
};

/** A number and then bytes: a message of a reliable link after its length, or of an unreliable one after its tag. */
function prefixed(mutator: Mutator, prefix: number, body: Uint8Array, share: number): Uint8Array {
  const head = Buffer.alloc(5);
  const size = writeVarint(head, 0, mutator.chance(share / 8) ? mutator.number() >>> 0 : prefix);
  const bytes = Buffer.concat([head.subarray(0, size), body]);
  return mutator.chance(share) ? mutator.bytes(bytes) : bytes;
}

/** A further link for the victim to send back on, perhaps on terms that leave it no room. */
function reopen(mutator: Mutator, peer: RawPeer, isReliable: boolean): Uint8Array {
  const terms = mutator.chance(0.5) ? TERMS : { limit: mutator.below(200), maxMessageBytes: mutator.below(3) };
  return peer.counted(1, LinkControl.encode(peer.open(isReliable, mutator.pick([ECHO, STREAMS]), terms)).finish());
}

const linkBytes: Maker = (mutator, peer, share) => {
  const channel = mutator.chance(share / 30) ? 3 + mutator.below(8) : mutator.pick([...peer.links.keys()]);
  if (channel === undefined) return reopen(mutator, peer, true);
  const isPastCredit = mutator.chance(share / 500);
  const body = isPastCredit ? Buffer.alloc(TERMS.limit + 1) : mutator.noise(mutator.pick([0, 1, 20, 127, 128, 1500]));
  // Past a length that was changed, a link's bytes are mostly taken for the body of one message.
  if (mutator.chance(0.1)) peer.links.delete(channel);
  return peer.counted(channel, prefixed(mutator, body.length, body, share));
};

const tagged: Maker = (mutator, peer, share) =>
  prefixed(mutator, mutator.pick(peer.tags), mutator.noise(mutator.pick([0, 1, 20, 1100, 1600])), share);
const unreliableFrame: Maker = (mutator, ...rest) => frameOf(2, tagged(mutator, ...rest));
const ANY = [
  pathMessage,
  linkMessage,
  linkBytes,
  unreliableFrame,
  (mutator, peer) => reopen(mutator, peer, mutator.chance(0.5)),
];

/** Most frames are from `make`. Valid ones of the other kinds in between move the connection into other states. */
function target(make: Maker, feed = (peer: RawPeer, input: Uint8Array, _: Mutator) => peer.path.feed(input)): Target {
  return async (round: Round) => {
    const { mutator } = round;
    const { arena, accept } = await openWithRawPaths(round);
    const identities = Array.from({ length: PEERS }, (_, index) => arena.identity(`peer ${index}`));
    const peers: RawPeer[] = [];
    arena.victim.acceptStreams(STREAMS, (stream) =>
      stream.on("error", (error) => round.checkRefusal(error)).pipe(stream),
    );
    for (let connection = 1; !round.isOver; connection++) {
      const fresh = identities.flatMap((identity, index) => {
        if (peers[index]?.path.isOpen) return [];
        peers[index]?.path.destroy();
        peers[index] = new RawPeer(identity, arena);
        accept(peers[index].path);
        return peers[index];
      });
      await arena.network.advance(0);
      for (const peer of fresh) peer.attach(connection);
      for (const { path } of peers) {
        if (!mutator.chance(0.1)) continue;
        const link = arena.victim.establishLink(path.identity.node, ECHO, { reliable: mutator.chance(0.7) });
        arena.victim.sendMessage("hello", link);
      }
      if (mutator.chance(0.1)) arena.victim.sendBroadcastMessage("news", 7, { scope: "spovnet" });
      await arena.step(mutator.pick([1, 25]));
      for (const peer of peers) {
        for (let left = 8; left > 0 && peer.path.isOpen; left--) {
          if (mutator.chance(0.2)) peer.path.feed(mutator.pick(ANY)(mutator, peer, 0, arena));
          if (!peer.path.isOpen) break;
          feed(peer, round.note(make(mutator, peer, 0.7, arena)), mutator);
          round.count(peer.path.isOpen);
        }
      }
    }
    await arena.close();
  };
}

export const pathControl = target(pathMessage);
export const linkControl = target(linkMessage);
export const linkData = target(linkBytes);
export const unreliable = target(tagged, (peer, input, mutator) =>
  mutator.chance(0.3) ? peer.path.onPacket(peer.seal(input)) : peer.path.feed(frameOf(2, input)),
);
