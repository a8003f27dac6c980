// Opens the listening sockets of TCP or UDP: in which order, which of them share a wildcard, and on which free port.

import { canonicalAddress, type Endpoint, isIP, isWildcardAddress } from "@ariba/core";
import { codeOf, lacksAddress, listenError } from "../underlay/socket-errors.ts";
import type { UnderlayHost } from "../underlay/underlay.ts";
import { covers, withoutRepeats } from "../underlay/underlays.ts";

/** Where the search for a free port starts: Ariba's default port. */
const FIRST_PORT = 41322;
/** How many ports are tried before the system is left to choose. */
const PORT_TRIES = 1000;
/** Narrower first. */
const WILDCARDS = ["0.0.0.0", "::"];

/** A socket that listens. */
export interface Binding {
  readonly port: number;
  /** Frees the port at once. */
  close(): void;
}

/** Opens one socket, on a port of the system's choice for 0. Rejects with the system's error. */
export type Bind = (addr: string, port: number) => Promise<Binding>;

type System = Pick<UnderlayHost, "platform" | "hostAddresses">;

export interface Bindings {
  /** What was asked for, with real ports. Wildcards are still wildcards. */
  readonly endpoints: readonly Endpoint[];
  close(): void;
}

/**
 * Listens on all of `wanted` or, rejecting, on none. Linux refuses a second socket where a wildcard holds the port,
 * so an entry that a wildcard covers shares that wildcard's socket.
 */
export async function bindAll(wanted: readonly Endpoint[], bind: Bind, system: System): Promise<Bindings> {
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
        const { addr, binding } = await bindEitherVersion(entry, (each) => bindPort(each, bind, system));
        sockets.push({ entry: { ...entry, addr }, binding });
        endpoints.push({ ...entry, addr, port: binding.port });
      }
    } catch (error) {
      close();
      throw listenError([entry], error, system.platform);
    }
  }
  return { endpoints, close };
}

/** Fixed ports come first, so that a search cannot take one of them; and wildcards come before what they cover. */
function inBindingOrder(wanted: readonly Endpoint[]): Endpoint[] {
  const searches = ({ port }: Endpoint): number => (port === 0 ? 1 : 0);
  const breadth = ({ addr }: Endpoint): number => WILDCARDS.indexOf(addr);
  const entries = wanted.map(({ category, addr, port }) => ({ category, addr: canonicalAddress(addr), port }));
  return withoutRepeats(entries).sort((a, b) => searches(a) - searches(b) || breadth(b) - breadth(a));
}

/** On a host without IPv6, `::` falls back to the IPv4 wildcard. */
async function bindEitherVersion(
  entry: Endpoint,
  bind: (entry: Endpoint) => Promise<Binding>,
): Promise<{ addr: string; binding: Binding }> {
  const { addr } = entry;
  try {
    return { addr, binding: await bind(entry) };
  } catch (error) {
    if (addr !== "::" || !lacksAddress(error)) throw error;
    return { addr: "0.0.0.0", binding: await bind({ ...entry, addr: "0.0.0.0" }) };
  }
}

/**
 * Linux refuses a socket whose address overlaps that of another on its port. macOS, the BSDs and Windows refuse only the
 * very same address, and give the traffic to the narrower one, so one node could take over another's port unnoticed.
 * There a wildcard first tries each address that it covers.
 */
async function bindPort({ addr, port }: Endpoint, bind: Bind, { platform, hostAddresses }: System): Promise<Binding> {
  const allowsOverlap = platform !== "linux" && platform !== "android";
  // A single address is not checked against wildcards, since that would mean listening on every interface for a moment.
  // For port 0 the system chooses, and so finds one that no wildcard holds.
  if (allowsOverlap && !isWildcardAddress(addr)) return bind(addr, port);
  const covered = allowsOverlap ? [...WILDCARDS, ...hostAddresses().filter((own) => covers(addr, own))] : [];
  const rivals = covered.filter((rival) => rival !== addr);
  const bindAlone = async (candidate: number): Promise<Binding> => {
    for (const rival of rivals) await refuseIfHeld(rival, candidate, bind);
    return bind(addr, candidate);
  };
  if (port !== 0) return bindAlone(port);
  for (let candidate = FIRST_PORT; candidate < FIRST_PORT + PORT_TRIES; candidate++) {
    try {
      return await bindAlone(candidate);
    } catch (error) {
      // Windows answers EACCES for a port that is reserved, or that another program holds exclusively.
      if (codeOf(error) !== "EADDRINUSE" && codeOf(error) !== "EACCES") throw error;
    }
  }
  return bind(addr, 0);
}

async function refuseIfHeld(addr: string, port: number, bind: Bind): Promise<void> {
  try {
    (await bind(addr, port)).close();
  } catch (error) {
    if (codeOf(error) === "EADDRINUSE") throw error;
  }
}
