import {
  AribaError,
  BUILT_IN_SERVICES,
  deferred,
  type Environment,
  invalidArgument,
  type Logger,
  type Message,
  NodeID,
  type Payload,
  PluginScope,
} from "@ariba/core";
import {
  type Connection,
  type Contact,
  type Identity,
  type Link,
  type LinkHandler,
  newcomerWins,
  newerRecord,
  RAW_CODEC,
  type Transport,
  TypedLink,
} from "@ariba/transport";
import { lookupLimitMs, type Overlay, type OverlayFactory, type OverlayHost, type OverlayLink } from "../overlay.ts";

/** A quarter of what a link can queue, which leaves room for the largest message and for all the small ones. */
const CONGESTED_BYTES = 16 * 1024 * 1024;

/** The node that an overlay runs in: what it is given, and where its reports go. */
interface HostingNode extends Pick<Environment, "clock" | "random"> {
  readonly logger: Logger;
  readonly failureTimeoutMs: number;
  readonly identity: Identity;
  readonly transport: Transport;
  neighborUp(contact: Contact): void;
  neighborDown(contact: Contact, lost: boolean): void;
  /** A link of the overlay has come up. */
  onLinked(contact: Contact): void;
  /** Another live run has the better claim to this node's id. */
  onDuplicate(): void;
}

/**
 * Runs an overlay, built-in or not. It makes the `OverlayHost`, passes the node's calls and the links' events to the
 * overlay, and keeps whatever the overlay does wrong within the call or the link concerned.
 */
export class HostedOverlay {
  readonly #node: HostingNode;
  readonly #scope: PluginScope;
  readonly #links = new Set<HostedLink>();
  readonly #overlay: Overlay;
  #state: "running" | "closing" | "stopped" = "running";

  /** Throws `PLUGIN_FAILED` if the factory throws, or gives no overlay. */
  constructor(
    node: HostingNode,
    { name, create, options }: { name: string; create: OverlayFactory; options: unknown },
  ) {
    this.#node = node;
    this.#scope = new PluginScope(node, "overlay", name);
    this.#overlay = this.#scope.create(() => create(this.#createHost(options)), ["join", "findClosest"]);
  }

  #createHost(options: unknown): OverlayHost {
    const node = this.#node;
    const { identity, transport } = node;
    return {
      clock: this.#scope.clock,
      random: node.random,
      logger: node.logger,
      options,
      failureTimeoutMs: node.failureTimeoutMs,
      self: () => identity.contact,
      renew: () => identity.renew(),
      isJoined: () => !transport.claim.isJoining,
      readContact: (record, link) => identity.read(record, (link as HostedLink).typed.link.route()?.scope ?? "global"),
      openLink: (contact) => {
        if (this.#state === "stopped") throw new AribaError("ABORTED", "This node has left the spovnet.");
        if (this.#isOwn(contact)) throw invalidArgument("An overlay cannot link to its own node.");
        const link = this.#addLink(contact, (handler) =>
          transport.openLink(contact.node, BUILT_IN_SERVICES.overlay, handler, { known: contact }),
        );
        if (this.#state === "closing") link.close();
        return link;
      },
      neighborUp: (contact) => {
        if (this.#isOwn(contact) || this.#state === "stopped") return;
        transport.claim.onNeighbor();
        node.neighborUp(contact);
      },
      neighborDown: (contact, lost) => {
        if (!this.#isOwn(contact) && this.#state !== "stopped") node.neighborDown(contact, lost);
      },
      contest: ({ run }) => {
        const own = { run: identity.contact.run, joined: !transport.claim.isJoining };
        if (run !== own.run && newcomerWins({ run, joined: true }, own)) node.onDuplicate();
      },
    };
  }

  #isOwn(contact: Contact): boolean {
    if (isContact(contact)) return contact.node === this.#node.identity.contact.node;
    throw invalidArgument("Expected a contact as the host made it. readContact reads a record.");
  }

  async join(contact: Contact): Promise<void> {
    await this.#scope.call("join", 3 * lookupLimitMs(this.#node.failureTimeoutMs), () => this.#overlay.join(contact));
    this.#node.transport.claim.onPlaced();
  }

  /** At least one member and at most `count`, starting with the one responsible for `key`. */
  findClosest(key: NodeID, count: number): Promise<Contact[]> {
    return this.#scope.call("findClosest", lookupLimitMs(this.#node.failureTimeoutMs), async () => {
      const closest = await this.#overlay.findClosest(key, count);
      if (Array.isArray(closest) && closest.length > 0 && closest.every(isContact)) return closest.slice(0, count);
      throw new Error("it must give a list of one or more contacts, as the host made them");
    });
  }

