import { type AribaError, Node, type NodeID, ServiceID } from "ariba";

const CHAT = ServiceID(222);

export interface ChatOptions {
  readonly name: string;
  readonly room: string;
  readonly secret: string | undefined;
  /** Gets text from other nodes as it came. */
  show(line: string): void;
  /** Somebody else has turned out to have this name, and this node has left. */
  onEvicted(error: AribaError): void;
}

export interface Chat {
  say(text: string): void;
  /** Delivers what was said first. */
  leave(): Promise<void>;
}

/** Joins whoever is in the room on this LAN, or else opens it. */
export async function joinChat({ name, room, secret, show, onEvicted }: ChatOptions): Promise<Chat> {
  const node = new Node();
  const nameOf = (id: NodeID): string => node.getNodeName(id) ?? id.slice(0, 8);
  node.bind({
    onJoinCompleted: () => show(`* you are ${name} in ${room}`),
    onNodeJoin: (id) => show(`* ${nameOf(id)} is here`),
    // A node that leaves loses all its neighbours, though they stay.
    onNodeLeave: (id) => node.isJoined() && show(`* ${nameOf(id)} has left`),
  });
  node.bind(
    {
      onMessage: (message, remote) => show(`<${nameOf(remote)}> ${message.text()}`),
      onLinkFail: (_link, remote) => show(`* ${nameOf(remote)} may have missed something`),
    },
    CHAT,
  );
  await node.connect({
    spovnet_name: `lan-chat ${room}`,
    node_name: name,
    secret,
    // Some networks drop broadcasts, and some drop multicasts.
    bootstrap: { broadcast: true, mdns: true },
  });
  node.bind({ onJoinFailed: (_spovnet, error) => onEvicted(error) });
  return {
    say: (text) => void node.sendBroadcastMessage(text, CHAT),
    leave: () => node.leave(),
  };
}
