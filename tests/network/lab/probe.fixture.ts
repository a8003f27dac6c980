// Plain sockets for testing the lab itself: one UDP socket and one TCP server, both on port 4000 of every address.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect, createServer, isIPv4 } from "node:net";
import { networkInterfaces } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { notify, now, serve } from "./calls.ts";

const PORT = 4000;
const TICK_PORT = 4001;

const udp = createSocket("udp6").bind(PORT);
udp.on("message", (text, { address, port }) => notify({ text: `${text}`, from: address.replace("::ffff:", ""), port }));
const ticks: { sentAt: number; tookMs: number }[] = [];
const ticked = createSocket("udp6").bind(TICK_PORT);
ticked.on("message", (text) => ticks.push({ sentAt: Number(text), tookMs: now() - Number(text) }));
const server = createServer((socket) => socket.on("error", () => {}).resume()).listen(PORT);
await Promise.all([once(udp, "listening"), once(ticked, "listening"), once(server, "listening")]);

serve({
  addresses: () => Object.values(networkInterfaces()).flatMap((entries = []) => entries.map(({ address }) => address)),

  async send(text: string, to: string, port: number = PORT, count: number = 1) {
    for (let sent = 0; sent < count; sent++) {
      await new Promise<void>((resolve, reject) => {
        udp.send(text, port, isIPv4(to) ? `::ffff:${to}` : to, (error) => (error ? reject(error) : resolve()));
      });
      // Paced, so that no socket buffer overflows.
      if (sent % 10 === 9) await sleep(1);
    }
  },

  /** Sends a packet every `gapMs`, for `ms`. Each holds the time just before it was sent. */
  async tick(to: string, gapMs: number, ms: number) {
    for (const end = now() + ms; now() < end; await sleep(gapMs)) {
      udp.send(`${now()}`, TICK_PORT, isIPv4(to) ? `::ffff:${to}` : to);
    }
  },

  /** The ticks that have come, in the order of their arrival. */
  ticks: () => ticks,

  /** Sends `bytes`, and waits until the server has read them. Gives "ok", "silence" or the code of an error. */
  dial(to: string, limitMs: number, bytes: number = 0) {
    const socket = connect(PORT, to).end(Buffer.alloc(bytes)).resume();
    return Promise.race([once(socket, "end").then(() => "ok"), sleep(limitMs, "silence")])
      .catch(({ code }) => code)
      .finally(() => socket.destroy());
  },
});
