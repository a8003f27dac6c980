import { type AribaError, HIDDEN, mayBeSecret, printable } from "@ariba/core";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { configError, type SourceFile } from "../../config/config-error.ts";
import { isSection, plainKey } from "../../config/value-schemas.ts";

/** As the parser gives it: one key for its name, and perhaps one for its attributes. */
type XmlNode = Record<string, unknown>;

const [TEXT, CDATA, ATTRIBUTES] = ["#text", "#cdata", ":@"];
/** In front of each name, since the parser refuses or renames those that objects inherit. */
const PREFIX = "$";
const MAX_DEPTH = 100;
/** Of a name in a path. A list lies at most 7 steps down, so longer paths need no test. */
const MAX_STEP = 64;
const isList = (path: string): boolean => path.length < 8 * MAX_STEP && LIST.test(path);
const LIST = /^(\.[^.]*)?\.ariba(\.profiles\..+)?\.(listen_on|advertise|bootstrap\.(direct|srv))$/;
const PROLOG = /^\s*<\?xml[^>]*\?>/;
const UNPARSED = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)/g;
const REFERENCE = /&(?:#x([0-9a-f]{1,6})|#(\d{1,7})|(lt|gt|amp|quot|apos));|&/gi;
const PREDEFINED: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
/** Boost writes each top-level key as a root of its own, which XML forbids, so all get a common one. */
const [OPEN, CLOSE] = ["<file>", "</file>"];

/** Reads XML as Boost's property tree writes it. All values stay text. */
export function parseXml(text: string, file: SourceFile): unknown {
  const blank = (part: string): string => part.replace(/[^\n]/g, " ");
  const body = text.replace(PROLOG, blank);
  const refuse = (line: number, column: number, problem: string): AribaError =>
    configError(file, `At line ${line}, column ${column}, ${problem}`);
  const refuseAt = (offset: number, problem: string): AribaError => {
    const lines = text.slice(0, offset).split("\n");
    return refuse(lines.length, (lines.at(-1) as string).length + 1, problem);
  };

  const markup = body.replace(UNPARSED, blank);
  const definition = markup.indexOf("<!");
  if (definition >= 0)
    throw refuseAt(definition, "there is a DOCTYPE or an entity definition. Remove it, and write the values out.");
  for (const match of markup.matchAll(REFERENCE)) {
    if (characterOf(match) === undefined)
      throw refuseAt(match.index, "an & starts no known reference. Write it as &amp;.");
  }
  const verdict = XMLValidator.validate(OPEN + body + CLOSE);
  if (verdict !== true) {
    const { line, col, msg } = verdict.err;
    throw refuse(
      line,
      Math.max(line === 1 ? col - OPEN.length : col, 1),
      `the XML is not well-formed. ${explain(msg, body)}`,
    );
  }
  const content = contentOf(parse(OPEN + body + CLOSE, file), "", file);
  if (!isSection(content)) return undefined;
  const [only, ...others] = Object.values(content);
  const hasAriba = (value: unknown): boolean =>
    isSection(value) && Object.keys(value).some((key) => plainKey(key) === "ariba");
  // A well-formed file with keys beside `ariba` has a root of any name around them.
  return others.length === 0 && !hasAriba(content) && hasAriba(only) ? only : content;
}

/** The validator's other messages can quote the text at fault, which may be a secret. */
function explain(message: string, xml: string): string {
  const open = /^Expected closing tag '([^']*)'/.exec(message)?.[1];
  const isInSecret = /<secret>[^<]*<(?!\/secret>)/i.test(xml);
  if (open === undefined || isInSecret || mayBeSecret(open))
    return "Check the tag that is there, and write a plain < as &lt;.";
  return open === "file" ? "A closing tag has no opening one." : `Close <${printable(open, 64)}> first.`;
}

function parse(xml: string, file: SourceFile): XmlNode {
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    ignorePiTags: true,
    attributeNamePrefix: PREFIX,
    transformTagName: (name) => (name.startsWith(PREFIX) ? name : PREFIX + name),
    cdataPropName: CDATA,
    parseTagValue: false,
    processEntities: false,
    trimValues: false,
    maxNestedTags: MAX_DEPTH,
  });
  try {
    return (parser.parse(xml) as XmlNode[])[0] as XmlNode;
  } catch {
    // The parser's error can quote the text at fault.
    throw configError(file, `The XML cannot be read. Check its tags, which may nest ${MAX_DEPTH} deep.`);
  }
}

/** A `<` in a secret makes the rest of it look like the name of an element, so the path stops at the secret. */
function printablePathOf(path: string): string {
  const steps = path
    .slice(1)
    .replace(/(\.secret)\..*/s, "$1")
    .split(".");
  return printable(steps.map((step) => (mayBeSecret(step) ? HIDDEN : step)).join("."), 100);
}

const nameOf = (node: XmlNode): string => Object.keys(node).find((key) => key !== ATTRIBUTES) as string;
const childrenOf = (node: XmlNode): XmlNode[] => node[nameOf(node)] as XmlNode[];

function contentOf(element: XmlNode, path: string, file: SourceFile): unknown {
  const members: [string, unknown][] = Object.entries(element[ATTRIBUTES] ?? {})
    .map(([name, value]): [string, unknown] => [name.slice(PREFIX.length), decode(value as string)])
    .filter(([name]) => !/^(xmlns|xsi)(:|$)/.test(name));
  let text = "";
  for (const child of childrenOf(element)) {
    const name = nameOf(child).slice(PREFIX.length);
    if (TEXT in child) text += decode(child[TEXT] as string);
    else if (CDATA in child) text += childrenOf(child)[0]?.[TEXT] ?? "";
    else members.push([name, contentOf(child, `${path}.${plainKey(name).slice(0, MAX_STEP)}`, file)]);
  }
  text = text.replace(/^[ \t\n]+/, "").replace(/(?<![ \t\n])[ \t\n]+$/, "");
  if (members.length === 0) return isList(path) && text !== "" ? [text] : text;
  if (text !== "") {
    throw configError(
      file,
      `${path ? `The element "${printablePathOf(path)}"` : "It"} has text beside its elements. Remove one or the other.`,
    );
  }
  if (isList(path) && ATTRIBUTES in element) return [Object.fromEntries(members)];
  if (isList(path)) return members.map(([, value]) => value);
  const byName = new Map<string, unknown[]>();
  for (const [name, value] of members) (byName.get(name) ?? byName.set(name, []).get(name))?.push(value);
  return Object.fromEntries([...byName].map(([name, values]) => [name, values.length === 1 ? values[0] : values]));
}

function decode(text: string): string {
  return text.replace(REFERENCE, (...match: string[]) => characterOf(match) ?? "&");
}

function characterOf([, hex, decimal, name]: readonly (string | undefined)[]): string | undefined {
  if (name !== undefined) return PREDEFINED[name];
  const code = hex === undefined ? Number(decimal) : Number.parseInt(hex, 16);
  return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
}
