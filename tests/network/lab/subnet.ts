import { isIP, SocketAddress } from "node:net";

const LAST_NUMBER = 254;

/** An IPv4 /24 or an IPv6 /64. Address 1 is its gateway's, and no other is handed out twice. */
export class Subnet {
  readonly family: 4 | 6;
  readonly gateway: string;
  readonly #prefix: string;
  readonly #stem: string;
  #last = 1;

  constructor(prefix: string) {
    const [, stem = ""] = /^(\d+\.\d+\.\d+\.)0\/24$/.exec(prefix) ?? /^((?:[\da-f]+:){1,4}:)\/64$/.exec(prefix) ?? [];
    const family = isIP(`${stem}1`);
    if (family !== 4 && family !== 6) {
      throw new Error(`A prefix looks like "198.51.100.0/24" or "2001:db8:1::/64", not ${JSON.stringify(prefix)}.`);
    }
    this.family = family;
    this.#prefix = prefix;
    this.#stem = stem;
    this.gateway = this.#address(1);
  }

  take(): string {
    if (this.#last === LAST_NUMBER) throw new Error(`${this.#prefix} has no address left.`);
    return this.#address(++this.#last);
  }

  withLength(address: string): string {
    return `${address}/${this.family === 4 ? 24 : 64}`;
  }

  #address(number: number): string {
    return new SocketAddress({ address: `${this.#stem}${number}`, family: `ipv${this.family}` }).address;
  }
}
