// Holds the port of mDNS on every address, as Avahi does, and sends it unicast packets.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import createMdns from "multicast-dns";
import { notify, serve } from "../lab/calls.ts";

const PORT = 5353;

serve({
  /** Tells of each packet that it gets. It joins no group. */
  async listen() {
    for (const type of ["udp4", "udp6"] as const) {
      const socket = createSocket({ type, reuseAddr: true, ipv6Only: type === "udp6" });
      await once(socket.on("message", (bytes) => notify(String(bytes))).bind(PORT), "listening");
    }
  },
  send(text: string, address: string) {
    const socket = createSocket(isIPv6(address) ? "udp6" : "udp4");
    return new Promise<void>((resolve) => socket.send(text, PORT, address, () => socket.close(resolve)));
  },
  /** Asks the group from another port, as a plain resolver does, and gives the source of the answer. */
  async askOnce(from: string) {
    const asker = createMdns({ multicast: false, port: 0, bind: from, ip: "224.0.0.251" });
    asker.query({ questions: [{ type: "PTR", name: "_spovnet._tcp.local" }] }, { address: "224.0.0.251", port: PORT });
    const [, { address, port }] = await once(asker, "response");
    return `${address}:${port}`;
  },
});
