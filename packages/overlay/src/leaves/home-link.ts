// The links of the service `home`, on which either end can ask the other, and what all their users need of the node.
import {
  AribaError,
  BUILT_IN_SERVICES,
  type Environment,
  isErrorCode,
  type Logger,
  PendingRequests,
  printable,
  toAribaError,
} from "@ariba/core";
import {
  type Contact,
  describeNode,
  type Identity,
  type Link,
  type LinkHandler,
  protobufCodec,
  type Transport,
  TypedLink,
} from "@ariba/transport";
import { HomeMessage, type Reply } from "./generated/home.js";

/** The first protocol version that has leaves. */
export const LEAF_VERSION = 2;
/** The most members that one lookup gives a leaf. */
export const MAX_CLOSEST = 64;

export interface LeafHost extends Pick<Environment, "clock" | "random"> {
  readonly logger: Logger;
  readonly failureTimeoutMs: number;
  readonly identity: Identity;
  readonly transport: Transport;
}

export interface HomeLinkListener {
  /** A request or a notice. What it throws ends the link. */
  onMessage(message: HomeMessage, link: HomeLink): void;
  onRouteChanged?(link: HomeLink): void;
  onEnd(link: HomeLink): void;
}

const CODEC = protobufCodec<HomeMessage, HomeMessage.$Properties>(HomeMessage, HomeMessage, 4 * MAX_CLOSEST);

export class HomeLink extends TypedLink<HomeMessage, HomeMessage.$Properties> {
  /** How many uses keep it open in a pool, however quiet it is. */
  pins = 0;
  readonly #host: LeafHost;
  readonly #owner: HomeLinkListener;
  readonly #known: Contact;
  readonly #requests = new PendingRequests<undefined, Reply>();

  private constructor(host: LeafHost, known: Contact, owner: HomeLinkListener, open: (handler: LinkHandler) => Link) {
    const listener = {
      onMessage: (message: HomeMessage) => {
        if (message.reply) this.#requests.get(message.id)?.resolve(message.reply as Reply);
        else owner.onMessage(message, this);
      },
      onEnd: (error: AribaError | undefined) => {
        this.#requests.rejectAll(error ?? this.#closedError());
        owner.onEnd(this);
      },
    };
    super(CODEC, listener, open);
    this.#host = host;
    this.#owner = owner;
    this.#known = known;
  }

  static open(host: LeafHost, known: Contact, owner: HomeLinkListener): HomeLink {
    return new HomeLink(host, known, owner, (handler) =>
      host.transport.openLink(known.node, BUILT_IN_SERVICES.home, handler, { known }),
    );
  }

  static take(host: LeafHost, link: Link, owner: HomeLinkListener): HomeLink {
    const taken = new HomeLink(host, link.contact as Contact, owner, () => link);
    link.accept(taken);
    return taken;
  }

  /** The other end. Once the link is up, this is the run that answered. */
  get contact(): Contact {
    return this.link.contact ?? this.#known;
  }

  override get isBusy(): boolean {
    return this.pins > 0 || this.#requests.size > 0;
  }

  /** Rejects if the link ends, or `limitMs` is over first. A reply that carries an error is a reply: see `failureOf`. */
  ask(request: HomeMessage.$Properties, limitMs: number): Promise<Reply> {
    if (this.isClosing) return Promise.reject(this.#closedError());
    const { id, promise, reject } = this.#requests.add(undefined);
    const limit = this.#host.clock.after(limitMs, () =>
      reject(new AribaError("TIMEOUT", `The ${describeNode(this.contact)} did not answer within ${limitMs} ms.`)),
    );
    this.send({ ...request, id });
    return promise.finally(() => limit.cancel());
  }

  /** Replies to the request `id` with what `work` gives, or with its error. */
  async reply(id: number, work: Reply.$Properties | Promise<Reply.$Properties>): Promise<void> {
    const reply = await Promise.resolve(work).catch((error: unknown) => replyOf(toAribaError(error, "PLUGIN_FAILED")));
    this.send({ id, reply });
  }

  /** Checks a record that came over this link. Throws if it is malformed or forged. */
  read(record: Uint8Array): Contact {
    return this.#host.identity.read(record, this.link.route()?.scope ?? "global");
  }

  override onRouteChanged(): void {
    this.#owner.onRouteChanged?.(this);
  }

  #closedError(): AribaError {
    return new AribaError("LINK_CLOSED", `The ${describeNode(this.contact)} closed the link before it answered.`);
  }
}

export const replyOf = ({ code, message }: AribaError): Reply.$Properties => ({ code, reason: message });

export function failureOf({ code, reason }: Reply): AribaError | undefined {
  return code ? new AribaError(isErrorCode(code) ? code : "LINK_REFUSED", printable(reason, 1000)) : undefined;
}

export const recordsOf = (contacts: readonly Contact[]): Uint8Array[] => contacts.map(({ record }) => record);
