/** The sending end of a channel between two processes. */
export interface Sender {
  /** Returns false when the caller should wait for `drain`. */
  send(bytes: Uint8Array): boolean;
  drain(): Promise<void>;
}

/** Gets each whole message as one run of bytes, and may answer it. */
export type OnMessage = (bytes: Uint8Array, reply: (bytes: Uint8Array) => void) => void;

export interface Relay {
  readonly port: number;
  passedBytes(): number;
}

/** A way to move messages between two processes on loopback. */
export interface Contender {
  /** For a way that leads through a third process. */
  relay?(): Promise<Relay>;
  /** Resolves with the port to dial. */
  listen(onMessage: OnMessage, relayPort: number | undefined): Promise<number>;
  dial(port: number, onMessage: OnMessage): Promise<Sender>;
}
