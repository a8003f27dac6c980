import type { Link, LinkHandler } from "@ariba/transport";

type Properties = "id" | "remote" | "service" | "state" | "isClosing" | "contact" | "datagrams" | "route";
type Methods = "send" | "drain" | "flush" | "pause" | "resume" | "drop" | "abort" | "cut";

/** What stands behind a LinkID: one of the transport's links, or the broadcasts of one origin to one service. */
export interface ApplicationLink extends Pick<Link, Properties | Methods> {
  readonly outbox: Pick<Link["outbox"], "messages" | "payloadBytes" | "queuedBytes" | "unconfirmed">;
  readonly inbox: Pick<Link["inbox"], "delivered" | "payloadBytes" | "heldBytes" | "isPaused" | "retract" | "restore">;
  /** A link of broadcasts has no route of its own, since they come by way of other members. */
  readonly isBroadcast?: true;
  accept(handler: LinkHandler<ApplicationLink>): void;
}
