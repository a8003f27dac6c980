import { type AribaError, quoteSetting } from "@ariba/core";
import { configError, kindOf, nearestKey, type SourceFile } from "./config-error.ts";
import { isBlank, isSection, oneSpelling, plainKey } from "./value-schemas.ts";

type Section = Record<string, unknown>;

export interface Profiles {
  /** The section with the chosen profile's keys laid over it, and with no `profile` or `profiles`. */
  readonly chosen: Section;
  readonly chosenName: string | undefined;
  /** Each profile's own keys. */
  readonly all: ReadonlyMap<string, Section>;
}

const MAX_PROFILES = 1000;
const MAX_ANCESTORS = 16;
const MAX_DEPTH = 100;
/** They exclude each other, so a layer that sets either one removes both from the layers below. */
const SECRET_KEYS = ["secret", "secret_file"];

export interface ProfileOptions {
  /** With a file, key paths in messages start at the top of it. */
  readonly file?: SourceFile;
  readonly profile?: string | undefined;
  readonly hostName?: (() => string) | undefined;
}

/** Chooses by the option `profile`, else by the key `profile`, else by this host's name. */
export function resolveProfiles(section: Section, { file, profile, hostName }: ProfileOptions): Profiles {
  const refuse = (problem: string): AribaError => configError(file, `${problem}.`);
  const [table, rest] = take(section, "profiles");
  const [named, base] = take(rest, "profile");
  if (table !== undefined && !isSection(table))
    throw refuse(`profiles must be an object by name, but is ${kindOf(table)}`);
  const entries = Object.entries(table ?? {});
  if (entries.length > MAX_PROFILES) throw refuse(`There are more than ${MAX_PROFILES} profiles. Remove some`);
  const all = new Map<string, Section>();
  const parents = new Map<string, unknown>();
  for (const [name, given] of entries) {
    if (!isSection(given) && !isBlank(given))
      throw refuse(`The profile ${quoteSetting(name)} must be an object, but is ${kindOf(given)}`);
    if (all.has(oneSpelling(name))) throw refuse(`The profile ${quoteSetting(name)} comes a second time. Keep one`);
    const [parent, own] = take(isSection(given) ? given : {}, "parent");
    all.set(oneSpelling(name), own);
    parents.set(oneSpelling(name), parent);
  }

  /** From the oldest ancestor down to the profile itself. */
  const ancestryOf = (start: unknown): string[] => {
    const line = new Set<string>();
    for (let next = start; next !== undefined; next = parents.get(next as string)) {
      if (typeof next !== "string")
        throw refuse(`The name of a profile or a parent must be text, but is ${kindOf(next)}`);
      next = all.has(next) ? next : oneSpelling(next.trim());
      const name = next as string;
      if (!all.has(name)) throw refuse(`There is no profile ${quoteSetting(name)}${suggestion(name, [...all.keys()])}`);
      if (line.has(name))
        throw refuse(`The profile ${quoteSetting(name)} is its own ancestor: the parents form a cycle. Break it`);
      if (line.add(name).size > MAX_ANCESTORS + 1) throw refuse(`A profile has more than ${MAX_ANCESTORS} ancestors`);
    }
    return [...line].reverse();
  };
  for (const name of all.keys()) ancestryOf(name);
  const line = ancestryOf(
    profile ?? named ?? (all.size > 0 && hostName ? profileOfHost([...all.keys()], hostName()) : undefined),
  );
  return {
    chosen: line.reduce((lower, name) => override(lower, all.get(name) as Section), base),
    chosenName: line.at(-1),
    all,
  };
}

/** Lays `upper` over `lower`. Objects are merged and lists replaced, and `null` takes a key away. */
export function override(lower: Section, upper: Section): Section {
  const setsSecret = Object.entries(upper).some(([key, value]) => value && SECRET_KEYS.includes(plainKey(key)));
  return merge(setsSecret ? SECRET_KEYS.reduce((rest, key) => take(rest, key)[1], lower) : lower, upper);
}

function merge(lower: Section, upper: Section, depth = 0): Section {
  if (depth > MAX_DEPTH) {
    throw configError(undefined, `A profile or an override holds a cycle, or nests more than ${MAX_DEPTH} deep.`);
  }
  const spellings = new Map(Object.keys(lower).map((key) => [plainKey(key), key]));
  const merged = new Map(Object.entries(lower));
  for (const [key, value] of Object.entries(upper)) {
    if (value === undefined) continue;
    const lowerKey = merged.has(key) ? key : (spellings.get(plainKey(key)) ?? key);
    const before = merged.get(lowerKey);
    merged.delete(lowerKey);
    // A second spelling in `upper` stays beside the first, for the schema to refuse.
    spellings.delete(plainKey(key));
    if (value !== null)
      merged.set(key, isSection(value) ? merge(isSection(before) ? before : {}, value, depth + 1) : value);
  }
  return Object.fromEntries(merged);
}

/** Gives the value of a key, undefined if it is blank, and the section without it. */
function take(section: Section, key: string): [unknown, Section] {
  const entries = Object.entries(section);
  const found = entries.find(([given]) => plainKey(given) === key);
  if (!found) return [undefined, section];
  return [
    isBlank(found[1]) ? undefined : (found[1] ?? undefined),
    Object.fromEntries(entries.filter((entry) => entry !== found)),
  ];
}

/** The whole host name goes before the part up to its first dot. */
function profileOfHost(names: readonly string[], hostName: string): string | undefined {
  const host = hostName.toLowerCase();
  return [host, host.split(".")[0]].flatMap((form) => names.filter((name) => name.toLowerCase() === form))[0];
}

function suggestion(name: string, names: readonly string[]): string {
  return names.length === 0 ? ", nor any other" : `. The nearest one is ${quoteSetting(nearestKey(name, names))}`;
}
