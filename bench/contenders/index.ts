import type { Contender } from "../contender.ts";
import type { Way } from "./ariba.ts";

const ours = (way: Way) => async (): Promise<Contender> => (await import("./ariba.ts")).ariba(way);
/** By a computed name, so that the compiler does not need the peers installed. */
const peer = (file: string, name: string) => async (): Promise<Contender> =>
  (await import(`../peers/${file}.ts`))[name];

/** Each is loaded only in its own processes. */
export const CONTENDERS = {
  floor: async (): Promise<Contender> => (await import("./floor.ts")).floor,
  "bare TCP": async (): Promise<Contender> => (await import("./floor.ts")).bareTcp,
  "nested TLS": async (): Promise<Contender> => (await import("./floor.ts")).nestedFloor,
  ariba: ours({}),
  "ariba, SharedBuffer": ours({ isShared: true }),
  "ariba, UDP": ours({ scheme: "udp" }),
  "ariba, relayed": ours({ isRelayed: true }),
  hyperdht: peer("holepunch", "hyperdht"),
  "secret-stream": peer("holepunch", "secretStream"),
  libp2p: peer("libp2p", "direct"),
  "libp2p, relayed": peer("libp2p", "relayed"),
  iroh: peer("iroh", "iroh"),
};

export type ContenderName = keyof typeof CONTENDERS;

export const RELAYED: readonly ContenderName[] = ["nested TLS", "ariba, relayed", "libp2p, relayed"];
