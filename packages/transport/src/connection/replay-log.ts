import { Queue, violation } from "@ariba/core";
import type { Frame } from "../wire/frames.ts";

/**
 * The frames that a connection has sent and the other end has not acknowledged. A position counts the bytes of all
 * frames since the connection began. The cursor marks what the current path has been given.
 *
 * A Credit can overtake the Ack, and its link may then write over a frame that is still here. That does no harm: the
 * other end has had those positions, and drops them as repeats.
 */
export class ReplayLog {
  /** The position of the last frame's end. */
  sentBytes = 0;
  readonly #frames = new Queue<Frame>();
  /** The position of the first frame's start. */
  #start = 0;
  #acknowledged = 0;
  #cursor = 0;
  #jumped = true;

  get unacknowledgedBytes(): number {
    return this.sentBytes - this.#acknowledged;
  }

  /** Goes back to the oldest frame, for a new path. */
  rewind(): void {
    this.#cursor = 0;
    this.#jumped = true;
  }

  /** If the cursor has jumped: its new position, which a Resume must announce before the next frame. */
  takeJump(): number | undefined {
    if (!this.#jumped) return undefined;
    this.#jumped = false;
    return this.#acknowledged;
  }

  /** The next frame for the path: an old one while there are any, then fresh ones from `source`. */
  next(source: { pull(maxBytes?: number): Frame | undefined }, maxBytes?: number): Frame | undefined {
    if (this.#cursor === this.#frames.length) {
      const fresh = source.pull(maxBytes);
      if (!fresh) return undefined;
      this.#frames.push(fresh);
      this.sentBytes += fresh.bytes.length;
    }
    const frame = this.#frames.at(this.#cursor++) as Frame;
    // Without this, paths that break before a whole frame has passed would never get any further.
    const arrived = this.#cursor === 1 ? this.#acknowledged - this.#start : 0;
    return arrived > 0 ? { channel: frame.channel, bytes: frame.bytes.subarray(arrived) } : frame;
  }

  /** Forgets the frames that end at or before `position`, and says whether that was news. */
  acknowledge(position: number): boolean {
    if (position > this.sentBytes) throw violation("an acknowledgement of more than was sent");
    if (position <= this.#acknowledged) return false;
    this.#acknowledged = position;
    while (this.#start + (this.#frames.at(0)?.bytes.length ?? Infinity) <= position) {
      this.#start += this.#frames.shift()?.bytes.length ?? 0;
      if (this.#cursor > 0) this.#cursor--;
      else this.#jumped = true;
    }
    this.#jumped ||= this.#cursor === 0 && position > this.#start;
    return true;
  }
}
