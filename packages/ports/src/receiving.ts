import { checkFunction, invalid } from "./arguments.ts";
import { ANY, type Handlers } from "./local/handlers.ts";
import type { Callback } from "./protocol.ts";
import { copyOf } from "./wire/records.ts";

/** Checks the arguments of `receive`, in any of its forms, and gives the change that they ask for. */
export function readHandlers(what: unknown, handler: unknown): (handlers: Handlers) => void {
  if (typeof what === "function") return (handlers) => handlers.setDefault(what as Callback);
  if (Array.isArray(what)) {
    const pattern = what.map((wanted: unknown) => (wanted === ANY ? ANY : copyOf([wanted])[0]));
    const checked = optionalHandler("a pattern", handler);
    return (handlers) => handlers.setForPattern(pattern, checked);
  }
  const byTag = entriesOf(what).map(([tag, given]) => [tag, optionalHandler("a tag", given)] as const);
  return (handlers) => {
    for (const [tag, checked] of byTag) handlers.setForTag(tag, checked);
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
