import type { Duplex } from "node:stream";
import { type Endpoint, TCP_CATEGORY } from "@ariba/core";
import type { InnerStream, InnerUnderlay } from "@ariba/transport";
import type { DuplexStream } from "@ariba/transport/system";
import { SILENT } from "./compliance/suite.ts";
import type { SimulatedHost } from "./host.ts";
import { type HostOptions, SimulatedNetwork, type SimulatedNetworkOptions } from "./network.ts";

export const tcp = (addr: string, port = 5000): Endpoint => ({ category: TCP_CATEGORY, addr, port });

/** An underlay on `host` with no node above it, and the streams that it has accepted. */
export function openUnderlay(host: SimulatedHost): { underlay: InnerUnderlay; accepted: InnerStream[] } {
  const { environment } = host;
  const accepted: InnerStream[] = [];
  const underlay = environment.underlays[0]?.({
    ...environment,
    hostAddresses: () => environment.hostAddresses(SILENT),
    logger: SILENT,
    accept: (stream) => accepted.push(stream),
  });
  if (!underlay) throw new Error("The host has no underlay.");
  return { underlay, accepted };
}

export async function listen(host: SimulatedHost, ...endpoints: Endpoint[]): Promise<ReturnType<typeof openUnderlay>> {
  const opened = openUnderlay(host);
  await opened.underlay.listen(endpoints);
  return opened;
}

export function dial(host: SimulatedHost, to: Endpoint, signal = new AbortController().signal): Promise<InnerStream> {
  return openUnderlay(host).underlay.dial(to, signal);
}

/** A new stream from `a` to `b`: the dialler's end and the acceptor's. */
export async function connect(
  network: SimulatedNetwork,
  a: SimulatedHost,
  b: SimulatedHost,
): Promise<[Duplex, Duplex]> {
  const { underlay, accepted } = await listen(b, tcp(b.address, 0));
  const dialled = await network.run(dial(a, underlay.endpoints()[0] as Endpoint));
  await network.until(() => accepted.length === 1);
  return [(dialled as DuplexStream).duplex, (accepted[0] as DuplexStream).duplex];
}

/** Two hosts, 10 ms apart unless told otherwise, and a stream between them. */
export async function connectedPair(options: Partial<SimulatedNetworkOptions> = {}, hostA: HostOptions = {}) {
  const network = new SimulatedNetwork({ seed: 1, delayMs: 10, ...options });
  const a = network.addHost(hostA);
  const b = network.addHost();
  const [atA, atB] = await connect(network, a, b);
  return { network, a, b, atA, atB };
}

/** Reads `duplex`, and notes what happens to it. */
export function watch(duplex: Duplex): { chunks: Buffer[]; events: string[]; text(): string; size(): number } {
  const chunks: Buffer[] = [];
  const events: string[] = [];
  let size = 0;
  duplex.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    size += chunk.length;
  });
  for (const event of ["end", "error", "close"]) duplex.on(event, () => events.push(event));
  return { chunks, events, text: () => Buffer.concat(chunks).toString(), size: () => size };
}
