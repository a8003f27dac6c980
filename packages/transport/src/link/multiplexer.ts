import { AribaError, isBuiltInService, Queue, readUint64, ServiceID, violation } from "@ariba/core";
import type { Contact } from "../identity/record.ts";
import { DATAGRAM_CHANNEL, FIRST_LINK_CHANNEL, LINK_CONTROL_CHANNEL, MAX_CHANNEL } from "../protocol.ts";
import { closeReasonOf, decodeLinkMessage, encodeLinkMessage, type LinkMessage } from "../wire/control.ts";
import { type Frame, MAX_VARINT_BYTES, VarintReader } from "../wire/frames.ts";
import type { Carrier, Channel, Link, LinkScheduler } from "./link.ts";

/** Takes the links that the other end opens. */
export interface LinkAcceptor {
  readonly maxLinks: number;
  createLink(remote: Contact, service: ServiceID, reliable: boolean): Link;
  /** Calls `accept` or `abort` on the link, now or later. */
  onLinkRequest(link: Link): void;
}

/** A channel whose link has ended. It is free again once a Close has gone each way. */
interface Closing {
  readonly channel: number;
  /** Undefined once it is sent. */
  close: LinkMessage["close"];
  answered: boolean;
}

/** The SDK's own links are counted apart, so that an application and the overlay cannot crowd each other out. */
const MAX_BUILT_IN_LINKS = 8192;
/** Bounds the table of closing channels against an end that keeps opening links and answers no Close. */
const MAX_UNANSWERED_CLOSES = 2 ** 18;

/** Turns the links between two nodes into one sequence of frames and back. Links take turns, a frame each. */
export class Multiplexer implements LinkScheduler {
  readonly carrier: Carrier;
  readonly #acceptor: LinkAcceptor;
  /** One end opens even channels and the other odd ones, so they never pick the same. */
  readonly #parity: number;
  readonly #links = new Map<number, Link>();
  readonly #closing = new Map<number, Closing>();
  readonly #closesToSend = new Queue<Closing>();
  readonly #awake = new Queue<Link>();
  readonly #unreported = new Set<Link>();
  /** The links that the other end has opened. */
  readonly #requested = { builtIn: new Set<Link>(), application: new Set<Link>() };
  /** Reusing channels keeps their numbers, and so the frame headers, short. */
  readonly #freeChannels: number[] = [];
  /** The unreliable links by tag. Tags, unlike channels, are never reused, or a late packet could reach a newer link. */
  readonly #tagged = new Map<number, Link>();
  /** The tags of those with something to send, in the order of their turns. */
  readonly #awakeTags = new Set<number>();
  #nextChannel: number;
  #nextTag: number;

  constructor(carrier: Carrier, acceptor: LinkAcceptor, parity: 0 | 1) {
    this.carrier = carrier;
    this.#acceptor = acceptor;
    this.#parity = parity;
    this.#nextTag = 2 + parity;
    this.#nextChannel = FIRST_LINK_CHANNEL + parity;
  }

  get isIdle(): boolean {
    return this.#links.size === 0 && this.#closing.size === 0;
  }

