// The shapes that config keys are made of. Each message reads on from the key's path, as in "limits must be ...".

import { holdsKey, MAX_NAME_BYTES, MIN_SECRET_BYTES, mayBeSecret, quote, quoteSetting, utf8Length } from "@ariba/core";
import * as z from "zod/mini";
import { kindOf, nearestKey } from "./config-error.ts";

export type Schema<Value> = z.ZodMiniType<Value>;

const MAX_SHOWN_KEYS = 3;
const CONTROL_CHARACTER = /\p{Cc}/u;
const KEY_FOR_PATH =
  "holds a key or a certificate in place of a path. Save that text in a file, and give the path of the file";
const LONE_SURROGATE = /\p{Cs}/u;
export const PLUGIN_CURE = 'A plug-in must be given to new Node, and in a file needs an entry under "plugins"';

export function isSection(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Boost's property tree writes an empty list or section as `""`. */
export const isBlank = (value: unknown): boolean => typeof value === "string" && value.trim() === "";

/** Letter case and stray spaces leave no doubt which key is meant. */
export const plainKey = (key: string): string => key.trim().toLowerCase();

/** NFC is slow on a long run of combining marks, and no valid name is long. */
export const oneSpelling = (name: string): string => (name.length > 4 * MAX_NAME_BYTES ? name : name.normalize("NFC"));

/** Reports what is wrong with a value, or with its member `key`. What is returned after that counts for nothing. */
type Refuse = (message: string, key?: string) => never;
type Conversion<From, To> = (value: From, refuse: Refuse) => To;

function conversion<From, To>(convert: Conversion<From, To>) {
  return z.transform<From, To>((input, { issues }) =>
    convert(input, (message, key) => {
      issues.push({ code: "custom", input, message, path: key === undefined ? [] : [key] });
      return z.NEVER;
    }),
  );
}

/** Converts a value before `schema` checks it. */
export const prepared = <Value>(convert: Conversion<unknown, unknown>, schema: Schema<Value>): Schema<Value> =>
  z.pipe(conversion(convert), schema);

/** Converts a value that has passed `schema`. */
export const converted = <From, To>(schema: Schema<From>, convert: Conversion<From, To>): Schema<To> =>
  z.pipe(schema, conversion(convert));

/** The description is for the JSON Schema, from which editors show it. */
export const described = <Kind extends Schema<unknown>>(schema: Kind, description: string | undefined): Kind =>
  description === undefined ? schema : schema.check(z.describe(description));

export const optional = <Value>(schema: Schema<Value>, description?: string) =>
  described(z.optional(schema), description);

/** A default that is a list or a section is parsed like input: that fills it in, and no two configs share it. */
export function withDefault<Value>(
  schema: Schema<Value>,
  value: object | NoInfer<Value>,
  description?: string,
): Schema<Value> {
  const filled = typeof value === "object" ? z.prefault(schema, value as object) : z._default(schema, value as never);
  return described(filled, description);
}

/** An object with no keys but those of `shape`. */
export function section<Shape extends z.core.$ZodLooseShape>(shape: Shape) {
  const validKeys = Object.keys(shape);
  const error: z.core.$ZodErrorMap = (issue) =>
    issue.code === "unrecognized_keys"
      ? describeUnknownKeys(issue.keys, validKeys)
      : `must be an object with keys from ${validKeys.join(", ")}, but is ${kindOf(issue.input)}`;
  return prepared(
    (value, refuse) => {
      if (isBlank(value)) return {};
      if (!isSection(value)) return value;
      const members = new Map<string, unknown>();
      for (const [typed, member] of Object.entries(value)) {
        if (member === undefined) continue;
        const key = validKeys.includes(plainKey(typed)) ? plainKey(typed) : typed;
        if (members.has(key)) refuse(`has the key ${quoteSetting(key)} in two spellings. Keep one`);
        members.set(key, member);
      }
      return Object.fromEntries(members);
    },
    z.strictObject(shape, { error }),
  );
}

function describeUnknownKeys(keys: readonly string[], validKeys: readonly string[]): string {
  const shown = keys
    .slice(0, MAX_SHOWN_KEYS)
    .map((key) => `${quoteSetting(key)} (the nearest valid one is ${quote(nearestKey(key, validKeys))})`);
  if (keys.length === 1) return `has the unknown key ${shown[0]}. Correct or remove it`;
  const rest = keys.length > shown.length ? ` and ${keys.length - shown.length} more` : "";
  return `has the unknown keys ${shown.join(", ")}${rest}. Correct or remove them`;
}

/** The length is checked before the entries, so that a huge list costs one message. */
export function list<Entry>(entry: Schema<Entry>, maxLength: number) {
  const entries = z.array(entry, { error: ({ input }) => `must be a list in [ ], but is ${quoteSetting(input)}` });
  return prepared(
    (value, refuse) => {
      if (Array.isArray(value) && value.length > maxLength) refuse(`has more than ${maxLength} entries. Remove some`);
      return isBlank(value) ? [] : value;
    },
    entries.check(z.meta({ maxItems: maxLength })),
  );
}

/** Also takes decimal digits in a string, as Boost's property tree writes a number. */
export function wholeNumber(min: number, max: number) {
  const expected = `a whole number from ${min} to ${max}`;
  const error: z.core.$ZodErrorMap = ({ input }) =>
    input === undefined ? `is missing. Set it to ${expected}` : `must be ${expected}, but is ${quoteSetting(input)}`;
  return prepared(
    (value) => (typeof value === "string" && /^\d+$/.test(value.trim()) ? Number(value) : value),
    z.number({ error }).check(
      z.refine((value) => Number.isInteger(value) && value >= min && value <= max, { error, abort: true }),
      z.meta({ type: "integer", minimum: min, maximum: max }),
    ),
  );
}

/** Also takes the two words in a string, as Boost's property tree writes them. */
export const yesOrNo = prepared(
  (value) => (typeof value === "string" && /^(true|false)$/i.test(value.trim()) ? /true/i.test(value) : value),
  z.boolean({ error: ({ input }) => `must be true or false, but is ${quoteSetting(input)}` }),
);

/** Takes nothing but a string: a number that became text could have lost digits on the way. */
export function text(expected: string) {
  return z.string({
    error: ({ input }) =>
      input === undefined
        ? `is missing. Set it to ${expected}`
        : `must be ${expected}, as text in quotes, but is ${kindOf(input)}`,
  });
}

/** Text that `findFault` has nothing to say about. */
export function checkedText(expected: string, findFault: (value: string) => string | undefined) {
  return text(expected).check(
    z.refine((value) => findFault(value) === undefined, {
      error: ({ input }) => findFault(input as string),
      abort: true,
    }),
  );
}

/** One of `choices`, in any letter case. The result is spelled as in `choices`. */
export function oneOf(choices: readonly string[], cure?: string) {
  const expected = choices.map(quoteSetting).join(" or ");
  return converted(
    text(expected).check(z.meta({ examples: [...choices] })),
    (value, refuse) =>
      choices.find((known) => known.toLowerCase() === value.trim().toLowerCase()) ??
      refuse(`must be ${expected}, but is ${quoteSetting(value)}${cure ? `. ${cure}` : ""}`),
  );
}

/** The text with its control character, or that character alone. */
const showControl = (value: string): string => quote(mayBeSecret(value) ? CONTROL_CHARACTER.exec(value)?.[0] : value);

/** A name is hashed into an id, so it is taken exactly as it stands or not at all. */
export function findNameFault(value: string): string | undefined {
  if (value.trim() === "") return `is empty. Give a name of 1 to ${MAX_NAME_BYTES} bytes`;
  if (holdsKey(value)) return "holds a key or a certificate. Give a name, which every member may see";
  const bytes = utf8Length(value);
  if (bytes > MAX_NAME_BYTES) return `is ${bytes} bytes long in UTF-8. Shorten it to ${MAX_NAME_BYTES} or fewer`;
  if (LONE_SURROGATE.test(value)) return "holds half of a surrogate pair, which is no character. Remove it";
  if (CONTROL_CHARACTER.test(value)) return `holds a control character: ${showControl(value)}. Remove it`;
  if (value !== value.trim()) return `starts or ends with white space: ${quoteSetting(value)}. Remove it`;
  return undefined;
}

export const name = checkedText("a name", findNameFault);

export const filePath = checkedText("the path of a file", (value) => {
  if (value.trim() === "") return "is empty. Give the path of a file, or remove the key";
  if (holdsKey(value)) return KEY_FOR_PATH;
  if (CONTROL_CHARACTER.test(value))
    return `holds a control character: ${showControl(value)}. Write each \\ as \\\\ or as /`;
  return undefined;
});

/** Why a secret will not do, in words that give nothing of it away. */
export function findSecretFault(secret: string): string | undefined {
  const cure = `Use ${MIN_SECRET_BYTES} or more bytes of random text, such as "ariba secret" makes`;
  if (utf8Length(secret) < MIN_SECRET_BYTES) return `is too short. ${cure}`;
  // All lone surrogates encode to the same bytes, so different secrets would match.
  if (LONE_SURROGATE.test(secret)) return `holds half of a surrogate pair, which is no character. ${cure}`;
  return undefined;
}
