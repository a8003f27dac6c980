import type { Environment, Logger } from "@ariba/core";
import type { Contact, Dialler } from "@ariba/transport";

/** What it takes to follow a hint into the spovnet. */
export interface Entrance extends Pick<Environment, "clock" | "random"> {
  readonly logger: Logger;
  readonly dialler: Pick<Dialler, "resolve" | "dial" | "race" | "candidatesOf" | "isWithinScope">;
  /** Aborts when the node stops seeking. */
  readonly signal: AbortSignal;
  /** Resolves at the same moment. */
  readonly stopped: Promise<unknown>;
  self(): Contact;
  neighborCount(): number;
  /** Whether this run is in the node's part of the spovnet. It may cost a lookup, and one that fails gives `false`. */
  isMember(contact: Contact): Promise<boolean>;
  join(contact: Contact): Promise<void>;
}
