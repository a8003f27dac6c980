import { Alarm, type Clock } from "@ariba/core";
import type { Link } from "@ariba/transport";

/** Calls back after a time in which it was not touched, and the other end of the link took none of what was sent. */
export class IdleTimer {
  readonly #clock: Clock;
  readonly #link: Pick<Link, "takenAt">;
  readonly #ms: number;
  readonly #alarm: Alarm;
  #touchedAt = 0;

  constructor(clock: Clock, link: Pick<Link, "takenAt">, ms: number, onIdle: () => void) {
    this.#clock = clock;
    this.#link = link;
    this.#ms = ms;
    this.#alarm = new Alarm(clock, () => {
      const leftMs = Math.max(this.#touchedAt, this.#link.takenAt) + ms - clock.now();
      if (leftMs >= 1) this.#alarm.set(leftMs);
      else onIdle();
    });
    this.touch();
  }

  /** Starts the wait anew, also after the timer has called back. */
  touch(): void {
    this.#touchedAt = this.#clock.now();
    if (!this.#alarm.isSet) this.#alarm.set(this.#ms);
  }

  cancel(): void {
    this.#alarm.cancel();
  }
}
