import {
  type Guard,
  guardOf,
  type Hashes,
  invalidArgument,
  type NodeID,
  positionOfKey,
  quote,
  toUtf8,
  utf8Length,
} from "@ariba/core";
import {
  DEFAULT_TTL_SECONDS,
  type DhtService,
  MAX_KEY_LENGTH,
  MAX_TTL_SECONDS,
  MAX_VALUE_BYTES,
} from "@ariba/services";
import { checkOptions } from "./options.ts";

export interface PutOptions {
  /** How long the value lives: more than 0 and at most 86,400. The default is 3,600. */
  ttlSeconds?: number;
  /** Whether the value takes the place of all others under the key. By default it joins them. */
  replace?: boolean;
}

/**
 * Sets of values by key, each key held by three members. Keys and values are bytes; a string stands for its UTF-8.
 *
 * @example
 * await node.dht.put("printers", "second floor", { ttlSeconds: 600 });
 * const printers = await node.dht.get("printers");
 */
export class Dht {
  readonly #hashes: Hashes;
  /** Throws `NOT_CONNECTED` unless the node is connecting or has joined. */
  readonly #service: () => DhtService;

  /** @internal */
  constructor(hashes: Hashes, service: () => DhtService) {
    this.#hashes = hashes;
    this.#service = service;
  }

  /**
   * Adds a value to a key, or sets the time to live of one that is there. It resolves when the holders have it, and
   * rejects with `STORE_FULL`, having changed nothing, if it does not fit.
   */
  async put(key: string | Uint8Array, value: string | Uint8Array, options: PutOptions = {}): Promise<void> {
    checkOptions("dht.put", options, ["ttlSeconds", "replace"]);
    const { ttlSeconds = DEFAULT_TTL_SECONDS, replace = false } = options;
    if (!(ttlSeconds > 0 && ttlSeconds <= MAX_TTL_SECONDS)) {
      throw invalidArgument(
        `ttlSeconds must be more than 0 and at most ${MAX_TTL_SECONDS}, but is ${quote(ttlSeconds)}.`,
      );
    }
    const [position, bytes] = [readKey(this.#hashes, key), readValue(value)];
    return this.#service().put(position, { bytes, ttlMs: 1000 * ttlSeconds, mode: replace ? "replace" : "set" });
  }

  /** The values of a key, in byte order. It gives `[]` if there are none, and rejects if it could not ask. */
  async get(key: string | Uint8Array): Promise<Uint8Array[]> {
    const position = readKey(this.#hashes, key);
    return this.#service().get(position);
  }

  /** Removes one value of a key, or all of them, whoever put them. */
  async remove(key: string | Uint8Array, value?: string | Uint8Array): Promise<void> {
    const [position, bytes] = [readKey(this.#hashes, key), value === undefined ? undefined : readValue(value)];
    return this.#service().remove(position, bytes);
  }

  /**
   * Keeps `value` under `key`, and calls `onValues` with all of the key's values, at first and whenever they have
   * changed. When the guard is cancelled or the node leaves, the reports stop at once and the value is withdrawn.
   *
   * @example
   * using meeting = node.dht.meet("lobby", node.getNodeId(), (ids) => console.log(`${ids.length} are here`));
   */
  meet(key: string | Uint8Array, value: string | Uint8Array, onValues: (values: Uint8Array[]) => unknown): Guard {
    return this.#open("meet", readKey(this.#hashes, key), readValue(value), onValues);
  }

  /** As `meet`, with no value of its own. */
  watch(key: string | Uint8Array, onValues: (values: Uint8Array[]) => unknown): Guard {
    return this.#open("watch", readKey(this.#hashes, key), undefined, onValues);
  }

  #open(
    call: string,
    position: NodeID,
    bytes: Uint8Array | undefined,
    onValues: (values: Uint8Array[]) => unknown,
  ): Guard {
    if (typeof onValues !== "function")
      throw invalidArgument(`dht.${call} takes a function to call, not ${quote(onValues)}.`);
    return guardOf(this.#service().meet(position, bytes, onValues).cancel);
  }
}

function readKey(hashes: Hashes, key: string | Uint8Array): NodeID {
  check("key", key, MAX_KEY_LENGTH, "Use a shorter one, such as its hash");
  return positionOfKey(hashes, key);
}

/** A copy, so that the caller may reuse its bytes at once. */
function readValue(value: string | Uint8Array): Uint8Array {
  check("value", value, MAX_VALUE_BYTES, "Store where to get it, and send it over a link");
  return typeof value === "string" ? toUtf8(value) : new Uint8Array(value);
}

function check(what: string, given: unknown, maxBytes: number, cure: string): void {
  if (typeof given !== "string" && !(given instanceof Uint8Array)) {
    throw invalidArgument(`A ${what} is a string or a Uint8Array, but got ${quote(given)}.`);
  }
  const size = typeof given === "string" ? utf8Length(given) : given.length;
  if (size > maxBytes)
    throw invalidArgument(`A ${what} has at most ${maxBytes} bytes, but this one has ${size}. ${cure}.`);
}
