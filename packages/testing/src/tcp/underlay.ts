import { type Endpoint, TCP_CATEGORY } from "@ariba/core";
import type { InnerHost, InnerStream, InnerUnderlay } from "@ariba/transport";
import type { EventLoop } from "../event-loop.ts";
import type { Listener, TcpStack } from "./stack.ts";

/** One node's use of its host's simulated TCP. */
export class SimulatedTcpUnderlay implements InnerUnderlay {
  readonly name = "tcp";
  readonly category = TCP_CATEGORY;
  readonly #stack: TcpStack;
  readonly #listener: Listener;
  #closed = false;

  constructor(stack: TcpStack, loop: EventLoop, host: InnerHost) {
    this.#stack = stack;
    this.#listener = { loop, accept: (stream) => host.accept(stream) };
  }

  async listen(endpoints: readonly Endpoint[]): Promise<void> {
    if (!this.#closed && this.#listener.loop.isAlive) this.#stack.ports.bind(this.#listener, endpoints);
  }

  endpoints(): Endpoint[] {
    return this.#stack.ports.endpointsOf(this.#listener);
  }

  dial(endpoint: Endpoint, signal: AbortSignal): Promise<InnerStream> {
    return this.#stack.dial(this.#listener.loop, endpoint, signal);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#stack.ports.release(this.#listener);
  }
}
