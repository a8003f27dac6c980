import type { RunID } from "@ariba/core";
import type { Contact } from "@ariba/transport";
import { Feed, type FeedHost } from "./feed.ts";

/** A feed for each member that the overlay has a link to. A new one starts with the oldest batch in the log. */
export class Feeds {
  readonly #host: FeedHost;
  readonly #feeds = new Map<RunID, Feed>();
  #linked: Feed[] = [];

  constructor(host: FeedHost) {
    this.#host = host;
  }

  get hasOpenLinks(): boolean {
    return [...this.#feeds.values()].some(({ isOpen }) => isOpen);
  }

  /** Whether some linked member may yet take a batch. */
  get hasTakers(): boolean {
    return this.#linked.some(({ isRefused }) => !isRefused);
  }

  get isBusy(): boolean {
    return [...this.#feeds.values()].some(({ isOpen, isBusy }) => isOpen && isBusy);
  }

  pump(linked: readonly Contact[]): void {
    const contacts = new Map(linked.map((contact) => [contact.run, contact]));
    this.#linked = linked.map((contact) => {
      const feed = this.#feeds.get(contact.run) ?? new Feed(this.#host, contact);
      this.#feeds.set(contact.run, feed);
      return feed;
    });
    for (const [run, feed] of this.#feeds) {
      feed.pump(contacts.get(run));
      if (!feed.isOpen && !contacts.has(run)) this.#feeds.delete(run);
    }
  }

  close(): void {
    for (const feed of this.#feeds.values()) feed.close();
    this.#feeds.clear();
    this.#linked = [];
  }
}
