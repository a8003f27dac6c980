import {
  Alarm,
  type AribaError,
  type Clock,
  keepNewest,
  Message,
  NodeID,
  type Payload,
  type ServiceID,
  toAribaError,
} from "@ariba/core";
import type { Link } from "@ariba/transport";
import { checkService } from "../bindings.ts";
import type { ApplicationLink } from "./application-link.ts";
import type { LinkTable } from "./link-table.ts";
import { checkedSize } from "./payload-size.ts";

interface AutoLink {
  readonly link: Link;
  /** Messages both ways as of the last sweep. Comparing counts spares each message a look at the clock. */
  messages: number;
  usedAt: number;
}

const IDLE_MS = 30_000;
const SWEEP_MS = 1000;
const REMEMBERED_FAILURES = 65_536;

const keyOf = (node: NodeID, service: ServiceID): string => `${node}/${service}`;

/** The links that `sendMessage(payload, node, service)` opens on demand and closes when they are idle. */
export class AutoLinks {
  readonly #clock: Clock;
  readonly #table: Pick<LinkTable, "open">;
  readonly #maxMessageBytes: number;
  /** The link that takes new messages. One that is closing is replaced. */
  readonly #current = new Map<NodeID, Map<ServiceID, AutoLink>>();
  /** Every auto-link that is not down yet, closing ones included. */
  readonly #open = new Map<string, Set<Link>>();
  /** Failures that no `flush` has reported yet. */
  readonly #failures = new Map<string, AribaError>();
  /** Those that a `drain` has reported. */
  readonly #drained = new WeakSet<AribaError>();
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

  /** Rejects once for each loss, so that a loop does not go on past a hole unawares. */
  async drain(node: NodeID, service: ServiceID): Promise<void> {
    checkService(service);
    const failure = this.#failures.get(keyOf(NodeID(node), service));
    try {
      if (failure?.unconfirmed && !this.#drained.has(failure)) throw failure;
      await this.#current.get(node)?.get(service)?.link.drain();
    } catch (error) {
      this.#drained.add(error as AribaError);
      throw error;
    }
  }

  /** Resolves only if nothing was lost since the last flush. */
  async flush(node: NodeID, service: ServiceID): Promise<void> {
    checkService(service);
    const key = keyOf(NodeID(node), service);
    try {
      const failure = this.#failures.get(key);
      if (failure) throw failure;
      await Promise.all([...(this.#open.get(key) ?? [])].map((link) => link.flush()));
    } catch (error) {
      if (this.#failures.get(key) === error) this.#failures.delete(key);
      throw error;
    }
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
    if (error && !this.#failures.has(key)) this.#failures.set(key, error);
    keepNewest(this.#failures, REMEMBERED_FAILURES);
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
