import type { Contender } from "../contender.ts";

/** Each is loaded only in its own processes. */
export const CONTENDERS = {
  floor: async (): Promise<Contender> => (await import("./floor.ts")).floor,
  tcp: async (): Promise<Contender> => (await import("./ariba.ts")).aribaOver("tcp", 0),
  udp: async (): Promise<Contender> => (await import("./ariba.ts")).aribaOver("udp", 0),
  relayed: async (): Promise<Contender> => (await import("./ariba.ts")).aribaOver("tcp", 1),
};

export type ContenderName = keyof typeof CONTENDERS;
