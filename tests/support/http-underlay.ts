// An underlay with IP addresses, over HTTP upgrades. It is written against the first release, and must stay so.
import { once } from "node:events";
import { createServer, request, type Server } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import type { ByteStream, UnderlayFactory } from "ariba";

function toStream(socket: Socket, head: Buffer): ByteStream {
  socket.setNoDelay(true).unshift(head);
  return {
    duplex: socket,
    local: { addr: socket.localAddress ?? "", port: socket.localPort ?? 0 },
    remote: { addr: socket.remoteAddress ?? "", port: socket.remotePort ?? 0 },
  };
}

export const httpUnderlay: UnderlayFactory = (host) => {
  const servers: Server[] = [];
  let listening: Promise<unknown> | undefined;

  async function serve(addr: string, port: number): Promise<void> {
    const server = createServer((_request, response) => response.writeHead(426).end());
    server.on("upgrade", (_request, socket: Socket, head) => {
      socket.write("HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: ariba\r\n\r\n");
      host.accept(toStream(socket, head));
    });
    await once(server.listen(port, addr), "listening");
    server.on("error", (err) => host.logger.warn({ err }, "could not accept a connection"));
    servers.push(server);
  }

  return {
    async listen(addresses) {
      const all = addresses.map(({ addr, port }) => serve(addr, port));
      listening = Promise.allSettled(all);
      await Promise.all(all);
    },
    endpoints: () =>
      servers.map((server) => server.address() as AddressInfo).map(({ address, port }) => ({ addr: address, port })),
    async dial({ addr, port }, signal) {
      signal.throwIfAborted();
      const upgrade = request({ host: addr, port, agent: false, headers: { Connection: "Upgrade", Upgrade: "ariba" } });
      upgrade.on("response", ({ statusCode }) => upgrade.emit("error", new Error(`HTTP status ${statusCode}`)));
      try {
        const [, socket, head] = await once(upgrade.end(), "upgrade", { signal });
        return toStream(socket, head);
      } catch (error) {
        upgrade.on("error", () => {}).destroy();
        throw error;
      }
    },
    async close() {
      await listening;
      for (const server of servers.splice(0)) server.close().closeAllConnections();
    },
  };
};
