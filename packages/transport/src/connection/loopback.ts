import type { Clock } from "@ariba/core";
import type { Identity } from "../identity/identity.ts";
import type { Contact } from "../identity/record.ts";
import type { Carrier } from "../link/channel.ts";
import type { Link } from "../link/link.ts";
import { type LinkDesk, Multiplexer } from "../link/multiplexer.ts";

/** So that a node that talks to itself without end still reads its sockets. */
const FRAMES_PER_TURN = 64;

/** Carries the links from a node to itself: two multiplexers, back to back. */
export class Loopback implements Carrier {
  readonly #clock: Clock;
  readonly #identity: Identity;
  readonly #opener: Multiplexer;
  readonly #acceptor: Multiplexer;
  #turnDue = false;

  constructor(clock: Clock, identity: Identity, desk: LinkDesk) {
    this.#clock = clock;
    this.#identity = identity;
    this.#opener = new Multiplexer(this, desk, 0);
    this.#acceptor = new Multiplexer(this, desk, 1);
  }

  get contact(): Contact {
    return this.#identity.contact;
  }

  route(): undefined {
    return undefined;
  }

  open(link: Link): void {
    this.#opener.open(link);
  }

  links(): Link[] {
    return [...this.#opener.links(), ...this.#acceptor.links()];
  }

  wake(): void {
    if (this.#turnDue) return;
    this.#turnDue = true;
    this.#clock.defer(() => {
      this.#turnDue = false;
      this.#carry(this.#opener, this.#acceptor);
      this.#carry(this.#acceptor, this.#opener);
    });
  }

  #carry(from: Multiplexer, to: Multiplexer): void {
    for (let left = FRAMES_PER_TURN; left > 0; left--) {
      const frame = from.pull();
      if (!frame) break;
      // A copy, since the sender writes over what was consumed, and a message stays valid for as long as it is held.
      to.receive(frame.channel, Buffer.from(frame.bytes), 0, frame.bytes.length);
      this.wake();
    }
    for (let left = FRAMES_PER_TURN; left > 0; left--) {
      const frame = from.datagrams.pull();
      if (!frame) break;
      to.datagrams.receive(frame.bytes);
      this.wake();
    }
    to.report();
  }
}
