import type { AribaError, LinkID, Message, NodeID, SpoVNetID } from "@ariba/core";

/**
 * Hears of this node's life in the spovnet. Every method is optional, and one that throws or rejects is logged.
 *
 * @example
 * node.bind({ onNodeJoin: (other) => console.log(`${other} is here`) });
 */
export interface NodeListener {
  onJoinCompleted?(spovnet: SpoVNetID): void;
  /** `connect` failed, or this node later lost its id to a duplicate and has left. */
  onJoinFailed?(spovnet: SpoVNetID, error: AribaError): void;
  /** `leave` was called. The node can still send until what this returns has settled, for at most T/2. */
  onLeaving?(spovnet: SpoVNetID): unknown;
  onLeaveCompleted?(spovnet: SpoVNetID): void;
  /** The node has left all the same, but some messages could not be delivered first. */
  onLeaveFailed?(spovnet: SpoVNetID, error: AribaError): void;
  /** A node entered `getNeighborNodes()`. For one node, this and `onNodeLeave` strictly alternate. */
  onNodeJoin?(node: NodeID, spovnet: SpoVNetID): void;
  onNodeLeave?(node: NodeID, spovnet: SpoVNetID): void;
}

/**
 * Hears of the links of one service, whichever end opened them. Every method is optional. One that throws or rejects
 * is logged, and fails the link that it was called for.
 *
 * @example
 * node.bind({ onMessage: (message, remote, link) => node.sendMessage(message, link) }, ECHO);
 */
export interface CommunicationListener {
  /** Decides on a link that another node opens. By default it is accepted. A promise has 30 s. */
  onLinkRequest?(remote: NodeID): boolean | Promise<boolean>;
  /** At both ends, before any message. */
  onLinkUp?(link: LinkID, remote: NodeID): void;
  /** The next message does not wait for a promise that this returns: `pauseLink` holds messages back. */
  onMessage?(message: Message, remote: NodeID, link: LinkID): void;
  /** The link's messages take another route now. */
  onLinkChanged?(link: LinkID, remote: NodeID): void;
  /** The link did not come up, or broke. The last `error.unconfirmed` messages may not have arrived. */
  onLinkFail?(link: LinkID, remote: NodeID, error: AribaError): void;
  /** The last call for a link, made exactly once, also after `onLinkFail`. */
  onLinkDown?(link: LinkID, remote: NodeID): void;
}
