import { AribaError, idToBytes } from "@ariba/core";
import { PathControl } from "../../../../packages/transport/src/wire/generated/transport.js";
import { SPOVNET } from "../arena.ts";
import { spoilt } from "../protobuf.ts";
import { frameOf, openWithRawPaths, RawPath } from "../raw-path.ts";
import type { Round } from "../round.ts";

const SECRET = "a secret of the fuzzer's spovnet";
const AT_ONCE = 32;
const GONE = new AribaError("PEER_LOST", "The stranger has gone.");

/** All that a stranger sends after TLS, as dialler or acceptor. Accepted means that its path is still open. */
export async function handshake(round: Round): Promise<void> {
  const { mutator } = round;
  const secret = mutator.chance(0.5) ? SECRET : undefined;
  const { arena, accept, dial } = await openWithRawPaths(round, { secret });
  const { security } = arena.network.addHost().environment;
  const secretKey = secret && (await security.stretchSecret(secret, idToBytes(SPOVNET)));
  // Some are rivals for one name, and some have none.
  const strangers = Array.from({ length: AT_ONCE }, (_, index) =>
    arena.identity(index < 28 ? `s${index % 26}` : undefined),
  );
  const control = (message, share) => frameOf(0, spoilt(mutator, PathControl, message, share));

  const opening = (path: RawPath, role): Uint8Array => {
    const hello = { ...path.hello(role, secretKey), seenAs: mutator.pick(["", "192.0.2.1", "fe80::1%eth0"]) };
    if (mutator.chance(0.5)) hello.expectedNode = idToBytes(arena.contacts[0].node);
    if (mutator.chance(0.3)) hello.record = arena.spoiltRecord(path.identity);
    if (mutator.chance(0.03)) hello.record = mutator.pick(strangers).contact.record;
    const goodbye = { code: mutator.pick(["", "NOT_AUTHORIZED", "PEER_LOST"]), reason: "No." };
    const attach = { connection: 1 + mutator.below(3), remoteConnection: mutator.below(2), position: mutator.below(2) };
    const frames = [control({ hello }, 0.7), ...(mutator.chance(0.2) ? [control({ attach }, 0.5)] : [])];
    if (mutator.chance(0.15)) {
      const misplaced = control(mutator.pick([{ goodbye }, { ping: {} }, { resume: { position: 1 } }, { hello }]), 0.5);
      const frame = mutator.chance(0.7) ? misplaced : frameOf(1 + mutator.below(4), mutator.noise(4));
      frames.splice(mutator.below(frames.length + 1), 0, frame);
    }
    return mutator.chance(0.1) ? mutator.bytes(Buffer.concat(frames)) : Buffer.concat(frames);
  };

  while (!round.isOver) {
    const paths = strangers.map((identity) => ({ path: new RawPath(identity), dials: mutator.chance(0.75) }));
    for (const { path, dials } of paths) (dials ? accept : dial)(path);
    await arena.network.advance(0);
    for (const { path, dials } of paths) {
      path.feed(round.note(opening(path, dials ? "dialler" : "acceptor")));
      round.count(path.isOpen);
    }
    await arena.step(1);
    for (const { path } of paths) path.destroy();
    // Or the victim would spend the round looking for new paths to them.
    for (const connection of arena.transport.connections()) {
      if (connection.contact.node !== arena.contacts[1].node) connection.end({ error: GONE, kind: "failed" });
    }
  }
  await arena.close();
}
