// Streams over links. This file joins each stream to its link; the stream itself is the platform's own kind.
import {
  type AribaError,
  type Clock,
  invalidArgument,
  type LinkID,
  type Logger,
  type Message,
  type NodeID,
  quote,
  type ServiceID,
} from "@ariba/core";
import type { Identity, Link } from "@ariba/transport";
import type { Config } from "./config/config.ts";
import type { LinkTable } from "./links/link-table.ts";
import type { CommunicationListener } from "./listeners.ts";
import type { LinkStream } from "./system/streams/link-stream.ts";

export type { LinkStream };

/** The part of a `Run` that streams use. */
export interface StreamRun {
  readonly environment: { readonly clock: Clock; readonly createStream: CreateStream };
  readonly identity: Identity;
  readonly config: Config;
  readonly logger: Logger;
  readonly links: LinkTable;
}

/** The side of a stream that faces its link. */
export interface StreamEvents {
  onLinkUp(): void;
  onMessage(message: Message): void;
  onLinkFail(error: AribaError): void;
  onLinkDown(): void;
}

export type CreateStream = (link: Link, run: StreamRun) => LinkStream & StreamEvents;

export function openStream(run: StreamRun, node: NodeID, service: ServiceID): LinkStream {
  const streams = new Map<LinkID, StreamEvents>();
  const link = run.links.open(node, service, true, listenerFor(streams));
  const stream = run.environment.createStream(link, run);
  streams.set(link.id, stream);
  return stream;
}

/** The listener behind `acceptStreams`. What `onStream` throws fails its link, and so its stream, as for any listener. */
export function streamListener(
  latestRun: () => StreamRun,
  onStream: (stream: LinkStream, remote: NodeID) => unknown,
): CommunicationListener {
  if (typeof onStream !== "function") {
    throw invalidArgument(`acceptStreams takes a function to call, not ${quote(onStream)}.`);
  }
  const streams = new Map<LinkID, StreamEvents>();
  return {
    ...listenerFor(streams),
    onLinkUp: (id, remote) => {
      const run = latestRun();
      const link = run.links.get(id);
      if (link.datagrams || link.isBroadcast) return run.links.abort(id, "this service takes only streams");
      // Every link but a broadcast's is one of the transport's.
      const stream = run.environment.createStream(link as Link, run);
      streams.set(id, stream);
      return onStream(stream, remote);
    },
  };
}

/** Passes the events of each link to its stream. */
function listenerFor(streams: Map<LinkID, StreamEvents>): CommunicationListener {
  return {
    onLinkUp: (link) => streams.get(link)?.onLinkUp(),
    onMessage: (message, _, link) => streams.get(link)?.onMessage(message),
    onLinkFail: (link, _, error) => streams.get(link)?.onLinkFail(error),
    onLinkDown: (link) => {
      streams.get(link)?.onLinkDown();
      streams.delete(link);
    },
  };
}
