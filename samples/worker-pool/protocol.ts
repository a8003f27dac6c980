import type { PortID } from "ariba/ports";

/** The group of the nodes that offer to run workers. Each has one port in it. */
export const HOSTS = "worker hosts";
/** The function that such a node defines. Its argument is the supervisor's port. */
export const WORKER = "prime worker";

export interface Worker {
  count: [from: number, to: number, reply: PortID<[primes: number]>];
}
