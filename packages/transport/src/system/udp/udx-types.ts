// The part of udx-native that is used here. It ships no types.

export interface Udx {
  createSocket(options: { reuseAddress: boolean }): UdxSocket;
  /** `firewall` is asked about each packet that comes in by another socket than the stream's, and drops it with true. */
  createStream(id: number, options: { firewall(): boolean }): UdxStream;
}

export interface UdxSocket {
  bind(port: number, host: string): void;
  address(): { port: number };
  /** Resolves with true even if the system refused the packet. */
  send(bytes: Uint8Array, port: number, host: string): Promise<boolean>;
  on(event: "message", listener: (bytes: Uint8Array, from: { host: string; port: number }) => void): void;
  close(): Promise<void>;
}

/** A streamx Duplex. */
export interface UdxStream {
  readonly destroying: boolean;
  readonly bytesReceived: number;
  readonly packetsReceived: number;
  connect(socket: UdxSocket, remoteId: number, port: number, host: string): void;
  write(bytes: Uint8Array): boolean;
  /** Resolves with true once all that was written is acknowledged. May never settle if the stream closes. */
  flush(): Promise<boolean>;
  end(): void;
  destroy(): void;
  /** The hook through which `destroy` resets the native stream. */
  _predestroy(): void;
  send(bytes: Uint8Array): Promise<boolean>;
  on(event: "data" | "message", listener: (bytes: Uint8Array) => void): void;
  on(event: "error", listener: (error: Error) => void): void;
  on(event: "end" | "drain" | "finish" | "close", listener: () => void): void;
}
