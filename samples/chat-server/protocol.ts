import type { PortID } from "ariba/ports";

export const SERVERS = "chat servers";

export interface Client {
  line: [text: string];
}

export interface Server {
  enter: [client: PortID<Client>, nick: string];
  /** The reply says that the line has gone out to all. */
  say: [nick: string, text: string, reply: PortID<[]>];
}
