import { AribaError, type LinkID, type NodeID, quote, type ServiceID } from "@ariba/core";
import type { Link } from "@ariba/transport";
import type { CommunicationListener } from "../listeners.ts";
import type { Run } from "../run.ts";
import type { LinkStream } from "./link-stream.ts";
import { type StreamHost, StreamOnLink } from "./stream-on-link.ts";

type OnStream = (stream: LinkStream, remote: NodeID) => unknown;

const hostOf = ({ environment, logger, links, config, identity }: Run): StreamHost => ({
  node: identity.node,
  clock: environment.clock,
  logger,
  links,
  maxMessageBytes: config.limits.max_message_bytes,
});

/** Passes the calls for each link to its stream. */
function listenerFor(streams: Map<LinkID, StreamOnLink>): CommunicationListener {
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

export function openStream(run: Run, node: NodeID, service: ServiceID): LinkStream {
  const streams = new Map<LinkID, StreamOnLink>();
  const link = run.links.open(node, service, true, listenerFor(streams));
  const stream = new StreamOnLink(hostOf(run), link);
  streams.set(link.id, stream);
  return stream;
}

/** What `onStream` throws fails its link, and so its stream, as for any listener. */
export function streamListener(latestRun: () => Run, onStream: OnStream): CommunicationListener {
  if (typeof onStream !== "function") {
    throw new AribaError("INVALID_ARGUMENT", `acceptStreams takes a function to call, not ${quote(onStream)}.`);
  }
  const streams = new Map<LinkID, StreamOnLink>();
  return {
    ...listenerFor(streams),
    onLinkUp: (id, remote) => {
      const run = latestRun();
      const link = run.links.get(id);
      if (link.datagrams || link.isBroadcast) return run.links.abort(id, "this service takes only streams");
      // All but broadcasts come on links of the transport.
      const stream = new StreamOnLink(hostOf(run), link as Link);
      streams.set(id, stream);
      return onStream(stream, remote);
    },
  };
}
