// What the compiler derives from a port's declared protocol. Nothing here exists at run time.
import type { PortID } from "./port-id.ts";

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
