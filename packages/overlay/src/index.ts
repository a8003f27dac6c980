import { chord } from "./chord/chord.ts";
import { kademlia } from "./kademlia/kademlia.ts";
import { OneHop } from "./onehop/onehop.ts";
import type { OverlayFactory } from "./overlay.ts";

export * from "./bootstrap/index.ts";
export { Directory } from "./directory.ts";
export { HostedOverlay, OVERLAY_SERVICE } from "./hosting/hosted-overlay.ts";
export type { Overlay, OverlayFactory, OverlayHost, OverlayLink } from "./overlay.ts";
export type { CarriedCircuit } from "./relay/circuits.ts";
export { RelayRouting } from "./relay/relay-routing.ts";

/** By the name that the config key `overlay` gives. */
export const BUILT_IN_OVERLAYS: ReadonlyMap<string, OverlayFactory> = new Map([
  ["onehop", (host) => new OneHop(host)],
  ["chord", chord],
  ["kademlia", kademlia],
]);
