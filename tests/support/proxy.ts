import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/**
 * A TCP proxy on loopback, which closes when the test is over. It resets each stream once it has passed on
 * `budget()` bytes, both ways together. `tamper` sees each piece and gives what to pass on.
 */
export async function startProxy(target, { budget = () => Infinity, tamper = (bytes) => bytes } = {}) {
  const sockets = new Set();
  /** The budgets that ran out. */
  const resets = [];
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ host: target.addr, port: target.port, noDelay: true });
    const allowed = budget();
    let left = allowed;
    const pass = (from, to) => {
      sockets.add(from);
      from.on("error", () => {});
      from.on("close", () => sockets.delete(from) && to.destroySoon());
      from.on("data", (bytes) => {
        if (left <= 0) return;
        const piece = tamper(bytes.subarray(0, left));
        left -= bytes.length;
        to.write(piece, left > 0 ? undefined : reset);
      });
    };
    const reset = () => {
      resets.push(allowed);
      for (const socket of [client, upstream]) if (socket.writable) socket.resetAndDestroy();
    };
    pass(client, upstream);
    pass(upstream, client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { endpoint: { addr: "127.0.0.1", port: server.address().port }, resets };
}
