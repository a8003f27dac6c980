import {
  type Endpoint,
  isEndpointPath,
  isHost,
  isIP,
  isIPv6,
  isWildcardAddress,
  messageOf,
  PATH_RULE,
  parseEndpoint,
  parsePathEndpoint,
  quoteSetting,
  TCP_CATEGORY,
  UDP_CATEGORY,
} from "@ariba/core";
import * as z from "zod/mini";
import {
  checkedText,
  converted,
  isSection,
  oneOf,
  optional,
  PLUGIN_CURE,
  plainKey,
  prepared,
  type Schema,
  section,
  text,
  wholeNumber,
  withDefault,
} from "./value-schemas.ts";

const CATEGORIES: readonly string[] = [TCP_CATEGORY, UDP_CATEGORY];
const MAX_PORT = 65535;
const ADDRESS = "an IP address or a host name";

const address = converted(text(ADDRESS), (value, refuse) => {
  const trimmed = value.trim();
  const inBrackets = /^\[(.*)\]$/.exec(trimmed)?.[1] ?? "";
  if (isIPv6(inBrackets)) return inBrackets;
  if (!isHost(trimmed)) refuse(`must be ${ADDRESS}, with no port, but is ${quoteSetting(value)}`);
  return trimmed;
});

const SRV_NAME = 'the name of an SRV record, such as "_ariba._tcp.example.org"';

export const srvName = converted(text(SRV_NAME), (value, refuse) => {
  const trimmed = value.trim();
  if (!isHost(trimmed) || isIP(trimmed) !== 0) refuse(`must be ${SRV_NAME}, but is ${quoteSetting(value)}`);
  return trimmed;
});

/** Marks the object for the JSON Schema, which has to allow the string as well. */
export const OR_STRING = "orString";

const pathSchema = checkedText("an address in the underlay's own form", (value) =>
  isEndpointPath(value) ? undefined : `must be ${PATH_RULE}, but is ${quoteSetting(value)}`,
);

/** Turns a string into an object, so that both forms pass the same checks. */
function toObject(value: unknown, underlays: readonly string[], refuse: (message: string) => never): unknown {
  if (typeof value === "string") {
    const withPath = parsePathEndpoint(value, underlays);
    const unknown = withPath ? undefined : /^\s*([\w-]+):\/[^/]/.exec(value)?.[1];
    if (unknown && !/^(tcp|udp)$/i.test(unknown))
      refuse(`names the unknown underlay ${quoteSetting(unknown)}. ${PLUGIN_CURE}`);
    try {
      return toObject(withPath ?? parseEndpoint(value), underlays, refuse);
    } catch (error) {
      return refuse(`cannot be read: ${messageOf(error).replace(/\.$/, "")}`);
    }
  }
  if (!isSection(value)) {
    return refuse(`must be "host:port" or an object with addr and port, but is ${quoteSetting(value)}`);
  }
  const members = Object.entries(value);
  if (!members.some(([key, member]) => plainKey(key) === "path" && member !== undefined)) return value;
  const isHostKey = ([key]: [string, unknown]): boolean => ["addr", "port"].includes(plainKey(key));
  if (members.filter(isHostKey).some(([, member]) => member)) refuse("has a path, and so can have no addr or port");
  // The object's schema requires these two, so a path gets stand-ins, which are blanked again after the checks.
  return { ...Object.fromEntries(members.filter((member) => !isHostKey(member))), addr: "localhost", port: 1 };
}

type EndpointSchemas = Readonly<Record<"listen" | "dial" | "advertised", Schema<Endpoint>>>;

/** For a node that has the plug-in underlays with these names. */
export function endpointSchemas(underlays: readonly string[]): EndpointSchemas {
  const category = withDefault(oneOf([...CATEGORIES, ...underlays], PLUGIN_CURE), TCP_CATEGORY);
  const endpoint = (addr: Schema<string>, port: Schema<number>): Schema<Endpoint> => {
    const object = section({ category, addr, port, path: optional(pathSchema) }).check(z.meta({ [OR_STRING]: true }));
    const checked = prepared((value, refuse) => toObject(value, underlays, refuse), object);
    return converted(checked, ({ category, addr, port, path }, refuse) => {
      if (path === undefined) return { category, addr, port };
      if (CATEGORIES.includes(category)) refuse(`is for plug-in underlays, and ${category} takes none`, "path");
      return { category, addr: "", port: 0, path };
    });
  };
  const port = wholeNumber(1, MAX_PORT);
  const dialable = address.check(
    z.refine(
      (addr) => !isWildcardAddress(addr),
      "is a wildcard, which no other node can dial. Give the address at which they reach this one",
    ),
  );
  return {
    listen: endpoint(withDefault(address, "::"), withDefault(wholeNumber(0, MAX_PORT), 0)),
    dial: endpoint(address, port),
    advertised: endpoint(dialable, port),
  };
}
