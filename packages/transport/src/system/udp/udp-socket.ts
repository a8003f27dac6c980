import type { Duplex } from "node:stream";
import { deferred, type Endpoint, guard, isWildcardAddress, UDP_CATEGORY } from "@ariba/core";
import type { ByteStream, UnderlayHost } from "../../underlay/underlay.ts";
import { withPipe } from "../duplex-pipe.ts";
import { Acceptor } from "./acceptor.ts";
import { isAlike } from "./addresses.ts";
import { Dial } from "./dial.ts";
import type { Address, PacketSocket, Remote } from "./packet-socket.ts";
import { type Connected, type Cookie, DIAL_ID_BYTES, decodePacket, encodePacket } from "./packets.ts";

export const CLOSED = "the UDP socket was closed";

interface Attempt {
  readonly streamId: number | undefined;
  receive(answer: Cookie | Connected, from: Remote): void;
  fail(error: unknown): void;
}

/** One bound socket with its dials and streams. Once retired, it closes with the last of them. */
export class UdpSocket {
  /** As bound, so perhaps a wildcard. */
  readonly addr: string;
  readonly port: number;
  readonly #socket: PacketSocket;
  readonly #host: UnderlayHost;
  readonly #ownAddresses: () => readonly string[];
  readonly #dials = new Map<string, Attempt>();
  readonly #streams = new Map<number, Duplex>();
  readonly #closed = deferred();
  #acceptor: Acceptor | undefined;
  #state: "open" | "retired" | "closed" = "open";

  /** `ownAddresses` lists this host's addresses, and is asked only for a wildcard. */
  constructor(socket: PacketSocket, addr: string, host: UnderlayHost, ownAddresses: () => readonly string[]) {
    this.addr = addr;
    this.port = socket.port;
    this.#socket = socket;
    this.#host = host;
    this.#ownAddresses = ownAddresses;
    socket.onPacket((bytes, from) =>
      guard(
        () => this.#receive(bytes, from),
        (error) => host.logger.error({ err: error }, "could not handle a UDP packet"),
      ),
    );
  }

  get closed(): Promise<void> {
    return this.#closed.promise;
  }

  /** Whether `closed` is about to resolve with no further help from the owners of its streams. */
  get isClosing(): boolean {
    return this.#state !== "open" && this.#dials.size === 0 && [...this.#streams.values()].every((s) => s.destroyed);
  }

  listen(): void {
    this.#acceptor = new Acceptor(this.#host, {
      send: (packet, to) => this.#socket.send(encodePacket(packet), to),
      newStreamId: () => this.#newStreamId(),
      open: (id, { streamId, dialled }, from) => this.#handOver(this.#open(id, streamId, from, dialled)),
    });
  }

  dial(target: Address, signal: AbortSignal): Promise<ByteStream> {
    const id = this.#newStreamId();
    return this.#attempt(target, id, signal, (seen, via, remoteId = 0) =>
      this.#open(id, remoteId, { ...target, via }, seen.addr),
    );
  }

  observe(target: Address, signal: AbortSignal): Promise<Endpoint> {
    return this.#attempt(target, undefined, signal, (seen) => ({ category: UDP_CATEGORY, ...seen }));
  }

  /** Accepts no more, and closes once its dials and streams are gone. */
  retire(): void {
    if (this.#state === "open") this.#state = "retired";
    this.#acceptor?.stop();
    this.#closeIfUnused();
  }

  failDials(): void {
    for (const { fail } of [...this.#dials.values()]) fail(new Error(CLOSED));
  }

  #receive(bytes: Uint8Array, from: Remote): void {
    // Nothing can be sent to port 0.
    const packet = from.port === 0 ? undefined : decodePacket(bytes);
    if (!packet) return;
    if (packet.type === "knock" || packet.type === "connect") this.#acceptor?.receive(packet, from);
    else this.#dials.get(packet.dialId)?.receive(packet, from);
  }

  #attempt<T>(
    target: Address,
    streamId: number | undefined,
    signal: AbortSignal,
    toResult: (seen: Address, via: string | undefined, remoteId?: number) => T,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const dialId = Buffer.from(this.#host.random.bytes(DIAL_ID_BYTES)).toString("hex");
      const end = (): void => {
        dial.stop();
        signal.removeEventListener("abort", abort);
        this.#dials.delete(dialId);
        this.#closeIfUnused();
      };
      const fail = (error: unknown): void => {
        reject(error);
        end();
      };
      const abort = (): void => fail(signal.reason);
      // The answers arrive at the address that the routes chose to send from, and the stream keeps to that one.
      let via: string | undefined;
      const dial = new Dial(this.#host.clock, dialId, target, streamId, {
        send: (packet) => this.#socket.send(encodePacket(packet), target),
        succeed: (seen, remoteId) => {
          guard(() => resolve(toResult(seen, via, remoteId)), reject);
          end();
        },
      });
      const receive = (answer: Cookie | Connected, from: Remote): void => {
        via = from.via;
        dial.receive(answer, from);
      };
      this.#dials.set(dialId, { streamId, receive, fail });
      signal.addEventListener("abort", abort);
      dial.start();
    });
  }

  #newStreamId(): number {
    for (;;) {
      const id = Buffer.from(this.#host.random.bytes(4)).readUInt32BE();
      if (!this.#streams.has(id) && ![...this.#dials.values()].some(({ streamId }) => streamId === id)) return id;
    }
  }

  /** `claimed` is this end's address according to the other end. */
  #open(id: number, remoteId: number, remote: Remote, claimed: string): ByteStream {
    const isOwn = (): boolean =>
      isWildcardAddress(this.addr) && isAlike(claimed, remote.addr) && this.#ownAddresses().includes(claimed);
    const addr = remote.via ?? (isOwn() ? claimed : this.addr);
    const { duplex, datagrams } = this.#socket.openStream(id, remoteId, remote);
    this.#streams.set(id, duplex);
    duplex.once("close", () => {
      this.#streams.delete(id);
      this.#closeIfUnused();
    });
    return withPipe({
      duplex,
      datagrams,
      local: { category: UDP_CATEGORY, addr, port: this.port },
      remote: { category: UDP_CATEGORY, addr: remote.addr, port: remote.port },
    });
  }

  #handOver(stream: ByteStream): void {
    guard(
      () => this.#host.accept(stream),
      (error) => {
        stream.pipe.destroy();
        this.#host.logger.error({ err: error }, "could not take over a UDP stream");
      },
    );
  }

  #closeIfUnused(): void {
    if (this.#state !== "retired" || this.#dials.size > 0 || this.#streams.size > 0) return;
    this.#state = "closed";
    void this.#socket.close().then(this.#closed.resolve);
  }
}
