import type { NodeID } from "@ariba/node";
import type { Guard } from "../guard.ts";
import type { PortID } from "../port-id.ts";

/**
 * A set of ports under a name, across the spovnet. A port drops out when it dies, or when the node through which it
 * joined is lost.
 *
 * @example
 * await ports.group("printers").join(printer);
 * const [first] = await ports.group("printers").members();
 */
export interface Group<Protocol = unknown> {
  readonly name: string;
  /** Resolves when other nodes can find the port. Before `connect` it resolves at once, and they find it later. */
  join(port: PortID<Protocol> | NodeID | undefined): Promise<void>;
  /** Takes out a port that joined through this node. */
  leave(port: PortID<Protocol> | NodeID | undefined): void;
  /** The members on all nodes that answer, sorted. */
  members(): Promise<PortID<Protocol>[]>;
  /** Calls back with all members, at first and whenever they have changed. */
  watch(callback: (members: PortID<Protocol>[]) => unknown): Guard;
}
