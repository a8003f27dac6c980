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
import * as z from "zod";
import { isSection, oneOf, PLUGIN_CURE, section, text, wholeNumber } from "./value-schemas.ts";

const CATEGORIES: readonly string[] = [TCP_CATEGORY, UDP_CATEGORY];
const MAX_PORT = 65535;
const ADDRESS = "an IP address or a host name";

const address = text(ADDRESS).transform((value, context) => {
  const trimmed = value.trim();
  const inBrackets = /^\[(.*)\]$/.exec(trimmed)?.[1] ?? "";
  if (isIPv6(inBrackets)) return inBrackets;
  if (!isHost(trimmed)) context.addIssue(`must be ${ADDRESS}, with no port, but is ${quoteSetting(value)}`);
  return trimmed;
});

const SRV_NAME = 'the name of an SRV record, such as "_ariba._tcp.example.org"';

export const srvName = text(SRV_NAME).transform((value, context) => {
  const trimmed = value.trim();
  if (!isHost(trimmed) || isIP(trimmed) !== 0) context.addIssue(`must be ${SRV_NAME}, but is ${quoteSetting(value)}`);
  return trimmed;
});

/** Marks the object for the JSON Schema, which has to allow the string as well. */
export const OR_STRING = "orString";

/** Turns an endpoint string into an object first, so that both forms pass the same checks. */
function stringOrObject(object: z.ZodType<Endpoint>): z.ZodType<Endpoint> {
  return z.preprocess(
    (value, context) => {
      if (isSection(value)) return value;
      if (typeof value !== "string") {
        context.addIssue(`must be "host:port" or an object with addr and port, but is ${quoteSetting(value)}`);
        return z.NEVER;
      }
      try {
        return parseEndpoint(value);
      } catch (error) {
        context.addIssue(`cannot be read: ${messageOf(error).replace(/\.$/, "")}`);
        return z.NEVER;
      }
    },
    object.meta({ [OR_STRING]: true }),
  );
}

type EndpointSchemas = Readonly<Record<"listen" | "dial" | "advertised", z.ZodType<Endpoint>>>;

/** For a node that has the plug-in underlays with these names. */
export function endpointSchemas(underlays: readonly string[]): EndpointSchemas {
  const category = oneOf([...CATEGORIES, ...underlays], PLUGIN_CURE).default(TCP_CATEGORY);
  const port = wholeNumber(1, MAX_PORT);
  const dialable = address.refine(
    (addr) => !isWildcardAddress(addr),
    "is a wildcard, which no other node can dial. Give the address at which they reach this one",
  );
  return {
    listen: stringOrObject(
      section({ category, addr: address.default("::"), port: wholeNumber(0, MAX_PORT).default(0) }),
    ),
    dial: stringOrObject(section({ category, addr: address, port })),
    advertised: stringOrObject(section({ category, addr: dialable, port })),
  };
}
