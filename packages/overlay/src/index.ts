import { Chord } from "./chord/chord.ts";
import { Kademlia } from "./kademlia/kademlia.ts";
import { OneHop } from "./onehop/onehop.ts";
import type { OverlayFactory } from "./overlay.ts";
import { StructuredOverlay } from "./structured/structured-overlay.ts";

export * from "./bootstrap/index.ts";
export { Directory } from "./directory.ts";
export { HostedOverlay } from "./hosting/hosted-overlay.ts";
export type { Overlay, OverlayFactory, OverlayHost, OverlayLink } from "./overlay.ts";
export type { CarriedCircuit } from "./relay/circuits.ts";
export { RelayRouting } from "./relay/relay-routing.ts";

/** By the name that the config key `overlay` gives. */
export const BUILT_IN_OVERLAYS: ReadonlyMap<string, OverlayFactory> = new Map<string, OverlayFactory>([
  ["onehop", (host) => new OneHop(host)],
  ["chord", (host) => new StructuredOverlay(host, Chord)],
  ["kademlia", (host) => new StructuredOverlay(host, Kademlia)],
]);
