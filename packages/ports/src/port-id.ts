// Port ids: their form at run time, and the types that the compiler derives from the protocol that an id declares.
import { invalidArgument } from "@ariba/core";
import type { NodeID } from "@ariba/node";
import { invalid } from "./errors.ts";

declare const brand: unique symbol;

/** The protocol is held in a method, so that ids with and without a protocol are assignable to each other. */
interface Takes<Protocol> {
  readonly [brand]: "PortID";
  /** Not there at run time. */
  "~takes"?(protocol: Protocol): void;
}

/**
 * Names a port anywhere in the spovnet: `nodeid#name`. `Protocol` declares what the port takes, either as arguments by
 * tag or as one list.
 *
 * @example
 * type Counter = PortID<{ add: [amount: number]; get: [reply: PortID<[total: number]>] }>;
 */
export type PortID<Protocol = unknown> = string & Takes<Protocol>;

/** The node port has the empty name. */
export interface Address {
  readonly node: NodeID;
  readonly name: string;
}

const NODE_ID_LENGTH = 48;
const FORM = /^[0-9a-f]{48}(#[!-~]{1,255})?$/;

const is = (value: unknown): value is PortID => typeof value === "string" && FORM.test(value);

function check<Protocol = unknown>(value: unknown): PortID<Protocol> {
  if (is(value)) return value;
  if (value !== undefined) throw invalid("A port", "a port id (nodeid#name) or a node id", value);
  const hint = "ports.self is undefined outside a handler, and so is the result of a lookup that found nothing";
  throw invalidArgument(`Expected a port id, but got undefined: ${hint}.`);
}

/** Checks and parses port ids. A node id counts as one: it names the node port. */
export const PortID: {
  /** Returns `value` as a port id if it is one, and otherwise throws `INVALID_ARGUMENT`. */
  <Protocol = unknown>(value: unknown): PortID<Protocol>;
  /** Reads an id as a person may type it, with spaces around it. */
  parse<Protocol = unknown>(text: string): PortID<Protocol>;
  is(value: unknown): value is PortID;
} = Object.assign(<Protocol>(value: unknown) => check<Protocol>(value), {
  parse: <Protocol>(text: string) => check<Protocol>(typeof text === "string" ? text.trim() : text),
  is,
});

export function addressOf(port: unknown): Address {
  const id = check(port);
  return { node: copy(id, 0, NODE_ID_LENGTH) as NodeID, name: copy(id, NODE_ID_LENGTH + 1, id.length) };
}

/** `slice` alone gives a view, which V8 compares and encodes far more slowly than a string of its own. */
const copy = (text: string, start: number, end: number): string =>
  [text.charAt(start), text.slice(start + 1, end)].join("");

export const portIdOf = (node: NodeID, name: string): PortID => `${node}#${name}` as PortID;

type Tagged<Protocol> = { [Tag in keyof Protocol]: Protocol[Tag] extends unknown[] ? [Tag, ...Protocol[Tag]] : never };

/** The messages that a port with this protocol takes. */
export type MessageOf<Protocol> = unknown extends Protocol
  ? unknown[]
  : Protocol extends unknown[]
    ? Protocol
    : Extract<Tagged<Protocol>[keyof Protocol], unknown[]>;

/** Taken from a method, so that a handler may declare the types that it expects. */
export type Callback = { call(...values: unknown[]): unknown }["call"];

export type Handler<Protocol> = unknown extends Protocol ? Callback : (...message: MessageOf<Protocol>) => unknown;

export type TagHandlers<Protocol> = unknown extends Protocol
  ? Readonly<Record<string, Callback | undefined>>
  : Protocol extends unknown[]
    ? never
    : { readonly [Tag in keyof Protocol]?: Handler<Protocol[Tag]> | undefined };

type WithoutReplyPort<Message> = Message extends [...infer Request, PortID] ? Request : never;

/** The messages that end in a reply port, without it. */
export type RequestOf<Protocol> = unknown extends Protocol
  ? readonly unknown[]
  : Readonly<WithoutReplyPort<MessageOf<Protocol>>>;

type ReplyTo<Message, Request> = Message extends [...infer Asked, PortID<infer Reply>]
  ? Request extends Readonly<Asked>
    ? MessageOf<Reply>
    : never
  : never;

export type ReplyOf<Protocol, Request> = unknown extends Protocol ? unknown[] : ReplyTo<MessageOf<Protocol>, Request>;
