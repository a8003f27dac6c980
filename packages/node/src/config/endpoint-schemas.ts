import { isIP, isIPv6 } from "node:net";
import {
  type Endpoint,
  isHost,
  isWildcardAddress,
  messageOf,
  parseEndpoint,
  quoteSetting,
  TCP_CATEGORY,
  UDP_CATEGORY,
} from "@ariba/core";
import * as z from "zod/mini";
import {
  converted,
  isSection,
  oneOf,
  PLUGIN_CURE,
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

/** Turns an endpoint string into an object first, so that both forms pass the same checks. */
function stringOrObject(object: Schema<Endpoint>): Schema<Endpoint> {
  return prepared(
    (value, refuse) => {
      if (isSection(value)) return value;
      if (typeof value !== "string") {
        return refuse(`must be "host:port" or an object with addr and port, but is ${quoteSetting(value)}`);
      }
      try {
        return parseEndpoint(value);
      } catch (error) {
        return refuse(`cannot be read: ${messageOf(error).replace(/\.$/, "")}`);
      }
    },
    object.check(z.meta({ [OR_STRING]: true })),
  );
}

type EndpointSchemas = Readonly<Record<"listen" | "dial" | "advertised", Schema<Endpoint>>>;

/** For a node that has the plug-in underlays with these names. */
export function endpointSchemas(underlays: readonly string[]): EndpointSchemas {
  const category = withDefault(oneOf([...CATEGORIES, ...underlays], PLUGIN_CURE), TCP_CATEGORY);
  const port = wholeNumber(1, MAX_PORT);
  const dialable = address.check(
    z.refine(
      (addr) => !isWildcardAddress(addr),
      "is a wildcard, which no other node can dial. Give the address at which they reach this one",
    ),
  );
  return {
    listen: stringOrObject(
      section({ category, addr: withDefault(address, "::"), port: withDefault(wholeNumber(0, MAX_PORT), 0) }),
    ),
    dial: stringOrObject(section({ category, addr: address, port })),
    advertised: stringOrObject(section({ category, addr: dialable, port })),
  };
}
