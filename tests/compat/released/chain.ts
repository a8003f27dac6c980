// A spovnet in which each node can dial only the next, so that circuits have to be searched for, and take two relays.
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import type { ByteStream, Underlay, UnderlayHost } from "ariba";
import { type Member, otherThan, type Side, type Spovnet, type Versions } from "./spovnet.ts";

function toStream(socket: Socket): ByteStream {
  return {
    duplex: socket.setNoDelay(true),
    local: { addr: socket.localAddress ?? "", port: socket.localPort ?? 0 },
    remote: { addr: socket.remoteAddress ?? "", port: socket.remotePort ?? 0 },
  };
}

/** TCP as a plug-in. On loopback all can dial all, but not over an underlay whose name they do not know. */
function createSegment(host: UnderlayHost, dialled: Socket[]): Underlay {
  const server = createServer((socket) => host.accept(toStream(socket)));
  return {
    async listen([address]) {
      if (address) await once(server.listen(address.port, address.addr), "listening");
    },
    endpoints() {
      const bound = server.address() as AddressInfo | null;
      return bound ? [{ addr: bound.address, port: bound.port }] : [];
    },
    async dial({ addr, port }, signal) {
      const socket = connect(port, addr);
      try {
        await once(socket, "connect", { signal });
        dialled.push(socket);
        return toStream(socket);
      } catch (error) {
        socket.on("error", () => {}).destroy();
        throw error;
      }
    },
    close: async () => void server.close(),
  };
}

export interface Chain {
  readonly members: Member[];
  /** Resets every socket between the members. */
  reset(): void;
}

/** Four nodes whose versions alternate. Each listens on a segment of its own, which only the next one knows. */
export async function joinChain(spovnet: Spovnet, versions: Versions): Promise<Chain> {
  const sockets: Socket[] = [];
  const segment = (host: UnderlayHost) => createSegment(host, sockets);
  let side: Side = "released";
  const members: Member[] = [];
  for (let place = 0; place < 4; place++) {
    const [own, before] = [`segment${place}`, `segment${place - 1}`];
    const node_name = `${side}-${place}`;
    const config = {
      node_name,
      listen_on: [{ category: own, addr: "127.0.0.1" }],
      bootstrap: { direct: members.at(-1)?.node.getEndpoints() ?? [] },
    };
    members.push(await spovnet.join(versions[side], node_name, config, { [own]: segment, [before]: segment }));
    side = otherThan(side);
  }
  const reset = () => {
    for (const socket of sockets.splice(0)) if (!socket.destroyed) socket.resetAndDestroy();
  };
  return { members, reset };
}
