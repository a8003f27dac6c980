export type { NodeEvent } from "./agent/agent.ts";
export type { Received } from "./agent/receiver.ts";
export type { SendOptions, Sent } from "./agent/sender.ts";
export type { Host, Network } from "./host.ts";
export { type Block, Lab, type Outage } from "./lab.ts";
export type { LabNode, Stream } from "./lab-node.ts";
export type { NatKind } from "./nat.ts";
export type { Wire } from "./wire.ts";
