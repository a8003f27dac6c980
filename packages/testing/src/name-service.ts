import { isIP } from "node:net";
import { checkAddresses, checkHostName } from "./arguments.ts";
import type { EventLoop } from "./event-loop.ts";
import { LOOPBACK_ADDRESSES } from "./network-card.ts";
import type { Wires } from "./wires.ts";

/** One spelling for each name. */
export const keyOf = (hostName: string): string => hostName.toLowerCase().replace(/\.$/, "");

/** The simulated DNS. It is no host, so no cut hides it. */
export class NameService {
  readonly #wires: Wires;
  readonly #names = new Map([["localhost", LOOPBACK_ADDRESSES]]);

  constructor(wires: Wires) {
    this.#wires = wires;
  }

  set(hostName: string, addresses: readonly string[]): void {
    checkHostName("hostName", hostName);
    this.#names.set(keyOf(hostName), checkAddresses(addresses));
  }

  /** Answers after one round trip. */
  lookup(hostName: string, loop: EventLoop): Promise<string[]> {
    return new Promise((resolve, reject) => {
      this.#wires.time.after(this.#wires.delay() + this.#wires.delay(), () => {
        const addresses = isIP(hostName) === 0 ? this.#names.get(keyOf(hostName)) : [hostName];
        loop.input(() => (addresses?.length ? resolve([...addresses]) : reject(new Error("no such host name"))));
      });
    });
  }
}
