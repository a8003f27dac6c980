import type { Endpoint, NodeID, ServiceID } from "@ariba/core";
import type { Route, Transport } from "@ariba/transport";
import type { ApplicationLink } from "./application-link.ts";

export interface RouteProperties {
  /** `"tcp"` or `"udp"`. Through relays, this and the two endpoints describe the first hop. */
  underlay: string;
  localEndpoint: Endpoint;
  remoteEndpoint: Endpoint;
  /** The smoothed round-trip time, once one is measured. */
  rttMs?: number;
}

/** A link at one moment. What depends on the route is absent until there is one, and on a link to the node itself. */
export interface LinkProperties extends Traffic, Partial<RouteProperties> {
  remote: NodeID;
  service: ServiceID;
  state: "opening" | "up" | "closing";
  reliable: boolean;
  /** Whether the messages go to the other node through no other member. False while there is no route. */
  direct: boolean;
  /** The members that relay, in order from this node. */
  relays: NodeID[];
  /** For people: what was tried for a direct path and what became of it. Empty while there is one that works. */
  whyNotDirect: string[];
  paused: boolean;
  /** Accepted for sending and not yet taken by the receiver. `limits.max_queued_bytes` bounds it. */
  queuedBytes: number;
  /** Received, and held back because the link is paused. */
  heldBytes: number;
  /** Messages that were sent and are not yet known to have reached `onMessage`. */
  unconfirmed: number;
}

export function routePropertiesOf({ underlay, local, remote, rttMs }: Route): RouteProperties {
  return {
    underlay,
    localEndpoint: { ...local },
    remoteEndpoint: { ...remote },
    ...(rttMs !== undefined && { rttMs }),
  };
}

export function propertiesOf(link: ApplicationLink, transport: Pick<Transport, "reasons">): LinkProperties {
  const { remote, service, outbox, inbox } = link;
  const route = link.route();
  const isOpening = link.state === "waiting" || link.state === "opening";
  return {
    remote,
    service,
    state: link.isClosing ? "closing" : isOpening ? "opening" : "up",
    reliable: !link.datagrams,
    direct: route ? route.relays.length === 0 : link.contact !== undefined && !link.isBroadcast,
    relays: [...(route?.relays ?? [])],
    whyNotDirect: transport.reasons(remote),
    ...(route && routePropertiesOf(route)),
    paused: inbox.isPaused,
    queuedBytes: (link.datagrams ?? outbox).queuedBytes,
    heldBytes: inbox.heldBytes,
    unconfirmed: outbox.unconfirmed,
    ...trafficOf(link),
  };
}

/** Messages and the bytes of their payloads. */
export interface Traffic {
  messagesSent: number;
  messagesReceived: number;
  bytesSent: number;
  bytesReceived: number;
}

export interface Counters extends Traffic {
  links: number;
  linksFailed: number;
}

export function noCounts(): Counters {
  return { links: 0, linksFailed: 0, messagesSent: 0, messagesReceived: 0, bytesSent: 0, bytesReceived: 0 };
}

function trafficOf({ outbox, inbox, datagrams }: ApplicationLink): Traffic {
  if (datagrams) return { ...datagrams.counts };
  return {
    messagesSent: outbox.messages,
    messagesReceived: inbox.delivered,
    bytesSent: outbox.payloadBytes,
    bytesReceived: inbox.payloadBytes,
  };
}

export function addLink(counters: Counters, link: ApplicationLink, failed = false): Counters {
  const sum = { ...counters, links: counters.links + 1, linksFailed: counters.linksFailed + Number(failed) };
  for (const [key, value] of Object.entries(trafficOf(link))) sum[key as keyof Traffic] += value;
  return sum;
}
