import { isDeepStrictEqual } from "node:util";
import type { Callback } from "../protocol.ts";

/** In a pattern, it matches any one value. */
export const ANY: unique symbol = Symbol.for("ariba.ports.any");

const isSame = (a: unknown, b: unknown): boolean => a === b || isDeepStrictEqual(a, b);

/** A port's handlers. Most ports have only the default one, so the tables are made on demand. */
export class Handlers {
  #default: Callback | undefined;
  #byTag: Map<string, Callback> | undefined;
  #byPattern: { readonly pattern: readonly unknown[]; handler: Callback }[] | undefined;

  setDefault(handler: Callback): void {
    this.#default = handler;
  }

  setForTag(tag: string, handler: Callback | undefined): void {
    this.#byTag ??= new Map();
    if (handler) this.#byTag.set(tag, handler);
    else this.#byTag.delete(tag);
  }

  setForPattern(pattern: readonly unknown[], handler: Callback | undefined): void {
    this.#byPattern ??= [];
    const known = this.#byPattern.find((entry) => isDeepStrictEqual(entry.pattern, pattern));
    if (!handler) this.#byPattern = this.#byPattern.filter((entry) => entry !== known);
    else if (known) known.handler = handler;
    else this.#byPattern.push({ pattern, handler });
  }

  /** The handler that takes `message`. If it is one for a tag, the tag is taken off the message. */
  choose(message: unknown[]): Callback | undefined {
    for (const { pattern, handler } of this.#byPattern ?? []) {
      if (pattern.length > message.length) continue;
      if (pattern.every((wanted, index) => wanted === ANY || isSame(wanted, message[index]))) return handler;
    }
    const forTag = this.#byTag?.get(message[0] as string);
    if (forTag) message.shift();
    return forTag ?? this.#default;
  }

  /** So that a dead port, which a `wrap` may still hold, holds nothing itself. */
  clear(): void {
    this.#default = this.#byTag = this.#byPattern = undefined;
  }
}
