export { CountedStream, numbered } from "./counted-stream.ts";
export type { PendingCounts, SimulatedHost } from "./host.ts";
export {
  type DialRecord,
  type HostOptions,
  type Hosts,
  SimulatedNetwork,
  type SimulatedNetworkOptions,
} from "./network.ts";
export * from "./testing.ts";
export type { Cut } from "./wires.ts";
