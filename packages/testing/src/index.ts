export { CountedStream, numbered } from "./counted-stream.ts";
export type { PendingCounts } from "./host.ts";
export { type DialRecord, type Hosts, SimulatedNetwork, type SimulatedNetworkOptions } from "./network.ts";
export * from "./testing.ts";
