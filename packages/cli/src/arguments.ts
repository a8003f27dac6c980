// Readers of what is typed on the command line. Commander reports what they throw as wrong usage.

import {
  FIRST_BUILT_IN_SERVICE,
  holdsKey,
  messageOf,
  nodeIdOfName,
  parseEndpoint,
  quote,
  quoteSetting,
  TCP_CATEGORY,
} from "@ariba/core";
import { systemHashes } from "@ariba/core/system";
import { type Endpoint, findNameFault, NodeID, ServiceID } from "@ariba/node";
import { InvalidArgumentError } from "commander";

/** A node as the user named it. */
export interface NamedNode {
  readonly id: NodeID;
  readonly label: string;
  /** Undefined if the user gave the id. */
  readonly name: string | undefined;
}

const KEY = "It holds a key or a certificate. Keep that text in a file, and give the path where a file is asked for.";

export function reader<Value>(read: (text: string) => Value): (text: string) => Value {
  return (text) => {
    if (holdsKey(text)) throw new InvalidArgumentError(KEY);
    try {
      return read(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error).replaceAll(quote(text), () => quoteSetting(text)));
    }
  };
}

/** For an option that may be given more than once. */
export function each<Value>(read: (text: string) => Value): (text: string, before: Value[] | undefined) => Value[] {
  return (text, before = []) => [...before, read(text)];
}

export const path = reader(String);

export const name = reader((text) => {
  const fault = findNameFault(text);
  if (fault) throw new Error(`It ${fault}.`);
  return text;
});

export const node = reader((text): NamedNode => {
  const isId = NodeID.is(text.trim().toLowerCase());
  return {
    id: isId ? NodeID.parse(text) : nodeIdOfName(systemHashes, name(text)),
    label: text,
    name: isId ? undefined : text,
  };
});

export const service = reader((text) => {
  const id = ServiceID.parse(text);
  if (id >= FIRST_BUILT_IN_SERVICE) throw new Error(`Services from ${FIRST_BUILT_IN_SERVICE} up are the SDK's own.`);
  return id;
});

export const endpoint = reader(parseEndpoint);

export const tcpEndpoint = reader((text): Endpoint => {
  const parsed = parseEndpoint(text);
  if (parsed.category !== TCP_CATEGORY) throw new Error("It must be TCP.");
  return parsed;
});

export function wholeNumber(min: number, max: number): (text: string) => number {
  return reader((text) => {
    if (/^\d+$/.test(text.trim()) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new Error(`It must be a whole number from ${min} to ${max}.`);
  });
}
