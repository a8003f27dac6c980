export { CountedStream, numbered } from "./counted-stream.ts";
export { SimulatedNetwork, type SimulatedNetworkOptions } from "./network.ts";
export * from "./testing.ts";
