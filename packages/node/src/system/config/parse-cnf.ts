// The `key = value` files of Ariba 0.8 and before: split into lines, read the old keys, and lay the others over them.
import { type AribaError, messageOf, quote, quoteSetting, TCP_CATEGORY, UDP_CATEGORY } from "@ariba/core";
import { configError, nearestKey, type SourceFile } from "../../config/config-error.ts";
import { isSection, oneSpelling, plainKey } from "../../config/value-schemas.ts";
import { leafKeys } from "./json-schema.ts";

interface Line {
  readonly key: string;
  readonly value: string;
  readonly number: number;
  /** Where the value starts. */
  readonly column: number;
}

/** The `ariba` section that the old keys make. */
interface OldSection {
  readonly bootstrap: { readonly direct: readonly object[] };
}

/** The keys of Ariba 0.8. Any node founds the spovnet if it has to, so `node.initiator` changes nothing. */
const OLD_KEYS = [
  "node.name",
  "node.initiator",
  "ariba.endpoints",
  "ariba.ip.addr",
  "ariba.tcp.port",
  "ariba.udp.port",
  "ariba.bootstrap.hints",
];
/** Today's keys, each with the older ones that say the same. */
const SYNONYMS = [
  ["ariba.node_name", "node.name"],
  ["ariba.listen_on", "ariba.endpoints", "ariba.ip.addr", "ariba.tcp.port", "ariba.udp.port"],
] as const;
/** An empty value means no value, but for these that would leave the spovnet open. */
const CREDENTIAL = /^ariba\.(secret|certificates)/;
const NO = /^(false|f|no|n|0|none)$/i;
const YES = /^(true|t|yes|y|1)$/i;
/** Today's keys with their types. They are kept, since working them out takes longer than reading a file. */
let leaves: ReadonlyMap<string, string> | undefined;

/** Today's keys can stand beside the old ones, as in `ariba.overlay`. */
export function parseCnf(text: string, file: SourceFile, warn: (message: string) => void): unknown {
  const lines = readLines(text, file);
  if (lines.size === 0) return undefined;
  for (const [key, ...older] of SYNONYMS) {
    const [line, synonym] = [lines.get(key), older.find((name) => lines.get(name)?.value)];
    if (line && synonym) throw refusal(file, line, `${key} and ${synonym} say the same. Keep one`);
  }
  leaves ??= leafKeys();
  const content = Object.create(null) as Record<string, unknown>;
  content.ariba = readOldKeys(lines, file, warn);
  for (const line of lines.values()) {
    const { key, value } = line;
    const leaf = leaves.get(key.replace(/^ariba\./, "")) ?? (key.startsWith("ariba.plugins.") ? "string" : undefined);
    if (OLD_KEYS.includes(key)) continue;
    if (!isOurs(key)) {
      set(content, line, value, file);
    } else if (!leaf || !key.startsWith("ariba.")) {
      const nearest = nearestKey(key, [...OLD_KEYS, ...[...leaves.keys()].map((name) => `ariba.${name}`)]);
      throw refusal(file, line, `the key ${quoteSetting(key)} is unknown (the nearest valid one is ${quote(nearest)})`);
    } else if (leaf === "array") {
      const hints = key === "ariba.bootstrap.direct" ? (content.ariba as OldSection).bootstrap.direct : [];
      set(content, line, [...hints, ...value.split(/[\s,;]+/).filter(Boolean)], file);
    } else if (value !== "" || CREDENTIAL.test(key)) {
      set(content, line, leaf === "boolean" && (NO.test(value) || YES.test(value)) ? YES.test(value) : value, file);
    }
  }
  return JSON.parse(JSON.stringify(content));
}

const isOurs = (key: string): boolean => /^(ariba|node)(\.|$)/i.test(key);

const refusal = (file: SourceFile, { number }: Pick<Line, "number">, problem: string, column = 1): AribaError =>
  configError(file, `At line ${number}, column ${column}, ${problem}.`);

