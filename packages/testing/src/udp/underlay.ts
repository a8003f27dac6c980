import type { Endpoint } from "@ariba/core";
import type { InnerHost, InnerStream } from "@ariba/transport";
import { UdpUnderlay } from "@ariba/transport/system";
import type { EventLoop } from "../event-loop.ts";
import type { Kernel } from "../kernel.ts";
import { LOOPBACK_ADDRESSES } from "../network-card.ts";

/** The real UDP underlay, on a host's simulated sockets. */
export class SimulatedUdpUnderlay extends UdpUnderlay {
  readonly #kernel: Kernel;

  constructor(kernel: Kernel, loop: EventLoop, host: InnerHost) {
    super(
      host,
      async () => (addr, port) => kernel.udp.bind(loop, addr, port),
      () => [...kernel.card.addresses, ...LOOPBACK_ADDRESSES],
    );
    this.#kernel = kernel;
  }

  override dial(endpoint: Endpoint, signal: AbortSignal): Promise<InnerStream> {
    if (!signal.aborted) this.#kernel.onDial(endpoint);
    return super.dial(endpoint, signal);
  }
}
