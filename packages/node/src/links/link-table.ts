// The application's links: finding one by id, opening and closing, deciding on requests, and what is kept of ended ones.
import {
  AribaError,
  deferred,
  invalidArgument,
  LinkID,
  NodeID,
  printable,
  type RunID,
  remember,
  ScopedClock,
  type ServiceID,
  serialOfLink,
} from "@ariba/core";
import { closedError, type Link, type Transport } from "@ariba/transport";
import { type CommunicationListener, checkService } from "../listeners.ts";
import type { ApplicationLink } from "./application-link.ts";
import { addLink, type Counters, noCounts } from "./link-properties.ts";
import { listenerFailedThere, ServiceLink, type ServiceLinkOptions } from "./service-link.ts";

interface LinkTableOptions extends ServiceLinkOptions {
  readonly run: RunID;
  readonly transport: Pick<Transport, "openLink">;
}

interface FarEnd {
  readonly remote: NodeID;
  readonly name: string | undefined;
}

const REMEMBERED_ENDS = 256;
const REMEMBERED_FAILURES = 4096;
const REQUEST_LIMIT_MS = 30_000;

/** The application's links of one run, by id. */
export class LinkTable {
  readonly #options: LinkTableOptions;
  readonly #links = new Map<LinkID, { link: ApplicationLink; handler: ServiceLink }>();
  readonly #ended: EndedLinks;
  /** The time limits of the `onLinkRequest` calls that have not answered yet. */
  readonly #requestLimits: ScopedClock;
  #endedCounters = noCounts();
  #isDroppingAll = false;

