// A socket on a wildcard sends from whichever address the routes pick, but a NAT lets in only answers from the address
// that was dialled. udx can neither tell where a packet arrived nor choose a source (it lacks IP_PKTINFO). So beside
// the wildcard each address gets a socket on the same port, which the system prefers for what is sent to that address.
import { once } from "node:events";
import { createServer } from "node:net";
import { type Clock, type Logger, scopeOf } from "@ariba/core";
import { codeOf, reasonOf } from "../../underlay/socket-errors.ts";
import { covers } from "../../underlay/underlays.ts";
import { hostAddresses } from "../host-addresses.ts";
import type { UdxSocket } from "./udx-duplex.ts";

/** The best addresses get one. The rest are left to the wildcard, so a host with thousands keeps its descriptors. */
const MAX_ADDRESS_SOCKETS = 32;
/** No longer than a dialler takes to knock again. */
const UPDATE_PAUSE_MS = 100;

export interface AddressSocketsOwner {
  readonly clock: Clock;
  readonly logger: Logger;
  /** Throws the system's error. */
  bind(addr: string): UdxSocket;
  hasStreams(socket: UdxSocket): boolean;
  close(socket: UdxSocket): void;
}

/** The sockets beside one wildcard. */
export class AddressSockets {
  readonly #wildcard: string;
  readonly #owner: AddressSocketsOwner;
  readonly #sockets = new Map<string, UdxSocket>();
  #updatedAt = -Infinity;

  constructor(wildcard: string, owner: AddressSocketsOwner) {
    this.#wildcard = wildcard;
    this.#owner = owner;
  }

  get(addr: string | undefined): UdxSocket | undefined {
    return addr === undefined ? undefined : this.#sockets.get(addr);
  }

  /**
   * For when a packet has reached the wildcard itself, which shows that some address has no socket yet. The answer to
   * that packet may be lost, but the dialler's next finds one.
   */
  update(): void {
    const { clock, logger } = this.#owner;
    if (clock.now() - this.#updatedAt < UPDATE_PAUSE_MS) return;
    this.#updatedAt = clock.now();
    const wanted = hostAddresses(logger)
      .filter((addr) => covers(this.#wildcard, addr) && scopeOf(addr) !== "host")
      .slice(0, MAX_ADDRESS_SOCKETS);
    for (const [addr, socket] of this.#sockets) {
      if (wanted.includes(addr) || this.#owner.hasStreams(socket)) continue;
      this.#sockets.delete(addr);
      this.#owner.close(socket);
    }
    for (const addr of wanted.filter((each) => !this.#sockets.has(each))) {
      try {
        this.#sockets.set(addr, this.#owner.bind(addr));
      } catch (error) {
        logger.debug({ addr, reason: reasonOf(error) }, "cannot answer UDP from this address yet");
      }
    }
  }
}

/** Linux lets a narrower socket share a wildcard's port only if both have SO_REUSEADDR. Other systems do anyway. */
export const WILDCARD_MUST_SHARE = process.platform === "linux" || process.platform === "android";

/**
 * Runs `bind` while no other node in this network namespace does so for `port`, or else rejects with `EADDRINUSE`. A
 * socket that shares is not refused by another that does, so a node first tries one that does not, and two nodes must
 * not both be between these steps. The lock is an abstract Unix socket, which needs no file and ends with its process.
 */
export async function withPortLock<T>(port: number, bind: () => T): Promise<T> {
  const lock = createServer();
  try {
    await once(lock.listen({ path: `\0ariba-udp-${port}`, exclusive: true }), "listening").catch((error: unknown) => {
      // A sandbox that forbids such sockets need not cost the node its UDP.
      if (codeOf(error) === "EADDRINUSE") throw error;
    });
    return bind();
  } finally {
    lock.close();
  }
}
