import {
  AribaError,
  type Clock,
  type Deferred,
  deferred,
  guard,
  type Logger,
  type Message,
  messageOf,
  printable,
  watchResult,
} from "@ariba/core";
import type { LinkHandler } from "@ariba/transport";
import type { CommunicationListener, Listeners } from "../listeners.ts";
import type { ApplicationLink } from "./application-link.ts";

export interface ServiceLinkOptions {
  readonly clock: Clock;
  readonly listeners: Pick<Listeners, "listenerOf">;
  readonly logger: Logger;
  /** Called before the listener hears of the end, so that it can open a new link at once. */
  onEnd(link: ApplicationLink, error: AribaError | undefined): void;
}

/** Passes what happens on one link to the application's listener, and keeps its exceptions from going further. */
export class ServiceLink implements LinkHandler<ApplicationLink> {
  /** Set before the application aborts the link, so that no listener is called from inside that call. */
  tellsOfEndLater = false;
  readonly #options: ServiceLinkOptions;
  /** The first listener to hear of the link. It hears the rest too, even if it is unbound meanwhile. */
  #listener: CommunicationListener | undefined;
  #isUp = false;
  #hasWarned = false;
  #ended: Deferred<void> | undefined;

  constructor(options: ServiceLinkOptions, listener: CommunicationListener | undefined) {
    this.#options = options;
    this.#listener = listener;
  }

  /** Settles when the link is down. Call it only while the link is not down yet. */
  ended(): Promise<void> {
    this.#ended ??= deferred();
    return this.#ended.promise;
  }

  /** Whether this link's events go to `listener`, the service's. Those of a stream do not: it has its own listener. */
  isFor(listener: CommunicationListener): boolean {
    return (this.#listener ?? listener) === listener;
  }

  onUp(link: ApplicationLink): void {
    this.#listener ??= this.#options.listeners.listenerOf(link.service);
    this.#isUp = true;
    this.#call(link, "onLinkUp", (listener) => listener.onLinkUp?.(link.id, link.remote));
  }

  onMessage(message: Message, link: ApplicationLink): void {
    const listener = this.#listener;
    if (!listener?.onMessage) {
      this.#onUnheard(message, link);
      return;
    }
    // Not through #call: this is the fast path, where a closure for each message would show.
    try {
      const result: unknown = listener.onMessage(message, link.remote, link.id);
      if (result !== undefined && result !== true && result !== false) this.#watch(link, result);
    } catch (error) {
      this.#onThrow(link, "onMessage", error);
    }
  }

  onRouteChanged(link: ApplicationLink): void {
    this.#adoptLateListener(link);
    this.#call(link, "onLinkChanged", (listener) => listener.onLinkChanged?.(link.id, link.remote));
  }

  onEnd(link: ApplicationLink, error: AribaError | undefined): void {
    this.#options.onEnd(link, error);
    if (this.tellsOfEndLater) this.#options.clock.defer(() => this.#tellOfEnd(link, error));
    else this.#tellOfEnd(link, error);
  }

  #tellOfEnd(link: ApplicationLink, error: AribaError | undefined): void {
    const { id, remote, service } = link;
    this.#listener ??= this.#options.listeners.listenerOf(service);
    if (error && !this.#listener?.onLinkFail) {
      const { code, unconfirmed, message } = error;
      this.#options.logger.warn({ remote, service, code, unconfirmed }, `a link failed: ${message}`);
    }
    if (error) this.#call(link, "onLinkFail", (listener) => listener.onLinkFail?.(id, remote, error));
    this.#call(link, "onLinkDown", (listener) => listener.onLinkDown?.(id, remote));
    if (error) this.#ended?.reject(error);
    else this.#ended?.resolve();
  }

  /** If a listener was bound after the link came up, it gets its `onLinkUp` now. */
  #adoptLateListener(link: ApplicationLink): void {
    if (!this.#listener && this.#isUp) this.onUp(link);
  }

  #onUnheard(message: Message, link: ApplicationLink): void {
    // Until it is clear that somebody gets the message, an end of the link must not confirm it.
    link.inbox.retract();
    this.#adoptLateListener(link);
    if (!this.#listener?.onMessage) {
      const lack = this.#listener ? "its listener there has no onMessage" : "no listener is bound to it there";
      link.abort(new AribaError("NO_SUCH_SERVICE", `A message for service ${link.service} arrived, but ${lack}.`));
    }
    if (link.state === "down") return;
    link.inbox.restore();
    this.onMessage(message, link);
  }

  #watch(link: ApplicationLink, result: unknown): void {
    watchResult(result, (error) => this.#onThrow(link, "onMessage", error));
  }

  #call(link: ApplicationLink, method: string, call: (listener: CommunicationListener) => unknown): void {
    const listener = this.#listener;
    if (!listener) return;
    guard(
      () => call(listener),
      (error) => this.#onThrow(link, method, error),
    );
  }

  #onThrow(link: ApplicationLink, method: string, err: unknown): void {
    const { remote, service } = link;
    const { logger } = this.#options;
    // An answer that comes too late for a closing link must not cost the messages that the link still has to deliver.
    const isLate = err instanceof AribaError && (err.code === "LINK_CLOSED" || err.code === "NOT_CONNECTED");
    if (isLate && link.isClosing) {
      if (!this.#hasWarned) logger.warn({ err, remote, service }, `${method} cannot answer, since the link is closing`);
      this.#hasWarned = true;
      return;
    }
    logger.error({ err, remote, service }, `a communication listener failed in ${method}`);
    const text = `The listener failed in ${method}: ${printable(messageOf(err))}`;
    link.abort(new AribaError("LISTENER_FAILED", text, { cause: err }), listenerFailedThere(method));
  }
}

/** What the other end is told. The text of an exception may hold secrets, so it stays here. */
export function listenerFailedThere(method: string): AribaError {
  return new AribaError("LISTENER_FAILED", `The listener at the other end failed in ${method}. Its log says why.`);
}
