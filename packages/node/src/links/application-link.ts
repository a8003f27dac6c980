import type { AribaError, Message } from "@ariba/core";
import type { Link } from "@ariba/transport";

type Facts = "id" | "remote" | "service" | "state" | "isClosing" | "contact" | "datagrams" | "route";
type Calls = "send" | "drain" | "flush" | "pause" | "resume" | "drop" | "abort" | "cut";

/** What stands behind a LinkID: one of the transport's links, or the broadcasts of one origin to one service. */
export interface ApplicationLink extends Pick<Link, Facts | Calls> {
  readonly outbox: Pick<Link["outbox"], "messages" | "payloadBytes" | "queuedBytes" | "unconfirmed">;
  readonly inbox: Pick<Link["inbox"], "delivered" | "payloadBytes" | "heldBytes" | "isPaused" | "retract" | "restore">;
  /** A link of broadcasts has no route of its own, since they come by way of other members. */
  readonly isBroadcast?: true;
  accept(handler: ApplicationLinkHandler): void;
}

/** The transport's `LinkHandler`, for either kind of link. */
export interface ApplicationLinkHandler {
  onUp(link: ApplicationLink): void;
  onMessage(message: Message, link: ApplicationLink): void;
  onRouteChanged(link: ApplicationLink): void;
  onEnd(link: ApplicationLink, error: AribaError | undefined): void;
}
