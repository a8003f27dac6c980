/** The sending end of a channel between two processes. */
export interface Sender {
  /** Returns false when the caller should wait for `drain`. */
  send(bytes: Uint8Array): boolean;
  drain(): Promise<unknown>;
  /** A further channel on the same connection. */
  another?(onMessage: OnMessage): Promise<Sender>;
}

/** Gets each whole message as one run of bytes, and may answer it. */
export type OnMessage = (bytes: Uint8Array, reply: (bytes: Uint8Array) => void) => void;

export interface Relay {
  readonly address: string;
  passedBytes?(): number;
}

/** Where a receiver is to be found: at an IP address of its own, or through a relay. */
export interface Place {
  readonly host: string;
  readonly relay?: string | undefined;
}

/** A way to move messages between two processes. An address is whatever its `dial` needs. */
export interface Contender {
  /** For a way that leads through a third process. */
  relay?(): Promise<Relay>;
  listen(onMessage: OnMessage, place: Place): Promise<string>;
  dial(address: string, onMessage: OnMessage): Promise<Sender>;
}

export const LOOPBACK = "127.0.0.1";

export function splitAddress(address: string): { host: string; port: number } {
  const [host = "", port] = address.split(":");
  return { host, port: Number(port) };
}
