// From what the user wrote to a `Config`: apply the profile and the overrides, check against the schema, word the errors.

import { HIDDEN, mayBeSecret, printable, quoteSetting } from "@ariba/core";
import type * as z from "zod/mini";
import type { Config, ConfigInput } from "./config.ts";
import { configError, kindOf } from "./config-error.ts";
import { configSchema, NO_PLUGINS, namesDeclaredIn, type PluginNames } from "./config-schema.ts";
import { override, type ProfileOptions, resolveProfiles } from "./profiles.ts";
import { isBlank, isSection } from "./value-schemas.ts";

const MAX_SHOWN_PROBLEMS = 5;

/** Checks an `ariba` section and fills in its defaults. Reads no file. Throws `INVALID_CONFIG`. */
export function parseConfig(input: unknown, names: PluginNames = NO_PLUGINS, hostName?: () => string): Config {
  if (input instanceof Promise) {
    throw configError(undefined, "It is a promise. Pass (await loadConfig(path)).ariba.");
  }
  if (!isSection(input)) {
    const cure = 'Pass an object such as { spovnet_name: "demo" }; loadConfig reads one from a file.';
    throw configError(undefined, `It is ${kindOf(input)}. ${cure}`);
  }
  if (input.ariba !== undefined) {
    throw configError(undefined, 'It is a whole config file. Pass its "ariba" section, as in connect(file.ariba).');
  }
  return parseSection(input, { names, hostName });
}

interface SectionOptions extends ProfileOptions {
  /** By default, those that have an entry under `plugins`. */
  readonly names?: PluginNames;
  readonly overrides?: Partial<ConfigInput> | undefined;
  onProfile?(name: string): void;
}

const isUnknownKey = (issue: z.core.$ZodIssue): boolean => issue.code === "unrecognized_keys";

export function parseSection(section: unknown, options: SectionOptions): Config {
  const { file, names, overrides = {}, onProfile } = options;
  const top = file ? ["ariba"] : [];
  const profiles =
    isSection(section) || isBlank(section) ? resolveProfiles(isSection(section) ? section : {}, options) : undefined;
  if (profiles?.chosenName !== undefined) onProfile?.(profiles.chosenName);
  const input = profiles ? override(profiles.chosen, overrides) : section;
  const schema = configSchema(names ?? namesDeclaredIn(input));
  // A profile may be incomplete, but a misspelt key should not wait for the host that uses it.
  for (const [name, own] of profiles?.all ?? []) {
    const unknown = schema.safeParse(own).error?.issues.filter(isUnknownKey) ?? [];
    const step = mayBeSecret(name) ? HIDDEN : printable(name);
    if (unknown.length > 0) throw configError(file, describe(unknown, [...top, "profiles", step]));
  }
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const chosen = profiles?.chosenName === undefined ? "" : `With the profile ${quoteSetting(profiles.chosenName)}: `;
  throw configError(file, chosen + describe(result.error.issues, top));
}

/** A misspelt key is often why another one is missing, so it comes first. */
function describe(issues: readonly z.core.$ZodIssue[], top: readonly string[]): string {
  const problems = issues
    .toSorted((a, b) => Number(isUnknownKey(b)) - Number(isUnknownKey(a)))
    .slice(0, MAX_SHOWN_PROBLEMS)
    .map(({ path, message }) => `${keyPath([...top, ...path])} ${message}.`);
  if (issues.length > problems.length) problems.push(`Problems not shown: ${issues.length - problems.length}.`);
  return problems.join(" ");
}

function keyPath(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return steps.join("").slice(1) || "It";
}
