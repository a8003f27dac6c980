import { ServiceID } from "./ids.ts";

/** The ids from here up are the SDK's own. */
export const FIRST_BUILT_IN_SERVICE = 0xffff_0000;
/** Up to here, the node itself serves them. The rest are for parts of the SDK that are written on the public API. */
const LAST_BUILT_IN_SERVICE = 0xffff_00ff;

/** Every service id that the SDK uses. They are part of the wire protocol. */
export const BUILT_IN_SERVICES = {
  /** An overlay talks to its own kind. */
  overlay: ServiceID(0xffff_0000),
  /** One hop of a circuit. */
  circuit: ServiceID(0xffff_0001),
  /** The search for a route through relays. */
  route: ServiceID(0xffff_0002),
  dht: ServiceID(0xffff_0003),
  broadcast: ServiceID(0xffff_0004),
  ports: ServiceID(0xffff_0100),
  ping: ServiceID(0xffff_0101),
} as const;

/** Whether the node itself serves this id, so that no application can bind it or link to it. */
export function isBuiltInService(service: ServiceID): boolean {
  return service >= FIRST_BUILT_IN_SERVICE && service <= LAST_BUILT_IN_SERVICE;
}
