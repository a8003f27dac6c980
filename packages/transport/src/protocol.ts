// The numbers of the wire protocol and of its timing. docs/protocol.md explains them.

export const PROTOCOL_VERSION = 1;
export const OLDEST_PROTOCOL_VERSION = 1;

export const PATH_CHANNEL = 0;
export const LINK_CONTROL_CHANNEL = 1;
export const DATAGRAM_CHANNEL = 2;
/** Channel 3 is spare: its frames are skipped and not counted. */
export const FIRST_LINK_CHANNEL = 4;
export const MAX_CHANNEL = 2 ** 22;

export const MAX_CONTROL_BYTES = 16 * 1024;
export const MAX_FRAME_BYTES = 1024 * 1024;
/** What one link sends before the next has its turn. A message of 64 KiB fits in one chunk with its length. */
export const CHUNK_BYTES = 65 * 1024;

/** A link's credit window starts small, so that a paused link costs little, and doubles with use. */
export const FIRST_WINDOW_BYTES = 256 * 1024;
/** Enough for 250 Mbit/s at a round trip of 100 ms. */
export const MAX_WINDOW_BYTES = 4 * 1024 * 1024;

/** Acknowledgements and credit wait this long, so that they cost nothing for each message. */
export const REPORT_DELAY_MS = 20;
/** From the first byte until a path is attached. It closes clients that connect and stay silent. */
export const HANDSHAKE_LIMIT_MS = 10_000;
/** How long a run has to show that it is alive when another run claims its node id. */
export const PROBE_MS = 2000;
export const IDLE_CONNECTION_MS = 10_000;
/** How long a path stays open after its Goodbye, for the other end to read it and close. */
export const LINGER_MS = 300;

/** What follows from `failure_timeout_ms`. */
export interface Timing {
  /** A path that has had nothing acknowledged for this long gets a Ping. */
  readonly keepAliveMs: number;
  /** A path that owes an acknowledgement for this long is stalled, and another one is sought. */
  readonly stallMs: number;
  /** Counted from the last acknowledgement, which on an idle path is older than the start of the silence. */
  readonly deathMs: number;
}

export function timingFor(failureTimeoutMs: number): Timing {
  // An outage shorter than the timeout must do no harm, and a longer one must be reported at most 2 s later. The last
  // acknowledgement can precede it by one keep-alive, so that interval has to fit into those 2 s.
  return {
    keepAliveMs: Math.min(failureTimeoutMs / 5, 1500),
    stallMs: Math.min(failureTimeoutMs / 3, 2000),
    deathMs: failureTimeoutMs + Math.min(failureTimeoutMs / 4, 1800),
  };
}
