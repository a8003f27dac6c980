import type { Socket } from "node:net";
import type { LinkStream, Node } from "@ariba/node";

const NOTHING = new Uint8Array();

/** Closes `socket` so that its other end sees a failure. */
export function reset(socket: Socket): void {
  const isShuttingDown = socket.writableEnded && socket.writableLength === 0 && !socket.writableFinished;
  if (socket.connecting || socket.destroyed) socket.destroy();
  // In that moment a reset fails, and Node then never closes the socket, which keeps the process alive.
  else if (isShuttingDown) socket.once("finish", () => reset(socket));
  else socket.resetAndDestroy();
}

/**
 * Joins a half-open TCP socket and a stream. Either end passes on as an end, and a failure as a failure: a download
 * that is cut short must not look complete.
 */
export function splice(node: Node, socket: Socket, stream: LinkStream, onFailure: (why: string) => void): void {
  let hasFailed = false;
  const fail = (why: string): void => {
    if (hasFailed) return;
    hasFailed = true;
    onFailure(why);
    node.abortLink(stream.link, why);
    reset(socket);
  };
  stream.on("error", ({ message }) => fail(message));
  socket.on("error", ({ message }) => fail(`its TCP connection failed: ${message}`));
  // Node reports a reset that waits behind the last data as an end. Only a write brings it to light.
  socket.once("end", () => {
    if (socket.writable) socket.write(NOTHING, (error) => error || stream.end());
    else stream.end();
  });
  socket.setNoDelay().pipe(stream, { end: false }).pipe(socket);
}
