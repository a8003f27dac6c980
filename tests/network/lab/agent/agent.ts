// The process of one node in the lab. `LabNode` drives it.
import { type ConfigInput, type LinkID, type LinkProperties, Node, type NodeID, ServiceID } from "ariba";
import { notify, now, serve } from "../calls.ts";
import { Receiver } from "./receiver.ts";
import { Sender, type SendOptions } from "./sender.ts";

const SERVICE = ServiceID(1);

export interface NodeEvent {
  type: "onLinkUp" | "onLinkChanged" | "onLinkFail" | "onLinkDown" | "onNodeJoin" | "onNodeLeave" | "onJoinFailed";
  /** On the clock of `lab.now()`. */
  at: number;
  remote?: NodeID;
  link?: LinkID;
  /** At the time of the call, unless the link was gone by then. */
  properties?: LinkProperties;
  error?: { code: string; message: string; unconfirmed?: number };
}

const node = new Node();
const senders = new Map<LinkID, Sender>();
const receivers = new Map<LinkID, Receiver>();

function record(type: NodeEvent["type"], remote?: NodeID, link?: LinkID, error?: NodeEvent["error"]): void {
  const failure = error && { code: error.code, message: error.message, unconfirmed: error.unconfirmed };
  notify({ type, at: now(), remote, link, properties: link && propertiesIfAny(link), error: failure });
}

function propertiesIfAny(link: LinkID): LinkProperties | undefined {
  try {
    return node.getLinkProperties(link);
  } catch {
    return undefined;
  }
}

function receiverOf(link: LinkID): Receiver {
  const receiver = receivers.get(link);
  if (!receiver) throw new Error(`The link ${link} was never up at this node. Each end has its own id for a link.`);
  return receiver;
}

function senderOf(link: LinkID): Sender {
  const sender = senders.get(link) ?? new Sender(node, link);
  senders.set(link, sender);
  return sender;
}

node.bind({
  onNodeJoin: (remote) => record("onNodeJoin", remote),
  onNodeLeave: (remote) => record("onNodeLeave", remote),
  onJoinFailed: (_spovnet, error) => record("onJoinFailed", undefined, undefined, error),
});
node.bind(
  {
    onLinkUp(link, remote) {
      receivers.set(link, new Receiver());
      record("onLinkUp", remote, link);
    },
    onMessage: (message, _remote, link) => receiverOf(link).take(message.bytes(), now()),
    onLinkChanged: (link, remote) => record("onLinkChanged", remote, link),
    onLinkFail: (link, remote, error) => record("onLinkFail", remote, link, error),
    onLinkDown: (link, remote) => record("onLinkDown", remote, link),
  },
  SERVICE,
);

const methods = {
  connect: (config: ConfigInput) => node.connect(config).then(() => node.getNodeId()),
  leave: () => node.leave(),
  neighbors: () => node.getNeighborNodes(),
  inspect: () => node.inspect(),
  establishLink: (remote: NodeID, options?: object): LinkID =>
    Reflect.apply(node.establishLink, node, [remote, SERVICE, options]),
  dropLink: (link: LinkID) => node.dropLink(link),
  properties: (link: LinkID) => node.getLinkProperties(link),
  pause: (link: LinkID) => node.pauseLink(link),
  resume: (link: LinkID) => node.resumeLink(link),
  send: (link: LinkID, options: SendOptions) => senderOf(link).send(options),
  stop: (link: LinkID) => senderOf(link).stop(),
  sent: (link: LinkID) => senderOf(link).sent,
  received: (link: LinkID) => receiverOf(link).report(),
  stall: (ms: number) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms),
  memory() {
    // Buffers that one collection finds dead are counted until the next.
    globalThis.gc?.();
    globalThis.gc?.();
    return process.memoryUsage();
  },
};

export type Agent = typeof methods;

serve(methods);
