// Set-up for the tests of this folder: underlays, and plain sockets to speak to them and to stand between them.

import { randomBytes } from "node:crypto";
import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { EventEmitter, on, once } from "node:events";
import type { Duplex } from "node:stream";
import { type Endpoint, type Logger, UDP_CATEGORY } from "@ariba/core";
import { systemEnvironment } from "@ariba/core/system";
import type { Underlay } from "../../underlay/underlay.ts";
import type { DuplexStream } from "../duplex-pipe.ts";
import { hostAddresses } from "../host-addresses.ts";
import { type Connected, type Cookie, decodePacket, encodePacket } from "./packets.ts";
import { udpUnderlay } from "./udp.ts";

export const at = (addr: string, port = 0): Endpoint => ({ category: UDP_CATEGORY, addr, port });
export const never = (): AbortSignal => new AbortController().signal;
export const newDialId = (): string => randomBytes(16).toString("hex");
export const closed = (duplex: Duplex): Promise<unknown> =>
  duplex.closed ? Promise.resolve() : new Promise((resolve) => duplex.once("close", resolve));

export function quietLogger(errors: unknown[] = []): Logger {
  const ignore = (): void => {};
  const error = (fields: unknown): void => void errors.push(fields);
  const logger: Logger = { debug: ignore, info: ignore, warn: ignore, error, child: () => logger };
  return logger;
}

export interface TestNode {
  readonly underlay: Underlay;
  readonly accepted: DuplexStream[];
  readonly errors: unknown[];
  readonly endpoint: Endpoint;
  dial(endpoint: Endpoint): Promise<DuplexStream>;
  /** The next accepted stream that was not asked for yet. */
  arrival(): Promise<DuplexStream>;
}

/** Keeps track of what a test opens. */
export class Bench {
  readonly #streams: DuplexStream[] = [];
  readonly #underlays: Underlay[] = [];
  readonly #sockets: Socket[] = [];

  async node(listen: readonly Endpoint[] = [], accept?: (stream: DuplexStream) => void): Promise<TestNode> {
    const events = new EventEmitter();
    const arrivals = on(events, "stream");
    const accepted: DuplexStream[] = [];
    const errors: unknown[] = [];
    const underlay = udpUnderlay({
      ...systemEnvironment,
      platform: process.platform,
      hostAddresses: () => hostAddresses(quietLogger(errors)),
      logger: quietLogger(errors),
      accept: (given) => {
        const stream = given as DuplexStream;
        this.#streams.push(stream);
        accepted.push(stream);
        events.emit("stream", stream);
        accept?.(stream);
      },
    });
    this.#underlays.push(underlay);
    await underlay.listen(listen);
    const dial = async (endpoint: Endpoint): Promise<DuplexStream> => {
      const stream = (await underlay.dial(endpoint, never())) as DuplexStream;
      this.#streams.push(stream);
      return stream;
    };
    const arrival = async (): Promise<DuplexStream> => (await arrivals.next()).value[0];
    return { underlay, accepted, errors, endpoint: underlay.endpoints()[0] ?? at("0.0.0.0"), dial, arrival };
  }

  /** A stream from a node that does not listen to one that does, through a proxy if there is a `filter`. */
  async pair(filter?: Filter): Promise<{ dialler: DuplexStream; acceptor: DuplexStream; server: TestNode }> {
    const server = await this.node([at("127.0.0.1")]);
    const dialler = await (await this.node()).dial(
      filter ? await this.proxy(server.endpoint, filter) : server.endpoint,
    );
    return { dialler, acceptor: await server.arrival(), server };
  }

  async socket(addr = "127.0.0.1"): Promise<PlainSocket> {
    const socket = createSocket("udp4");
    this.#sockets.push(socket);
    await once(socket.bind(0, addr), "listening");
    return new PlainSocket(socket);
  }

  /** Forwards between `target` and one client. */
  async proxy(target: Endpoint, filter: Filter): Promise<Endpoint> {
    const { socket, endpoint } = await this.socket();
    let clientPort = 0;
    socket.on("message", (packet, { port }) => {
      const isUp = port !== target.port;
      if (isUp) clientPort = port;
      for (let copies = Number(filter(packet, isUp)); copies > 0; copies--) {
        socket.send(packet, isUp ? target.port : clientPort, "127.0.0.1");
      }
    });
    return endpoint;
  }

  async close(): Promise<void> {
    for (const { duplex } of this.#streams.splice(0)) duplex.destroy();
    await Promise.all(this.#underlays.splice(0).map((underlay) => underlay.close()));
    for (const socket of this.#sockets.splice(0)) socket.close();
  }
}

/** Says whether, or how many times, to forward a packet. `isUp` is from the client to the target. */
export type Filter = (packet: Buffer, isUp: boolean) => boolean | number;

export class PlainSocket {
  readonly socket: Socket;
  readonly endpoint: Endpoint;

  constructor(socket: Socket) {
    this.socket = socket;
    this.endpoint = at(socket.address().address, socket.address().port);
  }

  send(packet: Uint8Array, { addr, port }: Endpoint): Promise<unknown> {
    return new Promise((resolve) => this.socket.send(packet, port, addr, resolve));
  }

  /** Sends `packets` and then a Knock, again until that is answered. Returns all that came before that answer. */
  async answersTo(packets: readonly Uint8Array[], to: Endpoint): Promise<Buffer[]> {
    const messages = on(this.socket, "message") as AsyncIterable<[Buffer, RemoteInfo]>;
    for (const packet of packets) await this.send(packet, to);
    const dialId = newDialId();
    const knock = (): void => void this.send(encodePacket({ type: "knock", dialId }), to);
    const timer = setInterval(knock, 1000).unref();
    knock();
    const answers: Buffer[] = [];
    for await (const [answer] of messages) {
      if (decodePacket(answer)?.dialId === dialId) break;
      answers.push(answer);
    }
    clearInterval(timer);
    return answers;
  }

  /** A Connect that `to` accepts from this socket. */
  async connectFor(to: Endpoint): Promise<Uint8Array> {
    const dialId = newDialId();
    const { cookie } = await this.#ask<Cookie>(encodePacket({ type: "knock", dialId }), to);
    return encodePacket({ type: "connect", dialId, cookie, streamId: 1, dialled: to.addr });
  }

  /** Dials by hand, and returns the id of the acceptor's stream. */
  async connect(to: Endpoint): Promise<number> {
    return (await this.#ask<Connected>(await this.connectFor(to), to)).streamId;
  }

  async #ask<Answer>(packet: Uint8Array, to: Endpoint): Promise<Answer> {
    const answers = (await this.answersTo([packet], to)).map(decodePacket);
    return answers.find((answer) => answer?.dialId === decodePacket(packet)?.dialId) as Answer;
  }
}

export const UDX = { data: 1, end: 2, sack: 4, message: 8, destroy: 16, heartbeat: 32 } as const;

export function udxPacket(flags: number, id: number, seq = 0, body: Uint8Array = Buffer.alloc(0)): Buffer {
  const header = Buffer.concat([Buffer.of(0xff, 1, flags, 0)], 20);
  header.writeUInt32LE(id, 4);
  header.writeUInt32LE(1 << 22, 8);
  header.writeUInt32LE(seq >>> 0, 12);
  return Buffer.concat([header, body]);
}
