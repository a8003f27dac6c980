import { createHash } from "node:crypto";
import { Duplex } from "node:stream";
import type { Identity, InnerHost, NetworkEnvironment, Role } from "@ariba/transport";
import { DuplexPipe, systemMemory, systemNetwork } from "@ariba/transport/system";
import { makeHello } from "../../../packages/transport/src/path/handshake.ts";
import { FrameBatch } from "../../../packages/transport/src/wire/frames.ts";
import { Arena } from "./arena.ts";
import type { Round } from "./round.ts";

const KEYS = new Map<string, Uint8Array>();
const exportKey = (label) => KEYS.get(label) ?? KEYS.set(label, createHash("sha256").update(label).digest()).get(label);
const endpointAt = (addr: string) => ({ category: "TCPIP", addr, port: 5000 });
const ENDS = { local: endpointAt("192.0.2.1"), remote: endpointAt("192.0.2.2") };

export function frameOf(channel: number, bytes: Uint8Array): Buffer {
  const batch = new FrameBatch(systemMemory);
  batch.add({ channel, bytes });
  return Buffer.concat(batch.take());
}

/** The victim's end of a stream that is through TLS already. It reads what it is fed at once. */
export class RawPath extends Duplex {
  readonly identity: Identity;
  readonly pipe = new DuplexPipe(this);
  readonly secure = { pipe: this.pipe, exportKey, remoteKey: undefined };
  readonly datagrams = {
    maxBytes: 1132,
    send() {},
    onReceive: (receiver) => Object.assign(this, { onPacket: receiver }),
  };
  onPacket: ((bytes: Uint8Array) => void) | undefined;
  /** Gets what the victim writes. */
  onBytes: ((bytes: Uint8Array) => void) | undefined;

  constructor(identity: Identity) {
    super();
    this.identity = identity;
    this.secure.remoteKey = identity.key.publicKey;
    this.on("error", () => {});
  }

  get isOpen(): boolean {
    return !this.destroyed && !this.writableEnded;
  }

  /** The Hello that an honest node in the other `role` would send. */
  hello(role: Role, secretKey?: Uint8Array) {
    const exchange = { session: this.secure, role, scope: "global" as const };
    return makeHello({ environment: systemNetwork, identity: this.identity, overlay: "onehop", secretKey }, exchange, {
      joined: true,
    });
  }

  feed(bytes: Uint8Array): void {
    this.emit("data", bytes);
  }

  override _read(): void {}

  override _write(bytes: Uint8Array, _: unknown, done: () => void): void {
    this.onBytes?.(bytes);
    done();
  }
}

/** An arena, and the two ways to give its victim a `RawPath`. It may be fed after the next step. */
export async function openWithRawPaths(round: Round, config?: object) {
  let host: InnerHost;
  const adapt = (environment: NetworkEnvironment): NetworkEnvironment => {
    const [tcp, ...others] = environment.underlays;
    const encryption = (key) => {
      const secure = environment.encryption(key);
      return async (raw, role) => (raw.duplex instanceof RawPath ? raw.duplex.secure : secure(raw, role));
    };
    const keepHost = (given) => {
      host = given;
      return tcp(given);
    };
    return { ...environment, underlays: [keepHost, ...others], encryption };
  };
  const arena = await Arena.open(round, { config, adapt });
  const accept = (path: RawPath): void => host.accept({ pipe: path.pipe, datagrams: path.datagrams, ...ENDS });
  const dial = (path: RawPath): void => {
    const firstHop = { ...ENDS, relays: [], underlay: "tcp", scope: "global", rttMs: 1 } as const;
    const circuit = { pipe: path.pipe, relays: [arena.contacts[1].node], scope: "global", firstHop } as const;
    arena.transport.addCircuit(circuit, "dialler", path.identity.node).catch((thrown) => round.checkRefusal(thrown));
  };
  return { arena, accept, dial };
}
