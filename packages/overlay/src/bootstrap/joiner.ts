import {
  type Clock,
  type Endpoint,
  formatEndpoint,
  type Logger,
  type NodeID,
  type Random,
  remember,
} from "@ariba/core";
import type { Contact, Dialler, Identity } from "@ariba/transport";
import type { Overlay } from "../overlay.ts";

/** What bootstrapping uses of its node. */
export interface JoiningNode {
  readonly clock: Clock;
  readonly random: Random;
  readonly logger: Logger;
  readonly identity: Pick<Identity, "contact" | "spovnet">;
  readonly dialler: Pick<Dialler, "resolve" | "dial" | "race" | "candidatesOf" | "isWithinScope">;
  readonly overlay: Pick<Overlay, "join" | "findClosest">;
  /** Whether a refusal in the first round is only a warning, as in all later ones. */
  readonly outlastsRefusals?: boolean;
}

/** Who last answered at the place that a hint names. */
export interface Responder {
  readonly contact: Contact;
  /** Whether the place is its own address. Otherwise it may be a load balancer's, with other members behind it. */
  readonly isOnlyOne: boolean;
  /** Since when nobody but fellow members has answered there. */
  readonly since: number;
  readonly answeredAt: number;
}

const REMEMBERED_JOINS = 64;
const REDIAL_PAUSE_MS = { least: 5000, most: 3_600_000 };
/** Beyond this many neighbours each node redials less often, so that together they put no more load on the place. */
const FULL_RATE_NEIGHBORS = 8;

/** Tells fellow members from nodes in another part of the spovnet, and joins through those. */
export class Joiner {
  readonly node: JoiningNode;
  /** Aborts when bootstrapping stops. */
  readonly signal: AbortSignal;
  /** The overlay's neighbours, by run. */
  readonly neighbors = new Map<string, Contact>();
  /** Nodes from `bootstrap.direct` that have ceased to be neighbours, until they are found to be members again. */
  readonly missedSeeds = new Set<NodeID>();
  /** The latest runs that this node has joined through. */
  readonly joinedThrough = new Map<string, true>();
  readonly #onJoined: (through: Contact) => void;

  constructor(node: JoiningNode, signal: AbortSignal, onJoined: (through: Contact) => void) {
    this.node = node;
    this.signal = signal;
    this.#onJoined = onJoined;
  }

  /** Whether this run is in the node's part of the spovnet. It may cost a lookup, and one that fails gives `false`. */
  async isMember({ node, run }: Contact): Promise<boolean> {
    if (this.neighbors.has(run)) return true;
    const [closest] = await this.node.overlay.findClosest(node, 1).catch(() => []);
    if (closest?.run === run) this.missedSeeds.delete(node);
    return closest?.run === run;
  }

  async join(contact: Contact): Promise<void> {
    this.signal.throwIfAborted();
    remember(this.joinedThrough, contact.run, true, REMEMBERED_JOINS);
    await this.node.overlay.join(contact);
    this.#onJoined(contact);
    this.node.logger.info({ remote: contact.node, name: contact.name }, "joined through a member");
  }

  /** Joins through `contact`, which has answered at `place`, unless it is a fellow member like the one `before`. */
  async onAnswer(contact: Contact, place: readonly Endpoint[], before: Responder | undefined): Promise<Responder> {
    const since = before && (await this.isMember(contact)) ? before.since : undefined;
    if (since === undefined) await this.join(contact);
    const names = new Set(place.map(formatEndpoint));
    const isAt = ({ endpoints }: Contact): boolean => endpoints.some((endpoint) => names.has(formatEndpoint(endpoint)));
    const isOnlyOne = isAt(contact) && !isAt(this.node.identity.contact);
    const answeredAt = this.node.clock.now();
    return { contact, isOnlyOne, since: since ?? answeredAt, answeredAt };
  }

  /** A load balancer may hide members of another part of the spovnet, so its address is redialled, ever more rarely. */
  isRedialDue({ isOnlyOne, since, answeredAt }: Responder): boolean {
    const pauseMs = Math.min(Math.max((answeredAt - since) / 2, REDIAL_PAUSE_MS.least), REDIAL_PAUSE_MS.most);
    const crowding = Math.max(this.neighbors.size / FULL_RATE_NEIGHBORS, 1);
    return !isOnlyOne && this.node.clock.now() - answeredAt >= pauseMs * crowding;
  }
}
