// The numbers of the wire protocol and of its timing. docs/internals/protocol.md explains them.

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
/** What a handshake is allowed on a slow line. It takes three, and a circuit's ends know only their first hop's. */
export const HANDSHAKE_ROUND_TRIPS = 8;
/** How long a run has to show that it is alive when another run claims its node id. */
export const PROBE_MS = 2000;
export const IDLE_CONNECTION_MS = 10_000;
/** How long a path stays open after its Goodbye, for the other end to read it and close. */
export const LINGER_MS = 300;

/** What follows from `failure_timeout_ms`. */
export interface Timing {
  readonly timeoutMs: number;
  /** A path that has had nothing acknowledged for this long gets a Ping. */
  readonly keepAliveMs: number;
  /** A path that owes an acknowledgement for this long is stalled, and another one is sought. */
  readonly stallMs: number;
  /** Counted from the last acknowledgement, which on an idle path is older than the start of the silence. */
  readonly deathMs: number;
  /** How often a silent node is dialled just before it would be given up. */
  readonly redialMs: number;
}

/** The 2 s by which a lost node must be reported after the timeout, less the time to read what has arrived. */
const REPORT_MS = 1970;
/** Idle traffic is worth more than an exact deadline on a line that needs more Pings than this. */
const MIN_KEEP_ALIVE_MS = 750;
/**
 * From the return of the network until both ends know of it. On a direct path, that is when a dial has been taken. The
 * far end of a circuit sees nothing until the broken hop has been mended and a Ping answered.
 */
const RECOVERY_ROUND_TRIPS = { direct: 2, relayed: 5 };

export function timingFor(failureTimeoutMs: number): Timing {
  // An outage shorter than the timeout must do no harm, and a longer one must be reported at most 2 s later. The last
  // acknowledgement can precede it by one keep-alive, so that interval has to fit into those 2 s.
  return {
    timeoutMs: failureTimeoutMs,
    redialMs: Math.min(failureTimeoutMs / 20, 125),
    keepAliveMs: Math.min(failureTimeoutMs / 5, 1500),
    stallMs: Math.min(failureTimeoutMs / 3, 2000),
    deathMs: failureTimeoutMs + Math.min(failureTimeoutMs / 4, 1800),
  };
}

/**
 * The timing for a path with this round trip. Recovery takes some round trips, which have to fit into the same 2 s, so
 * a slower path is pinged more often. Where they cannot fit, surviving an outage comes before reporting it on time.
 */
export function timingOn(timing: Timing, rttMs: number, isRelayed: boolean): Timing {
  // An outage can begin a round trip after a Ping has left, or a round trip before its answer has come.
  const recoveryMs = timing.redialMs + (1 + RECOVERY_ROUND_TRIPS[isRelayed ? "relayed" : "direct"]) * rttMs;
  const keepAliveMs = Math.min(timing.keepAliveMs, Math.max(REPORT_MS - rttMs - recoveryMs, MIN_KEEP_ALIVE_MS));
  const neededMs = timing.timeoutMs + keepAliveMs + recoveryMs;
  const deathMs = Math.max(neededMs, Math.min(timing.deathMs, timing.timeoutMs + REPORT_MS - rttMs));
  return { ...timing, keepAliveMs, deathMs };
}
