// The endpoint sets of Ariba 0.8 and before: `ip{a|b};tcp{1|2}`, `ip{a},tcp(ip,{1})`, and hints `spovnet{set;module}`.
import { quoteSetting, TCP_CATEGORY, UDP_CATEGORY } from "@ariba/core";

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

export const emptySet = (): EndpointSet => ({ addresses: [], ports: [], modules: [], skipped: [] });

/** Throws an Error whose message reads on from "At line 3, ". */
export function readEndpointSet(text: string, mayHaveModules: boolean): EndpointSet {
  const set = emptySet();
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
    else
      throw new Error(
        `${quoteSetting(item)} is none of ip{...}, tcp{...}, udp{...}${mayHaveModules ? ", broadcast, mdns" : ""}`,
      );
  }
  return set;
}

export function readHints(text: string): { spovnet: string; set: EndpointSet }[] {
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
export function endpointsOf({ addresses, ports }: EndpointSet): object[] {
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
