import { Duplex } from "node:stream";
import { AribaError, SharedBuffer } from "@ariba/core";
import type { Hop } from "./hop.ts";

/** As much as a TLS record holds. */
export const PIECE_BYTES = 16 * 1024;
const READ_AHEAD_BYTES = 256 * 1024;

/** One end of a circuit as a byte stream, which from above looks like any underlay's. */
export function streamOn(hop: Hop): Duplex {
  const { link } = hop;
  const stream = new Duplex({
    allowHalfOpen: false,
    readableHighWaterMark: READ_AHEAD_BYTES,
    read: () => link.resume(),
    writev(chunks, done) {
      let hasRoom = true;
      for (const { chunk } of chunks as { chunk: Buffer }[]) {
        // Node hands a plain Duplex its own copy of what TLS has encrypted, so that needs no second one.
        for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
          hasRoom = hop.send(SharedBuffer.adopt(chunk.subarray(at, at + PIECE_BYTES)));
        }
      }
      if (hasRoom) done();
      else link.drain().then(() => done(), done);
    },
    final(done) {
      link.drop();
      done();
    },
    destroy(error, done) {
      if (!link.isClosing) link.abort(new AribaError("LINK_CLOSED", "one end closed the circuit"));
      done(error);
    },
  });
  stream.on("error", () => {});
  link.inbox.deliverInPieces();
  hop.listen({
    onMessage(message) {
      if (!stream.destroyed && !stream.push(message.bytes())) link.pause();
    },
    onEnd: (error) => (error ? stream.destroy(error) : stream.push(null)),
  });
  return stream;
}