  constructor(options: LinkTableOptions) {
    const { run, clock, logger, onEnd } = options;
    this.#ended = new EndedLinks(run);
    this.#requestLimits = new ScopedClock(clock, (err) => logger.error({ err }, "a link request could not be ended"));
    this.#options = {
      ...options,
      onEnd: (link, error) => {
        this.#links.delete(link.id);
        this.#endedCounters = addLink(this.#endedCounters, link, error !== undefined);
        this.#ended.add(link, error);
        onEnd(link, error);
      },
    };
  }

  all(): ApplicationLink[] {
    return [...this.#links.values()].map(({ link }) => link);
  }

  counters(): Counters {
    return this.all().reduce((sum, link) => addLink(sum, link), { ...this.#endedCounters });
  }

  /** The link, unless it has ended. Throws if `id` is no link id at all. */
  find(id: LinkID): ApplicationLink | undefined {
    const link = this.#links.get(id)?.link;
    if (!link) checkLinkId(id);
    return link;
  }

  /** The link, or else an error that says why it is gone. */
  get(id: LinkID): ApplicationLink {
    const link = this.find(id);
    if (link) return link;
    const cause = this.#ended.failure(id);
    if (!cause) throw closedError(id);
    throw new AribaError("LINK_CLOSED", `Link ${id} is down. ${cause.message}`, { cause });
  }

  farEnd(id: LinkID): FarEnd {
    const link = this.find(id);
    const farEnd = link ? { remote: link.remote, name: link.contact?.name } : this.#ended.farEnds.get(id);
    if (farEnd) return farEnd;
    throw closedError(id);
  }

  /** For a link that is down: rejects if it failed, and resolves if it was closed. */
  outcome(id: LinkID): Promise<void> {
    const error = this.#ended.failure(id);
    const outcome = deferred();
    if (error) outcome.reject(error);
    else outcome.resolve();
    return outcome.promise;
  }

  open(
    node: NodeID,
    service: ServiceID,
    reliable = true,
    listener = this.#options.listeners.listenerOf(service),
  ): Link {
    checkService(service);
    const handler = new ServiceLink(this.#options, listener);
    const link = this.#options.transport.openLink(NodeID(node), service, handler, { reliable });
    this.#links.set(link.id, { link, handler });
    return link;
  }

  /** Settles when the link is down, and rejects if it failed. */
  drop(link: ApplicationLink): Promise<void> {
    link.drop();
    return this.#links.get(link.id)?.handler.ended() ?? Promise.resolve();
  }

  abort(id: LinkID, reason: string | undefined): void {
    const link = this.find(id);
    if (!link) return;
    const why = reason ? `: ${printable(reason)}` : ".";
    const entry = this.#links.get(id);
    if (entry) entry.handler.tellsOfEndLater = true;
    link.abort(
      new AribaError("ABORTED", `This end aborted the link${why}`),
      new AribaError("ABORTED", `The other end aborted the link${why}`),
    );
  }

  /** Closes the links of a listener that was unbound. What they have not read fails at its sender. */
  dropService(service: ServiceID, listener: CommunicationListener): void {
    for (const { link, handler } of [...this.#links.values()]) {
      if (link.service !== service || !handler.isFor(listener)) continue;
      link.pause();
      link.drop();
    }
  }

  /** Drops every link, and each that comes later. Resolves when those of now are down. */
  async dropAll(): Promise<void> {
    this.#isDroppingAll = true;
    await Promise.allSettled(this.all().map((link) => this.drop(link)));
  }

  stop(): void {
    this.#requestLimits.stop();
  }

  /** Puts a link that another node opens, or on which its broadcasts arrive, before the service's listener. */
  onRequest(link: ApplicationLink): void {
    const listener = this.#options.listeners.listenerOf(link.service);
    if (!listener) {
      link.abort(noSuchService(link));
      return;
    }
    const onThrow = (err: unknown): void => {
      const { remote, service } = link;
      this.#options.logger.error({ err, remote, service }, "a communication listener failed in onLinkRequest");
      link.abort(listenerFailedThere("onLinkRequest"));
    };
    try {
      const answer = listener.onLinkRequest ? listener.onLinkRequest(link.remote) : true;
      if (typeof answer === "boolean") this.#decide(link, listener, answer);
      else this.#decideLater(link, listener, answer).catch(onThrow);
    } catch (error) {
      onThrow(error);
    }
  }

  async #decideLater(link: ApplicationLink, listener: CommunicationListener, answer: Promise<boolean>): Promise<void> {
    const limit = this.#requestLimits.clock.after(REQUEST_LIMIT_MS, () => {
      link.abort(new AribaError("TIMEOUT", `The other node's onLinkRequest gave no answer in ${REQUEST_LIMIT_MS} ms.`));
    });
    try {
      this.#decide(link, listener, await answer);
    } finally {
      limit.cancel();
    }
  }

  #decide(link: ApplicationLink, listener: CommunicationListener, accepted: boolean): void {
    if (link.state !== "requested") return;
    if (this.#options.listeners.listenerOf(link.service) !== listener) {
      link.abort(noSuchService(link));
    } else if (!accepted) {
      const text = `The listener for service ${link.service} at the other node refused the link in onLinkRequest.`;
      link.abort(new AribaError("LINK_REFUSED", text));
    } else {
      const handler = new ServiceLink(this.#options, listener);
      this.#links.set(link.id, { link, handler });
      link.accept(handler);
      if (this.#isDroppingAll) link.drop();
    }
  }
}

function checkLinkId(id: LinkID): void {
  if (!NodeID.is(id)) LinkID(id);
  else throw invalidArgument("Expected a link id, but got a node id, which needs a service too.");
}

function noSuchService({ service }: ApplicationLink): AribaError {
  return new AribaError("NO_SUCH_SERVICE", `The other node has no listener for service ${service}. Bind one there.`);
}

/** What is kept of links that have ended, so that a late call can say what became of them. */
class EndedLinks {
  readonly farEnds = new Map<LinkID, FarEnd>();
  readonly #run: RunID;
  readonly #failures = new Map<LinkID, AribaError>();
  /** Of a link up to this serial number, it is no longer known that it did not fail. */
  #forgottenUpTo = 0;

  constructor(run: RunID) {
    this.#run = run;
  }

  add({ id, remote, contact }: ApplicationLink, error: AribaError | undefined): void {
    remember(this.farEnds, id, { remote, name: contact?.name }, REMEMBERED_ENDS);
    if (!error) return;
    // Until its stack is read, an error holds on to each function in it, and so to links and whole read buffers.
    void error.stack;
    this.#failures.set(id, error);
    const [oldest] = this.#failures.keys();
    if (!oldest || this.#failures.size <= REMEMBERED_FAILURES) return;
    this.#failures.delete(oldest);
    this.#forgottenUpTo = Math.max(this.#forgottenUpTo, serialOfLink(this.#run, oldest) ?? 0);
  }

  /** Undefined only if the link is known to have closed with all its messages confirmed. */
  failure(id: LinkID): AribaError | undefined {
    if (this.#failures.has(id)) return this.#failures.get(id);
    if (this.farEnds.has(id) || (serialOfLink(this.#run, id) ?? 0) > this.#forgottenUpTo) return undefined;
    return new AribaError("LINK_CLOSED", `Link ${id} ended too long ago to say how, or is not this node's.`);
  }
}
