import { once } from "node:events";
import type { Program } from "./program.ts";
import type { Sandbox } from "./sandbox.ts";

/** Packets wait in a tap's queue while the process that reads it has no processor. */
const TAP_QUEUE_PACKETS = 10_000;
/** Ends each answer of wirefilter's console. */
const PROMPT = "VDEwf$";

/**
 * wirefilter can open only one of its two ends as a tap, so a vde_switch in hub mode holds the other. The switch goes
 * into the background once its socket is there.
 */
const START = `vde_switch --daemon --hub --tap "$0" --sock "/run/$0" </dev/null >&2
exec wirefilter --vde-plug "/run/$0:tap://$1"`;

/**
 * Delays the packets of one cable, in user space, since not every kernel has netem:
 *
 *     cable's port - a bridge - near tap - vde_switch - wirefilter - far tap - the network's bridge
 *
 * Both processes run in the sandbox, and end with it.
 */
export class DelayLine {
  readonly #wirefilter: Program;

  private constructor(wirefilter: Program) {
    this.#wirefilter = wirefilter;
  }

  /** Puts a line, as yet without delay, between `port` and the `bridge` that it is on. */
  static async insert(sandbox: Sandbox, port: string, bridge: string): Promise<DelayLine> {
    const [joint, near, far] = [`${port}j`, `${port}n`, `${port}f`];
    await sandbox.ip(undefined, [
      `link add ${joint} up type bridge mcast_snooping 0`,
      ...[near, far].flatMap((tap) => [`tuntap add ${tap} mode tap`, `link set ${tap} txqlen ${TAP_QUEUE_PACKETS} up`]),
    ]);
    const line = new DelayLine(sandbox.spawn(undefined, ["sh", "-ec", START, near, far]));
    await line.set(0, 0);
    // Only now that both taps are open, since a bridge takes up to a second to notice that.
    await sandbox.ip(undefined, [
      `link set ${near} master ${joint}`,
      `link set ${far} master ${bridge}`,
      `link set ${port} master ${joint}`,
    ]);
    return line;
  }

  async set(delayMs: number, jitterMs: number): Promise<void> {
    const { stdin, stdout, ended, log } = this.#wirefilter;
    stdin.write(`delay ${delayMs}+${jitterMs}\n`);
    for (let printed = ""; !printed.includes(PROMPT); ) {
      const next = await Promise.race([once(stdout, "data"), ended]);
      if (!Array.isArray(next)) throw new Error([`wirefilter ended with ${next}`, ...log].join("\n"));
      printed += next[0];
    }
  }
}
