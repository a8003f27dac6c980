// The DHT's limits. docs/reference/limits.md lists them.

const KIB = 1024;

export const REPLICAS = 3;
/** How many members are looked up for a key: the holders, and those who stand in for them. Every overlay gives 8. */
export const CANDIDATES = 8;

export const MAX_KEY_LENGTH = KIB;
export const MAX_VALUE_BYTES = 64 * KIB;
export const MAX_KEY_VALUES = 256;
/** For all entries of one key, after a put. */
export const MAX_KEY_BYTES = 2048 * KIB;
/** The parts of a split spovnet may each have filled a key. This much still fits one message. */
export const MAX_MERGED_KEY_BYTES = 4 * MAX_KEY_BYTES;
/** What a value or a marker counts for, on top of the value's own bytes. */
export const ENTRY_BYTES = 256;
export const MAX_KEY_ENTRIES = MAX_MERGED_KEY_BYTES / ENTRY_BYTES;
export const MAX_FOLLOWED_REMOVALS = 8;

export const DEFAULT_TTL_SECONDS = 3600;
export const MAX_TTL_SECONDS = 86_400;
/** A copy may gain the time that it spends in transit, so a marker is kept this much longer than what it removes. */
export const MARKER_MARGIN_MS = 30_000;
export const MAX_KEEP_MS = 1000 * MAX_TTL_SECONDS + MARKER_MARGIN_MS;

/** Meetings on one node, and so also the watches on one link. */
export const MAX_MEETINGS = 1024;
/** How long changes of neighbours can keep a member new. In a large spovnet, they never stop coming and going. */
export const MAX_SETTLING_MS = 5000;

/** In one Compare or Write. */
export const MAX_BATCH_KEYS = 512;
/** A batch ends with the key that takes it past this. */
export const BATCH_BYTES = 256 * KIB;
/** A full batch and then a key of `MAX_KEY_ENTRIES`, where an entry has up to 35 fields. */
export const MAX_MESSAGE_FIELDS = 1_200_000;
