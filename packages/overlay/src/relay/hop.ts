import {
  AribaError,
  deferred,
  type Message,
  type NodeID,
  type Payload,
  type ServiceID,
  toAribaError,
} from "@ariba/core";
import { describeNode, type Link, type LinkHandler, type Transport } from "@ariba/transport";

export interface HopListener {
  /** What it throws ends the hop. */
  onMessage(message: Message, hop: Hop): void;
  onEnd(error: AribaError | undefined, hop: Hop): void;
}

/** A link that runs on a direct path and ends with it. Circuits are made of these, so they never nest. */
export class Hop implements LinkHandler {
  readonly link: Link;
  #listener: HopListener | undefined;
  readonly #first = deferred<Message>();
  /** Set once the link is down. */
  #ending: { error: AribaError | undefined } | undefined;

  private constructor(link: (handler: LinkHandler) => Link, listener: HopListener | undefined) {
    this.#listener = listener;
    this.link = link(this);
  }

  /** Throws if there is no working direct path to `node`. */
  static open(
    transport: Pick<Transport, "openLink" | "directConnection">,
    node: NodeID,
    service: ServiceID,
    listener?: HopListener,
  ): Hop {
    if (transport.directConnection(node)) return new Hop((hop) => transport.openLink(node, service, hop), listener);
    throw new AribaError("NODE_UNREACHABLE", `there is no direct path to ${describeNode({ node })}`);
  }

  static accept(link: Link, listener?: HopListener): Hop {
    const hop = new Hop(() => link, listener);
    link.accept(hop);
    return hop;
  }

  /** For a hop that has no listener yet. Later messages wait for {@link listen}. Rejects if the hop ends first. */
  firstMessage(): Promise<Message> {
    return this.#first.promise;
  }

  listen(listener: HopListener): void {
    this.#listener = listener;
    if (this.#ending) listener.onEnd(this.#ending.error, this);
    else this.link.resume();
  }

  /** Returns whether there is room for more. On a hop that is closing, the bytes are of no use to anybody. */
  send(payload: Payload): boolean {
    try {
      return this.link.isClosing || this.link.send(payload);
    } catch (error) {
      this.link.abort(toAribaError(error, "PROTOCOL_ERROR"));
      return true;
    }
  }

  onUp(link: Link): void {
    if (link.route()?.relays.length !== 0) this.onDirectLost(link);
  }

  onMessage(message: Message, link: Link): void {
    try {
      if (this.#listener) {
        this.#listener.onMessage(message, this);
      } else {
        link.pause();
        this.#first.resolve(message);
      }
    } catch (error) {
      link.abort(toAribaError(error, "PROTOCOL_ERROR"));
    }
  }

  onRouteChanged(): void {}

  onDirectLost(link: Link): void {
    const who = describeNode(link.contact ?? { node: link.remote });
    link.abort(new AribaError("PEER_LOST", `the direct path to ${who} is gone`));
  }

  onEnd(_: Link, error: AribaError | undefined): void {
    this.#ending = { error };
    this.#first.reject(error ?? new AribaError("LINK_CLOSED", "the circuit was closed"));
    this.#listener?.onEnd(error, this);
  }
}
