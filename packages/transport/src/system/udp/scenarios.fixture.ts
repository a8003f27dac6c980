// Scenarios that need a process or a network of their own. Takes a scenario's name and arguments, and prints its
// result as JSON. The process ends only if the scenario left nothing open.

import { execFileSync } from "node:child_process";
import { randomBytes, randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import type { Duplex } from "node:stream";
import { setTimeout as delay } from "node:timers/promises";
import { type Endpoint, messageOf } from "@ariba/core";
import { systemEnvironment } from "@ariba/core/system";
import type { DuplexPipe, DuplexStream } from "../duplex-pipe.ts";
import { systemSecurity } from "../security/security.ts";
import { tlsEncryption } from "../security/tls.ts";
import { at, Bench, closed, never, quietLogger, udxPacket } from "./udp.fixture.ts";
import { loadUdx } from "./udx.ts";

const bench = new Bench();
const echo = ({ duplex }: DuplexStream): void => void duplex.pipe(duplex);
const pick = <T>(choices: readonly T[]): T => choices[randomInt(choices.length)] as T;
const nft = (rules: string): void => void execFileSync("nft", ["-f", "-"], { input: rules });

const ip = (lines: string[]): void => void execFileSync("ip", ["-batch", "-"], { input: `${lines.join("\n")}\n` });
const addressesOn = (port: number): string[] =>
  execFileSync("ss", ["-Huan", `sport = :${port}`], { encoding: "utf8" }).match(/\S+(?=:\d+ )/g) ?? [];

async function echoed(endpoint: Endpoint): Promise<string> {
  const { duplex } = await (await bench.node()).dial(endpoint);
  return (await duplex.end("still there").toArray()).join("");
}

const scenarios: Record<string, (...args: string[]) => Promise<unknown>> = {
  /** `own` is where the dialler listens, separated by commas. */
  async dial(listen = "", target = "", own = "") {
    const server = await bench.node([at(listen, 5000)], echo);
    const client = await bench.node((own ? own.split(",") : []).map((addr) => at(addr, 6000)));
    const { duplex, local, remote } = await client.dial(at(target, 5000));
    const accepted = await server.arrival();
    return {
      echo: (await duplex.end("hello").toArray()).join(""),
      dialler: `${local.addr} to ${remote.addr}`,
      acceptor: `${accepted.remote.addr} to ${accepted.local.addr}`,
      fromListener: accepted.remote.port === 6000,
    };
  },

  /** Each port lets in only what answers a packet that it has sent, as behind a port-keeping NAT. */
  async punch() {
    nft(`table ip wall {
      set opened { type inet_service; flags dynamic; }
      chain out { type filter hook output priority 0; meta l4proto udp add @opened { udp sport }; }
      chain in { type filter hook input priority 0; udp dport != @opened drop; }
    }`);
    const [a, b] = [await bench.node([at("127.0.0.1", 5000)], echo), await bench.node([at("127.0.0.1", 6000)], echo)];
    const alone = await a.underlay.dial(b.endpoint, AbortSignal.timeout(300)).catch((error) => error.name);
    const streams = await Promise.all([a.dial(b.endpoint), b.dial(a.endpoint)]);
    const echoes = await Promise.all(streams.map(async ({ duplex }) => (await duplex.end("hi").toArray()).join("")));
    return { alone, echoes };
  },

  /** A wildcard on a host with 300 addresses, most of which then go. */
  async manyAddresses() {
    const all = Array.from({ length: 300 }, (_, index) => `10.3.${index >> 8}.${index & 255}`);
    const last = all.at(-1) as string;
    ip(all.map((addr) => `addr add ${addr}/32 dev lo`));
    const server = await bench.node([at("0.0.0.0", 5000)], echo);
    const idle = addressesOn(5000).length;
    const client = await bench.node([at("0.0.0.0", 6000)]);
    const { duplex } = await client.dial(at(last, 5000));
    const busy = addressesOn(5000).length;
    ip(all.slice(0, -1).map((addr) => `addr del ${addr}/32 dev lo`));
    while (!addressesOn(5000).includes(last)) await client.underlay.observe?.(at(last, 5000), never());
    const left = addressesOn(5000).sort();
    const answer = (await duplex.end("still there").toArray()).join("");
    await bench.close();
    return { idle, busy, left, answer, closed: addressesOn(5000), errors: server.errors };
  },

  /** What becomes of those who want the port of a wildcard that has a socket for each address. */
  async takenPort() {
    await bench.node([at("0.0.0.0", 41322)], echo);
    await echoed(at("10.2.0.2", 41322));
    const outcome = (addr: string, port: number): Promise<number | string> =>
      bench.node([at(addr, port)]).then(
        ({ endpoint }) => endpoint.port,
        ({ code }) => code,
      );
    const taken = [];
    for (const addr of ["0.0.0.0", "::", "10.2.0.2", "127.0.0.1"]) taken.push(await outcome(addr, 41322));
    const searched = (await Promise.all([1, 2, 3].map(() => outcome("0.0.0.0", 0)))).sort();
    // As another process does between finding a port free and binding it.
    const lock = createServer().listen("\0ariba-udp-5000");
    await once(lock, "listening");
    const contested = await outcome("0.0.0.0", 5000);
    lock.close();
    return { taken, searched, contested };
  },

  async noRoute() {
    const { underlay, errors } = await bench.node([at("0.0.0.0")]);
    const reason = await underlay.dial(at("10.9.9.9", 5000), AbortSignal.timeout(300)).catch((error) => error.name);
    return { reason, errors };
  },

  /** Garbage, and udx packets with wild fields for streams that are sending. */
  async garbage(rounds = "60") {
    const server = await bench.node([at("127.0.0.1")], echo);
    const wild = (): number => pick([randomInt(12), randomInt(12), 2 ** 31, 2 ** 32 - 1, randomInt(2 ** 32)]);
    const stranger = await bench.socket();
    for (let round = 0; round < Number(rounds); round++) {
      const id = await stranger.connect(server.endpoint);
      const { duplex } = await server.arrival();
      duplex.write(Buffer.alloc(pick([1, 5000, 500_000])));
      if (round % 3 === 0) duplex.end();
      for (let burst = 0; burst < 5; burst++) {
        const packets = Array.from({ length: 20 }, () => {
          const noise = randomBytes(pick([0, 1, 19, 20, randomInt(100), randomInt(3000), 9000]));
          if (randomInt(5) === 0) return Buffer.concat([Buffer.of(pick([0xa7, 0xff]), 1, randomInt(6)), noise]);
          const sacks = Buffer.from(Uint32Array.from({ length: 2 * randomInt(4) }, wild).buffer);
          const flags = randomInt(256) & pick([0x05, 0x05, 0x0d, 0x07, round % 2 ? 0xff : 0xef]);
          const packet = udxPacket(flags, id, wild(), pick([noise, sacks]));
          packet.writeUInt8(pick([0, 0, randomInt(256)]), 3);
          packet.writeUInt32LE(pick([1 << 22, wild()]), 8);
          packet.writeUInt32LE(wild(), 16);
          return packet;
        });
        await stranger.answersTo(packets, server.endpoint);
      }
      await closed(duplex.destroy());
    }
    return { answer: await echoed(server.endpoint), errors: server.errors };
  },

  /** Ends busy TLS streams at random moments, in every way, from both sides. Returns how many closed. */
  async teardown(rounds = "150") {
    const secure = tlsEncryption(systemSecurity.createRunKey());
    const block = randomBytes(100_000);
    let count = 0;
    const run = async ({ duplex: raw, pipe, datagrams }: DuplexStream, role: "dialler" | "acceptor"): Promise<void> => {
      const backstop = setTimeout(() => raw.destroy(), pick([randomInt(8), randomInt(60), 150]));
      datagrams?.onReceive(() => randomInt(50) === 0 && raw.destroy());
      try {
        const tls = ((await secure(pipe, role)).pipe as DuplexPipe).duplex;
        const stop = pick([() => tls.destroy(), () => raw.destroy(), () => tls.end(), () => raw.end()]);
        const pump = (): void => {
          datagrams?.send(block.subarray(0, 100));
          if (tls.writable) tls.write(block, (error) => error ?? pump());
        };
        tls.on("data", () => randomInt(40) === 0 && stop());
        setTimeout(stop, randomInt(40));
        pump();
        await closed(tls);
      } catch {
        // The handshake was cut short, which is one of the cases.
      }
      await closed(raw);
      clearTimeout(backstop);
      count++;
    };
    for (let round = 0; round < Number(rounds); round++) {
      const { dialler, acceptor, server } = await bench.pair();
      const closing = delay(randomInt(30)).then(() => server.underlay.close());
      await Promise.all([run(dialler, "dialler"), run(acceptor, "acceptor"), closing]);
      await bench.close();
      if (round % 5 === 0) globalThis.gc?.();
    }
    return count;
  },

  /** For a slow network: a stream is reset, and forgotten, while its packets wait for room in the send buffer. */
  async resetWithBacklog(backlog = "") {
    const bind = await loadUdx({ ...systemEnvironment, logger: quietLogger() });
    const [near, far] = [bind("127.0.0.1", 5000), bind("127.0.0.1", 6000)];
    const reset = (): Promise<WeakRef<Duplex>> => {
      const { duplex, datagrams } = near.openStream(1, 2, at("127.0.0.1", 6000));
      far.openStream(2, 1, at("127.0.0.1", 5000)).duplex.destroy();
      for (let count = 0; count < 1000; count++) {
        if (backlog === "datagrams") datagrams.send(Buffer.alloc(1000));
        else near.send(Buffer.alloc(1000), at("127.0.0.1", 6000));
      }
      if (backlog === "data") duplex.write(Buffer.alloc(5000));
      return closed(duplex).then(() => new WeakRef(duplex));
    };
    const stream = await reset();
    let hasDrained = false;
    far.onPacket((packet) => {
      hasDrained ||= packet.length === 1;
    });
    near.send(Buffer.of(0), at("127.0.0.1", 6000));
    // Collecting all the while shows both that the stream is kept for long enough, and that it is let go.
    let isHeld = true;
    while (isHeld || !hasDrained) {
      await delay(10);
      globalThis.gc?.();
      isHeld = stream.deref() !== undefined;
    }
    await Promise.all([near.close(), far.close()]);
    return "survived";
  },

  async abortDial() {
    const silent = await bench.socket();
    const controller = new AbortController();
    silent.socket.once("message", () => controller.abort(new Error("gave up")));
    const { underlay } = await bench.node();
    const reason = await underlay.dial(silent.endpoint, controller.signal).catch(messageOf);
    const sockets = execFileSync("ss", ["-Huan"], { encoding: "utf8" }).trim().split("\n").length;
    return { reason, sockets, unobserved: await underlay.observe?.(silent.endpoint, never()).catch(messageOf) };
  },
};

const [name = "", ...args] = process.argv.slice(2);
console.log(JSON.stringify(await scenarios[name]?.(...args)));
await bench.close();
