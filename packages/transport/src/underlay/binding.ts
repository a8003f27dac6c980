import { isIP } from "node:net";
import { canonicalAddress, type Endpoint, formatEndpoint, isWildcardAddress } from "@ariba/core";
import { covers, withoutRepeats } from "./address-discovery.ts";
import { codeOf, lacksAddress, listenError } from "./socket-errors.ts";

/** Where the search for a free port starts: Ariba's default port. */
export const FIRST_PORT = 41322;
/** How many ports are tried before the system is left to choose. */
export const PORT_TRIES = 1000;

/** A socket that listens. */
export interface Binding {
  readonly port: number;
  /** Frees the port at once. */
  close(): void;
}

/** Opens one socket, on a port of the system's choice for 0. Rejects with the system's error. */
export type Bind = (addr: string, port: number) => Promise<Binding>;

export interface Bindings {
  /** What was asked for, with real ports. Wildcards are still wildcards. */
  readonly endpoints: readonly Endpoint[];
  close(): void;
}

/**
 * Listens on all of `wanted` or, rejecting, on none. Systems refuse a second socket where a wildcard holds the port,
 * so an entry that a wildcard covers shares that wildcard's socket.
 */
export async function bindAll(wanted: readonly Endpoint[], bind: Bind): Promise<Bindings> {
  const sockets: { entry: Endpoint; binding: Binding }[] = [];
  const endpoints: Endpoint[] = [];
  const close = (): void => {
    for (const { binding } of sockets.splice(0)) binding.close();
  };

  for (const entry of inBindingOrder(wanted)) {
    try {
      if (isIP(entry.addr) === 0) throw new Error("that is not an IP address");
      const shared = sockets.find((open) => open.entry.port === entry.port && covers(open.entry.addr, entry.addr));
      if (shared) {
        // Only binding tells whether this host has an address: 127.0.0.2 is on no interface's list.
        if (!isWildcardAddress(entry.addr)) (await bind(entry.addr, 0)).close();
        endpoints.push({ ...entry, port: shared.binding.port });
      } else {
        const { addr, binding } = await bindEitherVersion(entry, bind);
        sockets.push({ entry: { ...entry, addr }, binding });
        endpoints.push({ ...entry, addr, port: binding.port });
      }
    } catch (error) {
      close();
      throw listenError(formatEndpoint(entry), error);
    }
  }
  return { endpoints, close };
}

/** Fixed ports come first, so that a search cannot take one of them; and wildcards come before what they cover. */
function inBindingOrder(wanted: readonly Endpoint[]): Endpoint[] {
  const searches = ({ port }: Endpoint): number => (port === 0 ? 1 : 0);
  const breadth = ({ addr }: Endpoint): number => ["0.0.0.0", "::"].indexOf(addr);
  const entries = wanted.map(({ category, addr, port }) => ({ category, addr: canonicalAddress(addr), port }));
  return withoutRepeats(entries).sort((a, b) => searches(a) - searches(b) || breadth(b) - breadth(a));
}

async function bindEitherVersion({ addr, port }: Endpoint, bind: Bind): Promise<{ addr: string; binding: Binding }> {
  try {
    return { addr, binding: await bindPort(addr, port, bind) };
  } catch (error) {
    if (addr !== "::" || !lacksAddress(error)) throw error;
    return { addr: "0.0.0.0", binding: await bindPort("0.0.0.0", port, bind) };
  }
}

async function bindPort(addr: string, port: number, bind: Bind): Promise<Binding> {
  if (port !== 0) return bind(addr, port);
  for (let candidate = FIRST_PORT; candidate < FIRST_PORT + PORT_TRIES; candidate++) {
    try {
      return await bind(addr, candidate);
    } catch (error) {
      // Windows answers EACCES for a port that is reserved, or that another program holds exclusively.
      if (codeOf(error) !== "EADDRINUSE" && codeOf(error) !== "EACCES") throw error;
    }
  }
  return bind(addr, 0);
}
