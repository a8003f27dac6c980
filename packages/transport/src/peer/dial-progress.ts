import { Alarm, AribaError, type Clock, deferred, unhurried } from "@ariba/core";
import { type HandshakeStep, isRefusal } from "../path/handshake.ts";

/** What it means if a dial gets no further than this. */
const SILENCE_AFTER: Record<"socket" | HandshakeStep, string> = {
  socket: "it took the dial, but has not answered the handshake: it is busy or frozen, or the line drops large packets",
  secured:
    "the handshake stopped at its first large packet, so the line probably drops those (an MTU black hole). " +
    "Lower the MTU or clamp the MSS on that line, or let that node listen on UDP at the same port",
  greeted: "it has answered the handshake, but has not taken the path yet",
};

/** A lost packet is sent again well within this. */
const PATIENCE_MS = 1000;
/** An acceptor gives up a stalled handshake later than this, and a server that is no node hangs up sooner. */
const GIVE_UP_MS = 5000;

/** Follows one dial through its handshake, to tell when it has stalled and what it was waiting for. */
export class DialProgress {
  readonly #clock: Clock;
  readonly #onWait: ((reason: string) => void) | undefined;
  readonly #startedAt: number;
  readonly #stalled = deferred();
  readonly #patience: Alarm;
  #step: keyof typeof SILENCE_AFTER | undefined;
  #stepAt = 0;

  constructor(clock: Clock, onWait?: (reason: string) => void) {
    this.#clock = clock;
    this.#onWait = onWait;
    this.#startedAt = clock.now();
    this.#patience = new Alarm(unhurried(clock), this.#stalled.resolve);
  }

  /** Resolves if the handshake gets stuck in a way that a line which drops large packets would explain. */
  get stalled(): Promise<void> {
    return this.#stalled.promise;
  }

  reach(step: keyof typeof SILENCE_AFTER): void {
    this.#step = step;
    this.#stepAt = this.#clock.now();
    this.#onWait?.(SILENCE_AFTER[step]);
    // The steps so far show how slow the line is, or how busy the other end.
    if (step === "secured") this.#patience.set(PATIENCE_MS + 2 * (this.#stepAt - this.#startedAt));
    else this.#patience.cancel();
  }

  /** Gives the error for a dial that has failed. After a long silence, the silence says more than how it ended. */
  explain(error: AribaError): AribaError {
    this.#patience.cancel();
    const step = this.#step;
    if (!step || step === "greeted" || isRefusal(error) || this.#clock.now() - this.#stepAt < GIVE_UP_MS) return error;
    this.#stalled.resolve();
    return new AribaError(error.code, `${error.message}: ${SILENCE_AFTER[step]}`, { cause: error });
  }
}
