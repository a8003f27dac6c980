import { createSocket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import { canonicalAddress } from "@ariba/core";

/** Any port will do, since routes do not depend on it. */
const DISCARD_PORT = 9;

/** Connecting a UDP socket makes the system choose a route and a source address, and sends nothing. */
export async function sourceFor(addr: string): Promise<string | undefined> {
  const socket = createSocket(isIPv6(addr) ? "udp6" : "udp4").on("error", () => {});
  try {
    // Without `exclusive`, the worker of a cluster would get a socket that it shares with the others.
    await once(socket.bind({ exclusive: true }), "listening");
    socket.connect(DISCARD_PORT, addr);
    await once(socket, "connect");
    return canonicalAddress(socket.address().address);
  } catch {
    return undefined;
  } finally {
    socket.close();
  }
}
