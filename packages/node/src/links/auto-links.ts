import {
  Alarm,
  type AribaError,
  type Clock,
  Message,
  NodeID,
  type Payload,
  type ServiceID,
  toAribaError,
} from "@ariba/core";
import { checkedSize, type Link } from "@ariba/transport";
import { checkService } from "../listeners.ts";
import type { ApplicationLink } from "./application-link.ts";
import type { LinkTable } from "./link-table.ts";
import { keyOf, UnreportedFailures } from "./unreported-failures.ts";

interface AutoLink {
  readonly link: Link;
  /** Messages both ways as of the last sweep. Comparing counts spares each message a look at the clock. */
  messages: number;
  usedAt: number;
}

const IDLE_MS = 30_000;
const SWEEP_MS = 1000;

const reasonOf = (outcome: PromiseSettledResult<unknown>): AribaError | undefined =>
  outcome.status === "rejected" ? outcome.reason : undefined;

/** The links that `sendMessage(payload, node, service)` opens on demand and closes when they are idle. */
export class AutoLinks {
  readonly #clock: Clock;
  readonly #table: Pick<LinkTable, "open">;
  readonly #maxMessageBytes: number;
  /** The link that takes new messages. One that is closing is replaced. */
  readonly #current = new Map<NodeID, Map<ServiceID, AutoLink>>();
  /** Every auto-link that is not down yet, closing ones included. */
  readonly #open = new Map<string, Set<Link>>();
  readonly #failures = new UnreportedFailures();
  readonly #sweep: Alarm;

  constructor(clock: Clock, table: Pick<LinkTable, "open">, maxMessageBytes: number) {
    this.#clock = clock;
    this.#table = table;
    this.#maxMessageBytes = maxMessageBytes;
    this.#sweep = new Alarm(clock, () => this.#closeIdle());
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
    const [outcome] = await Promise.allSettled([this.#current.get(node)?.get(service)?.link.drain()]);
    // An earlier link may have failed meanwhile. Of calls that wait together, only the first gets the sum.
    const failure = this.#failures.take("drain", node, service) ?? reasonOf(outcome);
    if (failure) throw failure;
  }

  /** Waits until all that was sent is confirmed or lost, and resolves only if no link has failed since the last flush. */
  async flush(node: NodeID, service: ServiceID): Promise<void> {
    checkService(service);
    const hasFailed = this.#failures.has(NodeID(node), service);
    const links = [...(this.#open.get(keyOf(node, service)) ?? [])];
    const loss = (await Promise.allSettled(links.map((link) => link.flush()))).map(reasonOf).find(Boolean);
    const failure = (hasFailed || loss) && (this.#failures.take("flush", node, service) ?? loss);
    if (failure) throw failure;
  }

  /** Hears of the end of every link of the application. */
  onEnd(link: ApplicationLink, error: AribaError | undefined): void {
    const { remote, service } = link;
    const key = keyOf(remote, service);
    const open = this.#open.get(key);
    if (!open?.delete(link as Link)) return;
    if (open.size === 0) this.#open.delete(key);
    const services = this.#current.get(remote);
    if (services?.get(service)?.link === link) services.delete(service);
    if (services?.size === 0) this.#current.delete(remote);
    if (this.#open.size === 0) this.#sweep.cancel();
    if (error) this.#failures.add(remote, service, error);
  }

  #find(node: NodeID, service: ServiceID): Link | undefined {
    const link = this.#current.get(node)?.get(service)?.link;
    return link?.isClosing ? undefined : link;
  }

  #openNew(node: NodeID, service: ServiceID): Link {
    const link = this.#table.open(node, service);
    const key = keyOf(node, service);
    const services = this.#current.get(node) ?? new Map<ServiceID, AutoLink>();
    this.#current.set(node, services.set(service, { link, messages: 0, usedAt: this.#clock.now() }));
    const open = this.#open.get(key) ?? new Set<Link>();
    if (open.size > 0) link.sendAfter([...open]);
    this.#open.set(key, open.add(link));
    if (!this.#sweep.isSet) this.#sweep.set(SWEEP_MS);
    return link;
  }

  #closeIdle(): void {
    const now = this.#clock.now();
    for (const auto of [...this.#current.values()].flatMap((services) => [...services.values()])) {
      const { outbox, inbox, isClosing } = auto.link;
      const messages = outbox.messages + inbox.delivered;
      if (messages !== auto.messages || outbox.unconfirmed > 0 || inbox.isPaused) auto.usedAt = now;
      else if (now - auto.usedAt >= IDLE_MS && !isClosing) auto.link.drop();
      auto.messages = messages;
    }
    this.#sweep.set(SWEEP_MS);
  }
}
