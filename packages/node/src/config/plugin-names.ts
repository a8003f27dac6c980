import { quoteSetting } from "@ariba/core";
import * as z from "zod";
import { kindOf } from "./config-error.ts";
import { isBlank, isSection, plainKey } from "./value-schemas.ts";

/** The plug-ins that a config may name. */
export interface PluginNames {
  readonly overlays: readonly string[];
  readonly underlays: readonly string[];
  readonly bootstrapModules: readonly string[];
}

const MAX_SHOWN = 32;

export const NO_PLUGINS: PluginNames = { overlays: [], underlays: [], bootstrapModules: [] };
export const PLUGIN_CURE = 'A plug-in must be given to new Node, and in a file needs an entry under "plugins"';

/** A file is read before there is a node, so whatever has an entry under `plugins` may be a plug-in of any kind. */
export function namesDeclaredIn(section: unknown): PluginNames {
  const plugins = Object.entries(isSection(section) ? section : {}).find(([key]) => plainKey(key) === "plugins")?.[1];
  const names = isSection(plugins) ? Object.keys(plugins) : [];
  return { overlays: names, underlays: names, bootstrapModules: names };
}

/** The `plugins` section. The entries are the plug-ins' own business. */
export function pluginOptions({
  overlays,
  underlays,
  bootstrapModules,
}: PluginNames): z.ZodType<Record<string, unknown>> {
  const known = [...new Set([...overlays, ...underlays, ...bootstrapModules])];
  const spellings = new Set(known.map((name) => name.toLowerCase()));
  return z.unknown().transform((value, context) => {
    if (isBlank(value)) return {};
    if (!isSection(value)) {
      context.addIssue(`must be an object with options by plug-in name, but is ${kindOf(value)}`);
      return z.NEVER;
    }
    const unknown = Object.keys(value).find((key) => !spellings.has(key.toLowerCase()));
    const given = known.length === 0 ? "none" : known.slice(0, MAX_SHOWN).map(quoteSetting).join(", ");
    if (unknown !== undefined)
      context.addIssue(`names ${quoteSetting(unknown)}, but the plug-ins given to new Node are ${given}`);
    return { ...value };
  });
}
