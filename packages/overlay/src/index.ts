import { OneHop } from "./onehop/onehop.ts";
import type { OverlayFactory } from "./overlay.ts";

export { Bootstrap } from "./bootstrap/bootstrap.ts";
export { OVERLAY_SERVICE, type Overlay, type OverlayFactory, type OverlayHost } from "./overlay.ts";
export type { CarriedCircuit } from "./relay/circuits.ts";
export { RelayRouting } from "./relay/relay-routing.ts";

/** By the name that the config key `overlay` gives. */
export const BUILT_IN_OVERLAYS: ReadonlyMap<string, OverlayFactory> = new Map([["onehop", (host) => new OneHop(host)]]);
