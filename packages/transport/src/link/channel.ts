import type { Contact } from "../identity/record.ts";
import type { LinkMessage } from "../wire/control.ts";
import type { Route } from "./route.ts";

/** A link's place on a connection. */
export interface Channel {
  readonly number: number;
  /** Marks the messages of an unreliable link. 0 for a reliable one. */
  readonly tag: number;
  readonly contact: Contact;
  route(): Route | undefined;
  /** Asks to be pulled until there is nothing more. */
  wake(): void;
  wakeDatagrams(): void;
  /** Gives the channel back, with the Close to send if the other end has heard of the link. */
  release(close: LinkMessage["close"]): void;
}
