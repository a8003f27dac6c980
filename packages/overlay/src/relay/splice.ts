import { Alarm, type AribaError, type Clock, type Message } from "@ariba/core";
import { PIECE_BYTES } from "./circuit-stream.ts";
import type { Hop, HopListener } from "./hop.ts";
import type { Quota } from "./quota.ts";

const BUSY_MS = 5000;

/** One direction of a circuit at a relay. It stops reading while the next hop is full or the quota is spent. */
export class Splice implements HopListener {
  readonly #from: Hop;
  readonly #to: Hop;
  readonly #quota: Quota;
  readonly #turn: Alarm;
  readonly #onEnd: () => void;
  readonly #clock: Clock;
  #turnAt = -Infinity;
  #bytes = 0;
  #bytesAtLastTurn = 0;

  constructor(clock: Clock, quota: Quota, [from, to]: [Hop, Hop], onEnd: () => void) {
    this.#clock = clock;
    this.#from = from;
    this.#to = to;
    this.#quota = quota;
    this.#onEnd = onEnd;
    this.#turn = new Alarm(clock, () => this.#resumeWhenDrained());
  }

  get bytes(): number {
    return this.#bytes;
  }

  onMessage(message: Message): void {
    const size = message.size();
    // Only the first message, which may be the Ready, has to stay whole.
    if (this.#bytes === 0) this.#from.link.inbox.deliverInPieces();
    // A turn is a whole piece, so that acknowledgements, which are small, do not each wait behind bulk data.
    const isTurnOver = this.#bytes + size - this.#bytesAtLastTurn >= PIECE_BYTES;
    if (isTurnOver) {
      const now = this.#clock.now();
      const shedding = this.#quota.shedding(now - this.#turnAt > BUSY_MS);
      if (shedding) throw shedding;
      this.#turnAt = now;
      this.#bytesAtLastTurn = this.#bytes + size;
    }
    const hasRoom = this.#to.send(message);
    this.#bytes += size;
    this.#quota.charge(size);
    const waitMs = isTurnOver ? this.#quota.waitMs() : 0;
    if (hasRoom && waitMs === 0) return;
    this.#from.link.pause();
    if (waitMs === 0) this.#resumeWhenDrained();
    else if (this.#from.link.state !== "down") this.#turn.set(waitMs);
  }

  onEnd(error: AribaError | undefined): void {
    this.#turn.cancel();
    if (error) this.#to.link.abort(error);
    else this.#to.link.drop();
    this.#onEnd();
  }

  #resumeWhenDrained(): void {
    const resume = (): void => this.#from.link.resume();
    this.#to.link.drain().then(resume, resume);
  }
}
