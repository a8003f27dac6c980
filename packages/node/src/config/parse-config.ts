import type { z } from "zod";
import type { Config } from "./config.ts";
import { configError, kindOf, type SourceFile } from "./config-error.ts";
import { configSchema } from "./config-schema.ts";
import { NO_PLUGINS, type PluginNames } from "./plugin-names.ts";
import { isSection } from "./value-schemas.ts";

const MAX_SHOWN_PROBLEMS = 5;

/** Checks an `ariba` section and fills in its defaults. Reads no file. Throws `INVALID_CONFIG`. */
export function parseConfig(input: unknown, names: PluginNames = NO_PLUGINS): Config {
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
  return parseSection(input, undefined, names);
}

/** For the section of a file, key paths in messages start at the top of that file. */
export function parseSection(section: unknown, file: SourceFile | undefined, names: PluginNames): Config {
  const result = configSchema(names).safeParse(section);
  if (result.success) return result.data;

  // A misspelt key is often why another one is missing, so it comes first.
  const isUnknownKey = (issue: z.core.$ZodIssue): number => Number(issue.code === "unrecognized_keys");
  const issues = result.error.issues.toSorted((a, b) => isUnknownKey(b) - isUnknownKey(a));
  const problems = issues
    .slice(0, MAX_SHOWN_PROBLEMS)
    .map(({ path, message }) => `${keyPath(file ? ["ariba", ...path] : path)} ${message}.`);
  if (issues.length > problems.length) problems.push(`Problems not shown: ${issues.length - problems.length}.`);
  throw configError(file, problems.join(" "));
}

function keyPath(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return steps.join("").slice(1) || "It";
}
