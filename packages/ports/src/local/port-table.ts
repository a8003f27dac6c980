import type { Clock, Logger } from "@ariba/node";
import { show } from "../arguments.ts";
import { Context } from "../context.ts";
import type { PortID } from "../port-id.ts";
import type { Callback } from "../protocol.ts";
import { die, type Reason, textOf } from "../reasons.ts";
import { Port } from "./port.ts";

/** The live ports of this node, and the functions that can be spawned on it. */
export class PortTable {
  readonly context: Context<Port>;
  readonly definitions = new Map<string, Callback>();
  readonly #logger: Logger;
  readonly #ports = new Map<string, Port>();
  readonly #unstarted = new Map<Port, Parameters<PortTable["start"]>>();

  constructor(clock: Clock, logger: Logger) {
    this.#logger = logger;
    this.context = new Context(clock, (port, error) => this.#onError(port, error));
  }

  add(name: string, id: PortID | undefined): Port {
    const port = new Port(name, id);
    this.#ports.set(name, port);
    return port;
  }

  get(name: string): Port | undefined {
    return this.#ports.get(name);
  }

  all(): Port[] {
    return [...this.#ports.values()];
  }

  deliver(port: Port, message: unknown[]): void {
    if (this.#unstarted.size > 0) this.startIfDue(port);
    if (port.isDead) return;
    const handler = port.choose(message);
    if (handler) this.context.run(port, handler, message);
    else this.fail(port, `No handler of the port takes a message that begins with ${show(message[0])}.`);
  }

  /** Runs a defined function as `port`. */
  start(port: Port, name: string, args: readonly unknown[]): void {
    if (port.isDead) return;
    const init = this.definitions.get(name);
    if (init) this.context.run(port, init, args);
    else this.fail(port, `${show(name)} is not defined on the node where it was spawned. Call define there first.`);
  }

  /** The function runs at `startIfDue`, or before a message from another node that comes sooner. */
  startLater(port: Port, name: string, args: readonly unknown[]): void {
    this.#unstarted.set(port, [port, name, args]);
  }

  startIfDue(port: Port): void {
    const due = this.#unstarted.get(port);
    this.#unstarted.delete(port);
    if (due) this.start(...due);
  }

  /** The node port cannot be killed. */
  kill(port: Port, reason: Reason): void {
    if (port.isDead || port.name === "") return;
    port.isDead = true;
    port.clear();
    this.#ports.delete(port.name);
    port.notify(reason);
  }

  fail(port: Port, text: string): void {
    this.#logger.warn({ port: port.id }, `a port died: ${text}`);
    this.kill(port, die(text));
  }

  #onError(port: Port | undefined, err: unknown): void {
    if (!port) {
      this.#logger.error({ err }, "a callback that was given to ports failed");
      return;
    }
    this.#logger.warn({ port: port.id, err }, "a port's handler failed");
    this.kill(port, die(textOf(err)));
  }
}
