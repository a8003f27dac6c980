import {
  type AribaError,
  type Clock,
  LinkPool,
  Message,
  NodeID,
  type Payload,
  type PooledLink,
  type ServiceID,
  toAribaError,
} from "@ariba/core";
import { checkedSize, type Link } from "@ariba/transport";
import { checkService } from "../listeners.ts";
import type { ApplicationLink } from "./application-link.ts";
import type { LinkTable } from "./link-table.ts";
import { UnreportedFailures } from "./unreported-failures.ts";

const IDLE_MS = 30_000;

/** An auto-link as the pool sees it. */
class AutoLink implements PooledLink {
  readonly link: Link;

  constructor(link: Link) {
    this.link = link;
  }

  get messages(): number {
    return this.link.outbox.messages + this.link.inbox.delivered;
  }

  get isBusy(): boolean {
    return this.link.outbox.unconfirmed > 0 || this.link.inbox.isPaused;
  }

  get isClosing(): boolean {
    return this.link.isClosing;
  }

  close(): void {
    this.link.drop();
  }
}

const reasonOf = (outcome: PromiseSettledResult<unknown>): AribaError | undefined =>
  outcome.status === "rejected" ? outcome.reason : undefined;

/** The links that `sendMessage(payload, node, service)` opens on demand and closes when they are idle. */
export class AutoLinks {
  readonly #table: Pick<LinkTable, "open">;
  readonly #maxMessageBytes: number;
  /**
   * The links that are not down yet, oldest first: all but the last are closing. The map has two levels, so that
   * sending a message need not build a key.
   */
  readonly #open = new Map<NodeID, Map<ServiceID, readonly AutoLink[]>>();
  readonly #pool: LinkPool<Link, AutoLink>;
  readonly #failures = new UnreportedFailures();

  constructor(clock: Clock, table: Pick<LinkTable, "open">, maxMessageBytes: number) {
    this.#table = table;
    this.#maxMessageBytes = maxMessageBytes;
    this.#pool = new LinkPool(clock, IDLE_MS);
  }

  send(payload: Payload, node: NodeID, service: ServiceID): boolean {
    const link = this.#find(node, service);
    if (link) return link.send(payload);
    checkedSize(payload, this.#maxMessageBytes);
    return this.#openNew(node, service).send(payload);
  }

  /** A node that cannot take the message must not keep it from the others, so only its own link fails. */
  broadcast(payload: Payload, nodes: readonly NodeID[], service: ServiceID): boolean {
    checkService(service);
    const size = checkedSize(payload, this.#maxMessageBytes);
    const message = new Message(payload);
    const sendTo = (node: NodeID): boolean => {
      const link = this.#find(node, service) ?? this.#openNew(node, service);
      try {
        return link.send(message);
      } catch (error) {
        link.overflow(size, toAribaError(error, "BUFFER_FULL"));
        return false;
      }
    };
    return nodes.map(sendTo).every(Boolean);
  }

  /** Rejects if messages were lost since the last call, so that a loop does not go on past a hole unawares. */
  async drain(node: NodeID, service: ServiceID): Promise<void> {
    checkService(service);
    const earlier = this.#failures.take("drain", NodeID(node), service);
    if (earlier) throw earlier;
    const [outcome] = await Promise.allSettled([this.#linksTo(node, service).at(-1)?.link.drain()]);
    // An older link may have failed meanwhile. If several calls wait, the first gets the total, and the rest this link's.
    const failure = this.#failures.take("drain", node, service) ?? reasonOf(outcome);
    if (failure) throw failure;
  }

  /** Waits until all that was sent is confirmed or lost, and resolves only if no link has failed since the last flush. */
  async flush(node: NodeID, service: ServiceID): Promise<void> {
    checkService(service);
    const hasFailed = this.#failures.has(NodeID(node), service);
    const flushed = this.#linksTo(node, service).map(({ link }) => link.flush());
    const loss = (await Promise.allSettled(flushed)).map(reasonOf).find(Boolean);
    const failure = (hasFailed || loss) && (this.#failures.take("flush", node, service) ?? loss);
    if (failure) throw failure;
  }

  /** Hears of the end of every link of the application. */
  onEnd(link: ApplicationLink, error: AribaError | undefined): void {
    const { remote, service } = link;
    const ended = this.#linksTo(remote, service).find((auto) => auto.link === link);
    if (!ended) return;
    const services = this.#open.get(remote) as Map<ServiceID, readonly AutoLink[]>;
    const rest = this.#linksTo(remote, service).filter((auto) => auto !== ended);
    if (rest.length > 0) services.set(service, rest);
    else services.delete(service);
    if (services.size === 0) this.#open.delete(remote);
    this.#pool.forget(ended.link, ended);
    if (error) this.#failures.add(remote, service, error);
  }

  #linksTo(node: NodeID, service: ServiceID): readonly AutoLink[] {
    return this.#open.get(node)?.get(service) ?? [];
  }

  /** The link that takes new messages, if there is one. */
  #find(node: NodeID, service: ServiceID): Link | undefined {
    const link = this.#linksTo(node, service).at(-1)?.link;
    return link?.isClosing ? undefined : link;
  }

  #openNew(node: NodeID, service: ServiceID): Link {
    const link = this.#table.open(node, service);
    const closing = this.#linksTo(node, service);
    if (closing.length > 0) link.sendAfter(closing.map((auto) => auto.link));
    const auto = this.#pool.getOrOpen(link, () => new AutoLink(link));
    this.#open.set(node, (this.#open.get(node) ?? new Map()).set(service, [...closing, auto]));
    return link;
  }
}
