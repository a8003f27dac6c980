import type { ApplicationLink } from "./application-link.ts";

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

export function trafficOf({ outbox, inbox, datagrams }: ApplicationLink): Traffic {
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