  links(): Link[] {
    return [...this.#links.values()];
  }

  open(link: Link): void {
    this.#attach(link, this.#freeChannels.pop() ?? this.#newChannel());
  }

  pull(maxBytes?: number): Frame | undefined {
    const closing = this.#closesToSend.shift();
    if (closing) return this.#closeFrame(closing);
    for (let link = this.#awake.shift(); link; link = this.#awake.shift()) {
      const frame = link.pull(maxBytes);
      if (!frame) continue;
      this.#awake.push(link);
      return frame;
    }
    return undefined;
  }

  /** The next message of an unreliable link. These are not counted, so they do not go through `pull`. */
  pullDatagram(): Frame | undefined {
    for (const tag of this.#awakeTags) {
      this.#awakeTags.delete(tag);
      const bytes = this.#tagged.get(tag)?.pullDatagram(tag);
      if (!bytes) continue;
      this.#awakeTags.add(tag);
      return { channel: DATAGRAM_CHANNEL, bytes };
    }
    return undefined;
  }

  /** Takes the next bytes from the other end: a whole control frame, or any piece of a link's data. */
  receive(channel: number, chunk: Uint8Array, start: number, end: number): void {
    if (channel === LINK_CONTROL_CHANNEL) {
      this.#receiveControl(decodeLinkMessage(chunk.subarray(start, end)));
      return;
    }
    const link = this.#links.get(channel);
    if (link) {
      this.#unreported.add(link);
      link.receiveData(chunk, start, end);
    } else if (!this.#closing.has(channel)) {
      throw violation("data for a link that does not exist");
    }
  }

  receiveDatagram(bytes: Uint8Array): void {
    const varint = new VarintReader();
    let tag = -1;
    let at = 0;
    while (tag < 0 && at < Math.min(bytes.length, MAX_VARINT_BYTES)) tag = varint.push(bytes[at++] as number);
    this.#tagged.get(tag)?.receiveDatagram(bytes.subarray(at));
  }

  /** Has every link that received something tell its sender. */
  report(): void {
    for (const link of this.#unreported) link.report();
    this.#unreported.clear();
  }

  wake(link: Link): void {
    this.#awake.push(link);
    this.carrier.wake();
  }

  wakeDatagrams(tag: number): void {
    this.#awakeTags.add(tag);
    this.carrier.wake();
  }

  release(link: Link, { number, tag }: Channel, close: LinkMessage["close"]): void {
    this.#tagged.delete(tag);
    this.#awakeTags.delete(tag);
    this.#links.delete(number);
    for (const requested of Object.values(this.#requested)) requested.delete(link);
    if (close) this.#close(number, close);
    else this.#freeChannels.push(number);
  }

  #newChannel(): number {
    this.#nextChannel += 2;
    return this.#nextChannel - 2;
  }

  #attach(link: Link, channel: number, theirTag?: number): void {
    const tag = link.datagrams ? this.#tag(link, theirTag) : 0;
    this.#links.set(channel, link);
    link.attach({ number: channel, tag, scheduler: this });
  }

  /** Lists an unreliable link under the tag that its opener chose, or else under a new one of this end's. */
  #tag(link: Link, theirTag: number | undefined): number {
    if (theirTag !== undefined && (theirTag % 2 === this.#parity || this.#tagged.has(theirTag))) {
      throw violation("an Open with a tag that is not free");
    }
    const tag = theirTag ?? this.#nextTag;
    if (theirTag === undefined) this.#nextTag += 2;
    this.#tagged.set(tag, link);
    return tag;
  }

  #receiveControl(message: LinkMessage): void {
    const channel = readUint64(message.link);
    if (message.open) {
      this.#receiveOpen(channel, message.open);
      return;
    }
    // A message that is unknown here, or that crossed this end's Close, falls through.
    this.#links.get(channel)?.receiveControl(message);
    const closing = this.#closing.get(channel);
    if (!closing || !message.close) return;
    closing.answered = true;
    this.#freeIfClosed(closing);
  }

  #receiveOpen(channel: number, open: NonNullable<LinkMessage["open"]>): void {
    const isTheirs = channel >= FIRST_LINK_CHANNEL && channel <= MAX_CHANNEL && channel % 2 !== this.#parity;
    if (!isTheirs || this.#links.has(channel) || this.#closing.has(channel)) {
      throw violation("an Open for a channel that is not free");
    }
    if (this.#closing.size >= MAX_UNANSWERED_CLOSES) throw violation("an Open while too many Closes await its answer");
    const service = ServiceID(readUint64(open.service));
    const [requested, max] = isBuiltInService(service)
      ? [this.#requested.builtIn, MAX_BUILT_IN_LINKS]
      : [this.#requested.application, this.#acceptor.maxLinks];
    const isUnfit = isBuiltInService(service) && Boolean(open.tag);
    if (isUnfit || requested.size >= max) {
      this.#close(channel, isUnfit ? NOT_RELIABLE : TOO_MANY_LINKS);
      return;
    }
    const link = this.#acceptor.createLink(this.carrier.contact, service, !open.tag);
    link.takeTerms(open);
    requested.add(link);
    this.#attach(link, channel, open.tag || undefined);
    this.#acceptor.onLinkRequest(link);
  }

  #close(channel: number, close: LinkMessage["close"]): void {
    const closing: Closing = { channel, close, answered: false };
    this.#closing.set(channel, closing);
    this.#closesToSend.push(closing);
    this.carrier.wake();
  }

  #closeFrame(closing: Closing): Frame {
    const bytes = encodeLinkMessage({ link: closing.channel, close: closing.close });
    closing.close = undefined;
    this.#freeIfClosed(closing);
    return { channel: LINK_CONTROL_CHANNEL, bytes };
  }

  #freeIfClosed({ channel, close, answered }: Closing): void {
    if (close || !answered) return;
    this.#closing.delete(channel);
    if (channel % 2 === this.#parity) this.#freeChannels.push(channel);
  }
}

const NOT_RELIABLE = closeReasonOf(new AribaError("LINK_REFUSED", "The SDK's own services take only reliable links."));
const TOO_MANY_LINKS = closeReasonOf(
  new AribaError(
    "LINK_REFUSED",
    "The other node has as many links from this one as its limits.max_links allows. Drop some, or raise it there.",
  ),
);