  /** This node has a new record. */
  announce(): void {
    this.#scope.tell("onRecordChanged", () => this.#overlay.onRecordChanged?.());
  }

  /** The members that the overlay has an open link to. These links connect the whole spovnet. */
  linked(): Contact[] {
    const open = [...this.#links].filter(({ isOpen }) => isOpen);
    return [...new Map(open.map(({ contact }) => [contact.node, contact])).values()];
  }

  accept(link: Link): void {
    const hosted = this.#addLink(link.contact as Contact, () => link);
    link.accept(hosted.typed);
    if (this.#state !== "running") hosted.close();
  }

  #addLink(contact: Contact, open: (handler: LinkHandler) => Link): HostedLink {
    // An overlay throws an AribaError on a message that it cannot read. That is the sender's fault: no log line.
    const tell = (method: string, call: () => unknown): void =>
      this.#scope.tell(method, call, (error) => {
        if (!(error instanceof AribaError)) this.#scope.log(method, error);
        link.typed.abort(error);
      });
    const listener = {
      onUp: () => {
        link.onUp(this.#node.transport.connectionTo(contact.node));
        tell("onLinkUp", () => this.#overlay.onLinkUp?.(link));
        if (link.isOpen) this.#node.onLinked(link.contact);
      },
      onMessage: (message: Message) => tell("onMessage", () => this.#overlay.onMessage?.(message, link)),
      onEnd: (error: AribaError | undefined) => {
        this.#links.delete(link);
        link.ended.resolve();
        this.#scope.tell("onLinkDown", () => this.#overlay.onLinkDown?.(link, error));
      },
    };
    const link: HostedLink = new HostedLink(contact, new TypedLink(RAW_CODEC, listener, open));
    this.#links.add(link);
    return link;
  }

  /** Resolves when the overlay has said goodbye and its links have closed, which may be never. */
  async leave(): Promise<void> {
    try {
      await this.#overlay.leave?.();
    } catch (error) {
      this.#scope.log("leave", error);
    }
    if (this.#state === "running") this.#state = "closing";
    const links = [...this.#links];
    for (const link of links) link.close();
    await Promise.all(links.map(({ ended }) => ended.promise));
  }

  /** After this the overlay hears nothing more, and what it asks for has no effect. */
  stop(): void {
    this.#state = "stopped";
    this.#scope.stop();
  }
}

/** One of the transport's links, as an overlay sees it. */
class HostedLink implements OverlayLink {
  readonly typed: TypedLink<Message, Payload>;
  readonly ended = deferred();
  #contact: Contact;
  /** Set when the link comes up, after which it never moves to another connection. */
  #paths: Connection["paths"] | undefined;

  constructor(contact: Contact, typed: TypedLink<Message, Payload>) {
    this.#contact = contact;
    this.typed = typed;
  }

  onUp(connection: Connection | undefined): void {
    // A connection keeps the record of its handshake, which may be older than the one that was sought.
    this.#contact = newerRecord(this.#contact, this.typed.link.contact as Contact);
    this.#paths = connection?.paths;
  }

  get contact(): Contact {
    return this.#contact;
  }

  get isOpen(): boolean {
    return this.#paths !== undefined && !this.typed.isClosing;
  }

  get isStalled(): boolean {
    return this.#paths?.needsPath ?? false;
  }

  get isRelayed(): boolean {
    return Boolean(this.typed.link.route()?.relays.length);
  }

  get rttMs(): number | undefined {
    return this.typed.link.route()?.rttMs;
  }

  get isCongested(): boolean {
    return this.typed.link.outbox.queuedBytes >= CONGESTED_BYTES;
  }

  /** Unlike `TypedLink.send`, it throws for a payload that no link would take, which is the overlay's own mistake. */
  send(payload: Payload): void {
    try {
      if (!this.typed.isClosing) this.typed.link.send(payload);
    } catch (error) {
      if (!(error instanceof AribaError) || error.code !== "BUFFER_FULL") throw error;
      this.typed.link.overflow(0, error);
    }
  }

  close(): void {
    this.typed.close();
  }
}

function isContact(value: Contact | undefined): boolean {
  return NodeID.is(value?.node) && value.record instanceof Uint8Array && Array.isArray(value.relays);
}
