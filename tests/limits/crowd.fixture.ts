// Clients that never become members. Each that is thrown out comes back, for as long as the node listens.
import { randomBytes, randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { setTimeout as sleep } from "node:timers/promises";
import { systemNetwork } from "@ariba/transport/system";
import { obey } from "./obey.ts";

/** Fewer than the system queues for a listener. Beyond that it drops dials, whoever makes them. */
const WAVE = 50;
const logger = { debug() {}, info() {}, warn() {}, error() {} };
const underlays = systemNetwork.underlays.map((create) => create({ ...systemNetwork, logger, accept() {} }));
const counts = { connected: 0, closed: 0, packets: 0 };

const garbage = (start: string) => Buffer.concat([Buffer.from(start, "hex"), randomBytes(randomInt(1300))]);
/** Anything, and what begins as a TLS record does. */
const STREAM_STARTS = ["", "160301", "1603013fff01"];
/** Anything, and what begins as each packet of a dial, and as one of udx, does. */
const PACKET_STARTS = ["", "a70101", "a70102", "a70103", "a70104", "ff0101"];

obey({
  /** Resolves when each client has got through once. */
  async streams(endpoint, size, isSilent) {
    const underlay = underlays.find(({ category }) => category === endpoint.category);
    // All UDP streams then share one socket.
    await underlay.listen([{ ...endpoint, port: 0 }]);
    const outside = Array.from({ length: size }, (_, index) => index);
    const dial = async () => (await underlay.dial(endpoint, AbortSignal.timeout(60_000))).duplex.resume();
    async function visit(index) {
      const duplex = await dial();
      counts.connected++;
      if (!isSilent) duplex.write(garbage(STREAM_STARTS[index % STREAM_STARTS.length]));
      duplex.once("end", () => duplex.destroy());
      duplex.once("close", () => {
        counts.closed++;
        outside.push(index);
      });
    }
    /** As fast as the node takes them. A TCP dial ends before that, so one more client waits to be thrown out. */
    async function wave() {
      await Promise.all(outside.splice(0, WAVE).map(visit));
      if (endpoint.category !== "TCPIP") return;
      const last = await dial();
      await new Promise((resolve) => last.on("close", resolve).write("GET / HTTP/1.1\r\n\r\n"));
    }
    while (counts.connected < size) await wave();
    void (async () => {
      for (let left = 1000; left > 0; left--) await Promise.all([wave(), sleep(10)]);
    })();
  },

  /** Resolves when each client has sent a packet. */
  async packets({ addr, port }, size) {
    const sockets = Array.from({ length: size }, () => createSocket("udp4").bind(0, "127.0.0.1"));
    async function round() {
      for (const [index, socket] of sockets.entries()) {
        socket.send(garbage(PACKET_STARTS[counts.packets++ % PACKET_STARTS.length]), port, addr);
        if (index % 50 === 0) await sleep(5);
      }
    }
    await round();
    void (async () => {
      for (let left = 100; left > 0; left--) await round();
    })();
  },

  counts: () => counts,
});
