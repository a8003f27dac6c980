// docs/reference/limits.md lists these.

/** A message, encoded. */
export const MAX_MESSAGE_BYTES = 16 * 1024 * 1024;
/** A handler gets each value of a message as an argument, and the stack holds only so many. */
export const MAX_MESSAGE_LENGTH = 10_000;
/** At any depth. One byte can stand for an object, so the limit on bytes alone would not bound memory. */
export const MAX_VALUES = 2_000_000;
export const MAX_DEPTH = 100;
/** The name of a function, a port or a group. */
export const MAX_NAME_LENGTH = 255;
/** The longest delay that Node's timers take. */
export const MAX_DELAY_MS = 2 ** 31 - 1;

/** What waits for local ports: where `send` starts to return false, and the hard limit. They match a link's. */
export const LOCAL_HIGH_WATER_BYTES = 512 * 1024;
export const MAX_WAITING_BYTES = 64 * 1024 * 1024;
/** What a waiting message counts for beside its bytes, so that small ones are bounded too. */
export const WAITING_OVERHEAD_BYTES = 200;

/** How long messages wait for a spawn, or for a stand-in id, that they have overtaken. */
export const PATIENCE_MS = 5000;
export const MAX_AWAITED_PORTS = 4096;

/** Defaults for what one other node can have this one keep. */
export const MAX_SPAWNED_PORTS = 100_000;
export const MAX_MONITORS = 1_000_000;
