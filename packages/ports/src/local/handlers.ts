import { isDeepStrictEqual } from "node:util";
import type { Callback } from "../protocol.ts";

/** In a pattern, it matches any one value. */
export const ANY: unique symbol = Symbol.for("ariba.ports.any");

const isSame = (a: unknown, b: unknown): boolean => a === b || isDeepStrictEqual(a, b);

interface Special {
  readonly byTag: Map<string, Callback>;
  byPattern: { readonly pattern: readonly unknown[]; handler: Callback }[];
}

/** A port's handlers. Most ports have only the default one, so the tables are made on demand. */
export class Handlers {
  #default: Callback | undefined;
  #special: Special | undefined;

  setDefault(handler: Callback): void {
    this.#default = handler;
  }

  setForTag(tag: string, handler: Callback | undefined): void {
    const { byTag } = this.#tables();
    if (handler) byTag.set(tag, handler);
    else byTag.delete(tag);
  }

  setForPattern(pattern: readonly unknown[], handler: Callback | undefined): void {
    const tables = this.#tables();
    const known = tables.byPattern.find((entry) => isDeepStrictEqual(entry.pattern, pattern));
    if (!handler) tables.byPattern = tables.byPattern.filter((entry) => entry !== known);
    else if (known) known.handler = handler;
    else tables.byPattern.push({ pattern, handler });
  }

  /** The handler that takes `message`. If it is one for a tag, the tag is taken off the message. */
  choose(message: unknown[]): Callback | undefined {
    if (!this.#special) return this.#default;
    for (const { pattern, handler } of this.#special.byPattern) {
      if (pattern.length > message.length) continue;
      if (pattern.every((wanted, index) => wanted === ANY || isSame(wanted, message[index]))) return handler;
    }
    const forTag = this.#special.byTag.get(message[0] as string);
    if (forTag) message.shift();
    return forTag ?? this.#default;
  }

  /** So that a dead port, which a `wrap` may still hold, holds nothing itself. */
  clear(): void {
    this.#default = this.#special = undefined;
  }

  #tables(): Special {
    this.#special ??= { byTag: new Map(), byPattern: [] };
    return this.#special;
  }
}
