// A port of this node, and how it chooses the handler for a message: by pattern, then by tag, then the default one.
import { checkFunction, invalid, type Reason, type Watcher } from "../errors.ts";
import { platform } from "../platform.ts";
import type { Callback, PortID } from "../port-id.ts";
import { copyOf } from "../wire/records.ts";

/** In a pattern, it matches any one value. */
export const ANY: unique symbol = Symbol.for("ariba.ports.any");

const isSame = (a: unknown, b: unknown): boolean => a === b || platform.isDeepStrictEqual(a, b);

interface HandlerTables {
  readonly byTag: Map<string, Callback>;
  byPattern: { readonly pattern: readonly unknown[]; handler: Callback }[];
}

export class Port {
  readonly name: string;
  /** A port is "awaited" if something has arrived for it before its spawn. It gets its id with the spawn. */
  state: "awaited" | "live" | "dead";
  id: PortID | undefined;
  /** How many local messages are on their way to it. */
  queued = 0;
  defaultHandler: Callback | undefined;
  /** They are called as the port dies, so they must not throw. */
  #watchers: Set<Watcher> | undefined;
  /** Made on demand, since most ports have only the default handler. */
  #special: HandlerTables | undefined;

  constructor(name: string, id: PortID | undefined) {
    this.name = name;
    this.id = id;
    this.state = id === undefined ? "awaited" : "live";
  }

  setForTag(tag: string, handler: Callback | undefined): void {
    const { byTag } = this.#tables();
    if (handler) byTag.set(tag, handler);
    else byTag.delete(tag);
  }

  setForPattern(pattern: readonly unknown[], handler: Callback | undefined): void {
    const tables = this.#tables();
    const known = tables.byPattern.find((entry) => platform.isDeepStrictEqual(entry.pattern, pattern));
    if (!handler) tables.byPattern = tables.byPattern.filter((entry) => entry !== known);
    else if (known) known.handler = handler;
    else tables.byPattern.push({ pattern, handler });
  }

  /** The handler that takes `message`. If it is one for a tag, the tag is taken off the message. */
  choose(message: unknown[]): Callback | undefined {
    if (!this.#special) return this.defaultHandler;
    for (const { pattern, handler } of this.#special.byPattern) {
      if (pattern.length > message.length) continue;
      if (pattern.every((wanted, index) => wanted === ANY || isSame(wanted, message[index]))) return handler;
    }
    const forTag = this.#special.byTag.get(message[0] as string);
    if (forTag) message.shift();
    return forTag ?? this.defaultHandler;
  }

  /** Gives a function that removes the watcher. */
  watch(watcher: Watcher): () => void {
    this.#watchers ??= new Set();
    this.#watchers.add(watcher);
    return () => void this.#watchers?.delete(watcher);
  }

  /** Calls each watcher, and forgets them. */
  notify(reason: Reason): void {
    for (const watcher of this.#watchers ?? []) watcher(reason);
    this.#watchers = undefined;
  }

  /** Drops the handlers too, since a callback from `wrap` may hold the port for much longer. */
  die(reason: Reason): void {
    this.state = "dead";
    this.defaultHandler = this.#special = undefined;
    this.notify(reason);
  }

  #tables(): HandlerTables {
    this.#special ??= { byTag: new Map(), byPattern: [] };
    return this.#special;
  }
}

/** Checks the arguments of `receive`, in any of its forms, and gives the change that they ask for. */
export function readHandlers(what: unknown, handler: unknown): (port: Port) => void {
  if (typeof what === "function") return (port) => (port.defaultHandler = what as Callback);
  if (Array.isArray(what)) {
    const pattern = what.map((wanted: unknown) => (wanted === ANY ? ANY : copyOf([wanted])[0]));
    const checked = optionalHandler("a pattern", handler);
    return (port) => port.setForPattern(pattern, checked);
  }
  const byTag = entriesOf(what).map(([tag, given]) => [tag, optionalHandler("a tag", given)] as const);
  return (port) => {
    for (const [tag, checked] of byTag) port.setForTag(tag, checked);
  };
}

function entriesOf(byTag: unknown): [string, unknown][] {
  const prototype: unknown = typeof byTag === "object" && byTag !== null ? Object.getPrototypeOf(byTag) : undefined;
  // In a literal, `__proto__: handler` sets the prototype instead of a key.
  if (typeof prototype === "function") return [...Object.entries(byTag as object), ["__proto__", prototype]];
  if (prototype === null || (prototype && Object.getPrototypeOf(prototype) === null))
    return Object.entries(byTag as object);
  throw invalid("What a port receives with", "a function, a plain object of functions by tag, or a pattern", byTag);
}

function optionalHandler(of: string, handler: unknown): Callback | undefined {
  if (handler !== undefined) checkFunction(`The handler of ${of}`, handler);
  return handler as Callback | undefined;
}
