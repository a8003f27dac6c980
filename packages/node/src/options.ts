import { type AribaError, invalidArgument, type Logger, quoteSetting } from "@ariba/core";
import type { BootstrapModuleFactory, OverlayFactory } from "@ariba/overlay";
import type { UnderlayFactory } from "@ariba/transport";
import { isSection } from "./config/value-schemas.ts";

export interface NodeOptions {
  /** A pino logger. By default warnings go to stderr, and `ARIBA_LOG` sets another level. */
  logger?: Logger;
  /** Plug-in overlays, by the name that the config key `overlay` gives. */
  overlays?: Readonly<Record<string, OverlayFactory>>;
  /** Plug-in underlays, by the name that an endpoint's `category` gives. */
  underlays?: Readonly<Record<string, UnderlayFactory>>;
  /** Plug-in bootstrap modules, by name. All of them run. */
  bootstrapModules?: Readonly<Record<string, BootstrapModuleFactory>>;
}

export interface ConnectOptions {
  /** Gives up on connecting, with `ABORTED`. It has no effect once the node has joined. */
  signal?: AbortSignal;
}

export interface LinkOptions {
  /** With `false`, messages may be lost or reordered, but are never repeated and never wait for one another. */
  reliable?: boolean;
}

export interface BroadcastOptions {
  /** The default is `"neighbors"`, which the overlay chooses. On OneHop they are all other members. */
  scope?: "neighbors" | "spovnet";
}

type Rule = readonly [expected: string, test: (value: unknown) => boolean];

const PLUGINS: Rule = [
  "an object of factories by name",
  (value) => Object.getPrototypeOf(value ?? 0) === Object.prototype,
];

const RULES = {
  overlays: PLUGINS,
  underlays: PLUGINS,
  bootstrapModules: PLUGINS,
  logger: ["a pino logger", (value) => typeof value === "object"],
  profile: ["the name of a profile", (value) => typeof value === "string"],
  overrides: ["an object of config keys", isSection],
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
  ttlSeconds: ["a number", (value) => typeof value === "number"],
  replace: ["true or false", (value) => typeof value === "boolean"],
  reliable: ["true or false", (value) => typeof value === "boolean"],
  scope: ['"neighbors" or "spovnet"', (value) => value === "neighbors" || value === "spovnet"],
} as const satisfies Record<string, Rule>;

/** Refuses options that `call` does not have, so that a misspelt one is not ignored in silence. */
export function checkOptions(call: string, options: unknown, known: readonly (keyof typeof RULES)[]): void {
  const refuse = (why: string): AribaError => invalidArgument(`${call} ${why}.`);
  if (typeof options !== "object" || options === null)
    throw refuse(`takes an object of options, not ${quoteSetting(options)}`);
  for (const [key, value] of Object.entries(options)) {
    const name = known.find((option) => option === key);
    if (!name) throw refuse(`has no option ${quoteSetting(key)}, only ${known.join(", ")}`);
    const [expected, test] = RULES[name];
    if (value !== undefined && !test(value)) throw refuse(`takes ${expected} as ${name}, not ${quoteSetting(value)}`);
  }
}
