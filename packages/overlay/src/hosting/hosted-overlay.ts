import {
  AribaError,
  type Environment,
  FIRST_BUILT_IN_SERVICE,
  guard,
  type Logger,
  NodeID,
  pluginError,
  ScopedClock,
  ServiceID,
  settlesWithin,
} from "@ariba/core";
import { type Contact, type Identity, type Link, newcomerWins, type Transport } from "@ariba/transport";
import { lookupLimitMs } from "../lookup-limit.ts";
import type { Overlay, OverlayFactory, OverlayHost } from "../overlay.ts";
import { HostedLink, type HostedLinkListener } from "./hosted-link.ts";

/** The service on which an overlay talks to its own kind. */
export const OVERLAY_SERVICE: ServiceID = ServiceID(FIRST_BUILT_IN_SERVICE);

interface OverlayContext extends Pick<Environment, "clock" | "random"> {
  readonly logger: Logger;
  readonly failureTimeoutMs: number;
  readonly identity: Pick<Identity, "contact" | "renew" | "read">;
  readonly transport: Pick<Transport, "openLink" | "connectionTo" | "claim">;
  neighborUp(contact: Contact): void;
  neighborDown(contact: Contact, lost: boolean): void;
  /** A link of the overlay has come up. */
  onLinked(contact: Contact): void;
  /** Another live run has the better claim to this node's id. */
  onDuplicate(): void;
}

interface OverlayPlugin {
  readonly name: string;
  readonly create: OverlayFactory;
  readonly options: unknown;
}

/** Runs an overlay, built-in or not, and keeps whatever it does wrong within the call or the link concerned. */
export class HostedOverlay {
  readonly #context: OverlayContext;
  readonly #name: string;
  readonly #timers: ScopedClock;
  readonly #links = new Set<HostedLink>();
  readonly #listener: HostedLinkListener;
  readonly #overlay: Overlay;
  /** Rejects each call that is under way. */
  readonly #calls = new Set<(error: AribaError) => void>();
  #state: "running" | "closing" | "stopped" = "running";

