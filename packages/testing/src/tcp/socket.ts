import { Duplex } from "node:stream";
import { Queue } from "@ariba/core";
import type { EventLoop } from "../event-loop.ts";
import { Flow, type Route, type Segment } from "./flow.ts";

/** How far a writer can be ahead of its reader: the buffers of both kernels, and the wire. */
export const WINDOW_BYTES = 256 * 1024;

type Done = (error?: Error | null) => void;

export interface SocketOwner {
  readonly loop: EventLoop;
  /** The open sockets of the host. A socket takes itself out. */
  readonly sockets: Set<SimulatedSocket>;
}

function ignore(): void {}

/** One end of a stream. The kernel's part goes on while the host is stalled; the rest waits for its event loop. */
export class SimulatedSocket extends Duplex {
  readonly route: Route;
  readonly #owner: SocketOwner;
  readonly #flow: Flow;
  readonly #received = new Queue<Buffer | "end">();
  #peer: SimulatedSocket = this;
  #onOpen: (() => void) | undefined;
  /** A closed socket still sends what it took, and answers bytes with a reset. A broken one does neither. */
  #state: "open" | "closed" | "broken" = "open";
  #endSent = false;
  #wantsInput = true;
  #credit = WINDOW_BYTES;
  #creditOwed = 0;
  #blocked: { readonly bytes: Buffer; readonly done: Done } | undefined;

  constructor(owner: SocketOwner, route: Route) {
    super({ allowHalfOpen: false });
    this.route = route;
    this.#owner = owner;
    this.#flow = new Flow(route, (segment) => this.#peer.#arrive(segment));
    this.on("error", ignore);
  }

  get peer(): SimulatedSocket {
    return this.#peer;
  }

  /** Sends the last step of the handshake. `onOpen` runs when it reaches the acceptor's kernel. */
  connect(acceptor: SimulatedSocket, onOpen: () => void): void {
    this.#peer = acceptor;
    acceptor.#peer = this;
    acceptor.#onOpen = onOpen;
    this.#flow.send("open");
  }

  /** Sends a reset, and tells this end's code nothing. */
  abort(): void {
    if (this.#state === "broken") return;
    this.#shut("broken");
    this.#flow.reset();
  }

  /** Resets both ends at once, and loses what is in flight. */
  sever(): void {
    for (const end of [this, this.#peer]) {
      end.#flow.clear();
      end.#fail("inputSoon");
    }
  }

  /** Streams emit from nextTick callbacks, where the simulator could neither catch nor hold back anything. */
  override emit(event: string | symbol, ...args: unknown[]): boolean {
    // Duplex's constructor runs before the fields exist.
    if (!(#owner in this)) return false;
    if (!this.#owner.loop.isAlive) return false;
    try {
      return super.emit(event, ...args);
    } catch (thrown) {
      this.#owner.loop.report(thrown);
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
    if (this.#received.length > 0) this.#owner.loop.inputSoon(this.#readOne);
  }

  override _destroy(error: Error | null, done: Done): void {
    // As on Linux, closing with bytes unread resets the stream.
    if (this.#received.at(0) instanceof Buffer) this.abort();
    this.#sendEnd();
    if (this.#state === "open") this.#shut("closed");
    this.#received.clear();
    const blocked = this.#blocked;
    this.#blocked = undefined;
    if (this.#owner.loop.isAlive) blocked?.done(error ?? new Error("write cancelled"));
    done(error);
  }

  #send(bytes: Buffer, done: Done): void {
    const size = this.#state === "open" ? Math.min(bytes.length, this.#credit) : 0;
    this.#credit -= size;
    if (size > 0) this.#flow.send(bytes.subarray(0, size));
    if (size < bytes.length) this.#blocked = { bytes: bytes.subarray(size), done };
    else done();
  }

  #sendEnd(): void {
    if (this.#state === "open" && !this.#endSent) this.#flow.send("end");
    this.#endSent = true;
  }

  #arrive(segment: Segment): void {
    if (segment === "open") {
      this.#onOpen?.();
      this.#onOpen = undefined;
    } else if (segment === "reset") {
      if (this.#state !== "broken") this.#flow.clear();
      this.#fail("input");
    } else if (this.#state === "open") {
      this.#received.push(segment);
      this.#owner.loop.input(this.#readOne);
    } else if (segment !== "end") {
      this.abort();
    }
  }

  readonly #readOne = (): void => {
    const next = this.#wantsInput ? this.#received.shift() : undefined;
    if (next === "end") {
      this.push(null);
      // Like a real socket, it ends even if nobody reads, provided that nothing is left to read.
      this.read(0);
    } else if (next) {
      this.#giveCredit(next.length);
      this.#wantsInput = false;
      if (this.push(next)) this.#wantsInput = true;
    }
  };

  #giveCredit(size: number): void {
    this.#creditOwed += size;
    if (this.#creditOwed < WINDOW_BYTES / 4) return;
    const credit = this.#creditOwed;
    this.#creditOwed = 0;
    this.route.wires.carry(this.route, () => this.#peer.#takeCredit(credit));
  }

  #takeCredit(credit: number): void {
    this.#credit += credit;
    this.#owner.loop.input(() => {
      const blocked = this.#blocked;
      this.#blocked = undefined;
      if (blocked) this.#send(blocked.bytes, blocked.done);
    });
  }

  #fail(delivery: "input" | "inputSoon"): void {
    const wasOpen = this.#state === "open";
    this.#shut("broken");
    if (!wasOpen) return;
    this.#owner.loop[delivery](() => this.destroy(Object.assign(new Error("read ECONNRESET"), { code: "ECONNRESET" })));
  }

  #shut(state: "closed" | "broken"): void {
    this.#state = state;
    this.#owner.sockets.delete(this);
  }
}