/** The last of two equal keys wins. */
function readLines(text: string, file: SourceFile): Map<string, Line> {
  const lines = new Map<string, Line>();
  for (const [index, whole] of text.split("\n").entries()) {
    const [content = ""] = whole.split("#");
    if (content.trim() === "") continue;
    const sign = content.indexOf("=");
    const place = { number: index + 1, column: sign + 2 };
    const typed = content.slice(0, Math.max(sign, 0)).trim();
    if (!/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_. -]*$/u.test(typed) || /^(ariba|node)\.\S*\s/i.test(typed))
      throw refusal(file, place, 'there is no "key = value". Start a comment with #');
    const key = isOurs(typed) && !/^ariba\.plugins\./i.test(typed) ? plainKey(typed) : typed;
    if (key === "ariba.secret" && whole !== content && content === content.trimEnd()) {
      throw refusal(file, place, "a # would cut the secret short. Put the secret in a secret_file", place.column);
    }
    const value = content.slice(sign + 1).trim();
    if (isOurs(key) && /^(["']).*\1$/.test(value))
      throw refusal(file, place, "quotes would be part of the value. Remove them", place.column);
    lines.set(key, { key, value, ...place });
  }
  return lines;
}

function readOldKeys(lines: ReadonlyMap<string, Line>, file: SourceFile, warn: (message: string) => void): object {
  const textOf = (key: string): string | undefined => lines.get(key)?.value || undefined;
  const read = <Result>(key: string, reader: (text: string) => Result): Result => {
    try {
      return reader(textOf(key) ?? "");
    } catch (error) {
      const line = lines.get(key) as Line;
      throw refusal(file, line, messageOf(error), line.column);
    }
  };

  const own = emptySet();
  const listenOn = read("ariba.endpoints", (text) => {
    const valuesOf = (key: string): string[] => [textOf(key) ?? []].flat();
    own.addresses.push(...valuesOf("ariba.ip.addr"));
    for (const [type, category] of CATEGORIES) {
      own.ports.push(...valuesOf(`ariba.${type}.port`).map((port) => ({ category, port })));
    }
    readEndpointSet(text, false, own);
    if (own.addresses.length + own.ports.length === 0) return undefined;
    if (own.addresses.length === 0) own.addresses.push("::");
    if (own.ports.length === 0)
      own.ports.push(...[...CATEGORIES.values()].map((category) => ({ category, port: "0" })));
    return endpointsOf(own);
  });

  const { spovnet, sets, direct } = read("ariba.bootstrap.hints", (text) => {
    const hints = readHints(text);
    const names = new Set(hints.map((hint) => oneSpelling(hint.spovnet)));
    const chosen = oneSpelling(textOf("ariba.spovnet_name") ?? "") || undefined;
    if (chosen === undefined && names.size > 1)
      throw new Error("the hints are for several spovnets. Choose one with ariba.spovnet_name");
    if (chosen !== undefined && names.size > 0 && !names.has(chosen))
      throw new Error(`no hint is for the spovnet ${quoteSetting(chosen)}`);
    const sets = hints.filter((hint) => !chosen || oneSpelling(hint.spovnet) === chosen).map(({ set }) => set);
    return { spovnet: hints[0]?.spovnet, sets, direct: sets.flatMap(endpointsOf) };
  });

  const skipped = new Set([own, ...sets].flatMap((set) => set.skipped));
  if (skipped.size > 0)
    warn(`Bluetooth is not supported, so ${[...skipped].join(" and ")} in the config file is skipped`);
  const modules = Object.fromEntries(sets.flatMap((set) => set.modules.map((name) => [name, true])));
  const bootstrap = Object.assign(Object.create(null), { direct }, modules);
  return Object.assign(Object.create(null), {
    spovnet_name: spovnet,
    node_name: textOf("node.name"),
    listen_on: listenOn,
    bootstrap,
  });
}

/** Dots nest, as in Boost's property tree. The objects have no prototype, so any key is just a key. */
function set(root: Record<string, unknown>, line: Line, value: unknown, file: SourceFile): void {
  const steps = line.key.split(".");
  const last = steps.pop() as string;
  const clash = (): AribaError =>
    refusal(file, line, `${quoteSetting(line.key)} nests too deep, or makes a key both a value and a group of keys`);
  if (steps.length > 100) throw clash();
  let section = root;
  for (const step of steps) {
    section[step] ??= Object.create(null);
    if (!isSection(section[step])) throw clash();
    section = section[step];
  }
  if (isSection(section[last])) throw clash();
  section[last] = value;
}

// The endpoint sets of Ariba 0.8 and before: `ip{a|b};tcp{1|2}`, `ip{a},tcp(ip,{1})`, and hints `spovnet{set;module}`.

interface EndpointSet {
  readonly addresses: string[];
  readonly ports: { readonly category: string; readonly port: string }[];
  readonly modules: string[];
  /** The items that mean Bluetooth. */
  readonly skipped: string[];
}

const CATEGORIES = new Map([
  ["tcp", TCP_CATEGORY],
  ["udp", UDP_CATEGORY],
]);
const MODULES = ["broadcast", "mdns"];
const BLUETOOTH = ["rfcomm", "bluetooth", "sdp"];
const ITEM = /^(\w+)\s*(?:\{([^{}]*)\}|\(\s*\w+\s*,\s*\{([^{}]*)\}\s*\))?$/;

const emptySet = (): EndpointSet => ({ addresses: [], ports: [], modules: [], skipped: [] });

/** Adds the items in `text` to `set`. Throws an Error whose message reads on from "At line 3, ". */
function readEndpointSet(text: string, mayHaveModules: boolean, set = emptySet()): EndpointSet {
  const valid = `ip{...}, tcp{...}, udp{...}${mayHaveModules ? ", broadcast, mdns" : ""}`;
  for (const item of splitOutsideBrackets(text)) {
    const [, spelling = "", braced, older] = ITEM.exec(item) ?? [];
    const type = spelling.toLowerCase();
    const list = braced ?? older;
    const values = (list ?? "").split("|").flatMap((value) => value.trim() || []);
    const category = CATEGORIES.get(type);
    if (BLUETOOTH.includes(type)) set.skipped.push(type);
    else if (type === "ip" && list !== undefined) set.addresses.push(...values);
    else if (category && list !== undefined) set.ports.push(...values.map((port) => ({ category, port })));
    else if (mayHaveModules && MODULES.includes(type) && list === undefined) set.modules.push(type);
    else throw new Error(`${quoteSetting(item)} is none of ${valid}`);
  }
  return set;
}

function readHints(text: string): { spovnet: string; set: EndpointSet }[] {
  return splitOutsideBrackets(text).map((hint) => {
    const open = hint.indexOf("{");
    if (open < 1 || !hint.endsWith("}"))
      throw new Error(`${quoteSetting(hint)} is no hint such as demo{ip{10.0.0.1};tcp{5002}}`);
    const set = readEndpointSet(hint.slice(open + 1, -1), true);
    if (set.addresses.length > 0 !== set.ports.length > 0 && set.skipped.length === 0) {
      throw new Error(`the hint ${quoteSetting(hint)} needs both an address and a port`);
    }
    return { spovnet: hint.slice(0, open).trim(), set };
  });
}

/** Each address with each port. */
function endpointsOf({ addresses, ports }: EndpointSet): object[] {
  if (addresses.length * ports.length > 64) throw new Error("the addresses and ports make more than 64 endpoints");
  return addresses.flatMap((addr) => ports.map(({ category, port }) => ({ category, addr, port })));
}

/** At `;` and `,`, and after each outermost closing bracket. */
function splitOutsideBrackets(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const character of text) {
    if ("{(".includes(character)) depth++;
    const isSeparator = depth === 0 && ";,".includes(character);
    if (!isSeparator) parts[parts.length - 1] += character;
    if (isSeparator || ("})".includes(character) && --depth === 0)) parts.push("");
    if (depth < 0) break;
  }
  if (depth !== 0) throw new Error("the brackets do not pair up");
  return parts.flatMap((part) => part.trim() || []);
}