  /** Throws `PLUGIN_FAILED` if the factory does, or gives no overlay. */
  constructor(context: OverlayContext, { name, create, options }: OverlayPlugin) {
    this.#context = context;
    this.#name = name;
    this.#timers = new ScopedClock(context.clock, (error) => this.#log("a timer", error));
    this.#listener = this.#createListener();
    try {
      this.#overlay = create(this.#createHost(options));
      // An async factory is a mistake, but its rejection must not end the process.
      if (this.#overlay instanceof Promise) this.#overlay.catch(() => {});
      if (typeof this.#overlay?.join !== "function" || typeof this.#overlay.findClosest !== "function") {
        throw new Error("it must return an object with the methods join and findClosest");
      }
    } catch (error) {
      this.#timers.stop();
      throw pluginError("overlay", name, "its factory", error);
    }
  }

  async join(contact: Contact): Promise<void> {
    await this.#call("join", 3 * lookupLimitMs(this.#context.failureTimeoutMs), () => this.#overlay.join(contact));
    this.#context.transport.claim.onPlaced();
  }

  /** At least one member and at most `count`, starting with the one responsible for `key`. */
  findClosest(key: NodeID, count: number): Promise<Contact[]> {
    return this.#call("findClosest", lookupLimitMs(this.#context.failureTimeoutMs), async () => {
      const closest = await this.#overlay.findClosest(key, count);
      if (Array.isArray(closest) && closest.length > 0 && closest.every(isContact)) return closest.slice(0, count);
      throw new Error("it must give a list of one or more contacts, as the host made them");
    });
  }

  /** The members that the overlay has an open link to. These links connect the whole spovnet. */
  linked(): Contact[] {
    const open = [...this.#links].filter(({ isOpen }) => isOpen);
    return [...new Map(open.map(({ contact }) => [contact.node, contact])).values()];
  }

  accept(link: Link): void {
    const hosted = new HostedLink(this.#listener, link.contact as Contact, () => link);
    this.#links.add(hosted);
    link.accept(hosted);
    if (this.#state !== "running") hosted.close();
  }

  announce(): void {
    this.#tell("onRecordChanged", () => this.#overlay.onRecordChanged?.());
  }

  /** Resolves when the overlay has said goodbye and its links have closed, which may be never. */
  async leave(): Promise<void> {
    try {
      await this.#overlay.leave?.();
    } catch (error) {
      this.#log("leave", error);
    }
    if (this.#state === "running") this.#state = "closing";
    const links = [...this.#links];
    for (const link of links) link.close();
    await Promise.all(links.map(({ ended }) => ended.promise));
  }

  /** After this the overlay hears nothing more, and what it asks for has no effect. */
  stop(): void {
    this.#state = "stopped";
    this.#timers.stop();
    for (const reject of this.#calls) reject(hasLeft());
  }

  #call<T>(method: string, limitMs: number, call: () => Promise<T>): Promise<T> {
    if (this.#state === "stopped") return Promise.reject(hasLeft());
    return new Promise((resolve, reject) => {
      const outcome = (async () => call())();
      outcome.then(resolve, (error: unknown) =>
        reject(error instanceof AribaError ? error : pluginError("overlay", this.#name, method, error)),
      );
      this.#calls.add(reject);
      void settlesWithin(this.#timers.clock, limitMs, outcome).then((settled) => {
        this.#calls.delete(reject);
        if (!settled) reject(new AribaError("TIMEOUT", `The overlay's ${method} gave no answer in ${limitMs} ms.`));
      });
    });
  }

  /** An overlay throws on a message that it cannot read, so that failure is the sender's link's. */
  #tell(method: string, call: () => unknown, link?: HostedLink): void {
    if (this.#state === "stopped") return;
    guard(call, (error) => {
      if (!link || !(error instanceof AribaError)) this.#log(method, error);
      link?.fail(error);
    });
  }

  #log(where: string, err: unknown): void {
    this.#context.logger.error({ err, overlay: this.#name }, `the overlay failed in ${where}`);
  }

  #createListener(): HostedLinkListener {
    const { clock, transport, onLinked } = this.#context;
    return {
      defer: (call) => clock.defer(call),
      connectionTo: (node) => transport.connectionTo(node),
      onUp: (link) => {
        this.#tell("onLinkUp", () => this.#overlay.onLinkUp?.(link), link);
        if (link.isOpen) onLinked(link.contact);
      },
      onMessage: (message, link) => this.#tell("onMessage", () => this.#overlay.onMessage?.(message, link), link),
      onEnd: (link, error) => {
        this.#links.delete(link);
        this.#tell("onLinkDown", () => this.#overlay.onLinkDown?.(link, error));
      },
    };
  }

  #createHost(options: unknown): OverlayHost {
    const context = this.#context;
    const { identity, transport } = context;
    return {
      clock: this.#timers.clock,
      random: context.random,
      logger: context.logger,
      options,
      failureTimeoutMs: context.failureTimeoutMs,
      self: () => identity.contact,
      renew: () => identity.renew(),
      isJoined: () => !transport.claim.isJoining,
      readContact: (record, link) => identity.read(record, (link as HostedLink).inner.route()?.scope ?? "global"),
      openLink: (contact) => {
        if (this.#state === "stopped") throw hasLeft();
        if (this.#isOwn(contact)) throw new AribaError("INVALID_ARGUMENT", "An overlay cannot link to its own node.");
        const link = new HostedLink(this.#listener, contact, (handler) =>
          transport.openLink(contact.node, OVERLAY_SERVICE, handler, { known: contact }),
        );
        this.#links.add(link);
        if (this.#state === "closing") link.close();
        return link;
      },
      neighborUp: (contact) => {
        if (this.#isOwn(contact) || this.#state === "stopped") return;
        transport.claim.onNeighbor();
        context.neighborUp(contact);
      },
      neighborDown: (contact, lost) => {
        if (!this.#isOwn(contact) && this.#state !== "stopped") context.neighborDown(contact, lost);
      },
      contest: ({ run }) => {
        const own = { run: identity.contact.run, joined: !transport.claim.isJoining };
        if (run !== own.run && newcomerWins({ run, joined: true }, own)) context.onDuplicate();
      },
    };
  }

  #isOwn(contact: Contact): boolean {
    if (isContact(contact)) return contact.node === this.#context.identity.contact.node;
    throw new AribaError("INVALID_ARGUMENT", "Expected a contact as the host made it. readContact reads a record.");
  }
}

function isContact(value: Contact | undefined): boolean {
  return NodeID.is(value?.node) && value.record instanceof Uint8Array && Array.isArray(value.relays);
}

const hasLeft = (): AribaError => new AribaError("ABORTED", "This node has left the spovnet.");
