import { Duplex } from "node:stream";
import { Queue } from "@ariba/core";
import type { EventLoop } from "../event-loop.ts";
import type { NetworkCard } from "../network-card.ts";
import { type Way, type Wires, wayBack } from "../wires.ts";
import { Flow, type Segment, type SegmentSink } from "./flow.ts";

/** How far a writer can be ahead of its reader: the buffers of both kernels, and the wire. */
export const WINDOW_BYTES = 256 * 1024;

type Done = (error?: Error | null) => void;

/** One end of a stream. The kernel's part goes on while the host is stalled; the rest waits for its event loop. */
export class SimulatedSocket extends Duplex implements SegmentSink {
  peer: SimulatedSocket = this;
  readonly #loop: EventLoop;
  /** Takes it off its host's list of open sockets. */
  readonly #onShut: () => void;
  #flow: Flow | undefined;
  /** What has arrived and was not handed over yet. Most sockets never need it. */
  #unread: Queue<Buffer | "end"> | undefined;
  #onOpen: (() => void) | undefined;
  /** A closed socket still sends what it took, and answers bytes with a reset. A broken one does neither. */
  #state: "open" | "closed" | "broken" = "open";
  #endSent = false;
  #wantsInput = true;
  #credit = 0;
  #creditOwed = 0;
  #blocked: { readonly bytes: Buffer; readonly done: Done } | undefined;

  constructor(loop: EventLoop, onShut: () => void) {
    super({ allowHalfOpen: false });
    this.#loop = loop;
    this.#onShut = onShut;
    this.on("error", () => {});
  }

  /** The host at the other end, once there is one. */
  get remoteCard(): NetworkCard | undefined {
    return this.#flow?.way.to;
  }

  /** Makes one stream of two ends, where `way` leads from this one to `peer`. Until then, what they write waits. */
  join(peer: SimulatedSocket, wires: Wires, way: Way): void {
    this.#leadTo(peer, new Flow(wires, way, peer));
    peer.#leadTo(this, new Flow(wires, wayBack(way), this));
  }

  /** Sends the last step of a handshake. `onOpen` runs when it reaches the other end's kernel. */
  confirm(onOpen: () => void): void {
    this.peer.#onOpen = onOpen;
    this.#flow?.send("open");
  }

  /** Sends a reset, and tells this end's code nothing. */
  abort(): void {
    if (this.#state === "broken") return;
    this.#shut("broken");
    this.#flow?.reset();
  }

  /** Stops for good, and tells neither end. */
  vanish(): void {
    this.#shut("broken");
  }

  /** Resets both ends at once, and loses what is in flight. */
  sever(): void {
    for (const end of [this, this.peer]) {
      end.#flow?.clear();
      end.#fail("inputSoon");
    }
  }

  arrive(segment: Segment): void {
    if (segment === "open") {
      this.#onOpen?.();
      this.#onOpen = undefined;
    } else if (segment === "reset") {
      if (this.#state !== "broken") this.#flow?.clear();
      this.#fail("input");
    } else if (this.#state !== "open") {
      if (segment !== "end") this.abort();
    } else if (this.#wantsInput && !this.#unread?.length && this.#loop.isAlive && !this.#loop.backlog) {
      this.#handOver(segment);
    } else {
      this.#unread ??= new Queue();
      this.#unread.push(segment);
      this.#readLater("input");
    }
  }

  /** Streams emit from nextTick callbacks, where the simulator could neither catch nor hold back anything. */
  override emit(event: string | symbol, ...args: unknown[]): boolean {
    // Duplex's constructor runs before the fields exist.
    if (!(#loop in this)) return false;
    if (!this.#loop.isAlive) return false;
    try {
      return super.emit(event, ...args);
    } catch (thrown) {
      this.#loop.time.report(thrown);
      return true;
    }
  }

  override _write(chunk: Buffer, _encoding: string, done: Done): void {
    this.#send(Buffer.from(chunk), done);
  }

  override _writev(chunks: { chunk: Buffer }[], done: Done): void {
    this.#send(Buffer.concat(chunks.map(({ chunk }) => chunk)), done);
  }

  override _final(done: Done): void {
    this.#sendEnd();
    done();
  }

  override _read(): void {
    this.#wantsInput = true;
    if (this.#unread?.length) this.#readLater("inputSoon");
  }

  override _destroy(error: Error | null, done: Done): void {
    // As on Linux, closing with bytes unread resets the stream.
    if (this.#unread?.at(0) instanceof Buffer) this.abort();
    this.#sendEnd();
    if (this.#state === "open") this.#shut("closed");
    this.#unread = undefined;
    const blocked = this.#blocked;
    this.#blocked = undefined;
    if (this.#loop.isAlive) blocked?.done(error ?? new Error("write cancelled"));
    done(error);
  }

  #send(bytes: Buffer, done: Done): void {
    const size = this.#state === "open" ? Math.min(bytes.length, this.#credit) : 0;
    this.#credit -= size;
    if (size > 0) this.#flow?.send(size < bytes.length ? bytes.subarray(0, size) : bytes);
    if (size < bytes.length) this.#blocked = { bytes: bytes.subarray(size), done };
    else done();
  }

  #sendEnd(): void {
    if (this.#state === "open" && !this.#endSent) this.#flow?.send("end");
    this.#endSent = true;
  }

  #leadTo(peer: SimulatedSocket, flow: Flow): void {
    this.peer = peer;
    this.#flow = flow;
    if (this.#endSent) flow.send("end");
    this.#credit = WINDOW_BYTES;
    if (this.#blocked) this.#loop.inputSoon(() => this.#unblock());
  }

  #readLater(delivery: "input" | "inputSoon"): void {
    this.#loop[delivery](() => {
      const next = this.#wantsInput ? this.#unread?.shift() : undefined;
      if (next) this.#handOver(next);
    });
  }

  #handOver(next: Buffer | "end"): void {
    if (next === "end") {
      this.push(null);
      // Like a real socket, it ends even if nobody reads, provided that nothing is left to read.
      this.read(0);
      return;
    }
    this.#creditOwed += next.length;
    if (this.#creditOwed >= WINDOW_BYTES / 4) this.#giveCredit();
    this.#wantsInput = false;
    if (this.push(next)) this.#wantsInput = true;
  }

  #giveCredit(): void {
    const [credit, peer] = [this.#creditOwed, this.peer];
    this.#creditOwed = 0;
    this.#flow?.wires.carry(this.#flow.way, () => {
      peer.#credit += credit;
      peer.#loop.input(() => peer.#unblock());
    });
  }

  #unblock(): void {
    const blocked = this.#blocked;
    this.#blocked = undefined;
    if (blocked) this.#send(blocked.bytes, blocked.done);
  }

  #fail(delivery: "input" | "inputSoon"): void {
    const wasOpen = this.#state === "open";
    this.#shut("broken");
    if (!wasOpen) return;
    this.#loop[delivery](() => this.destroy(Object.assign(new Error("read ECONNRESET"), { code: "ECONNRESET" })));
  }

  #shut(state: "closed" | "broken"): void {
    this.#state = state;
    this.#onShut();
  }
}
