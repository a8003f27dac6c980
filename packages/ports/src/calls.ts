import { AribaError, type Cancellable } from "@ariba/node";
import { checkDelay, checkKeys, invalid } from "./arguments.ts";
import type { Exchange } from "./exchange.ts";
import type { Monitors } from "./monitors.ts";
import { addressOf } from "./port-id.ts";
import { describe, NORMAL } from "./reasons.ts";

export interface CallOptions {
  /** Rejects with `TIMEOUT` after this long. By default the call waits for as long as the port lives. */
  timeoutMs?: number | undefined;
  /** Rejects with `ABORTED`. The message may have been delivered all the same. */
  signal?: AbortSignal | undefined;
}

type Fail = (error: unknown) => void;

/** The calls that wait for their replies, each with a port and a monitor of its own. */
export class Calls {
  readonly #exchange: Exchange;
  readonly #monitors: Monitors;
  readonly #open = new Set<Fail>();
  /** One listener serves all calls of a signal: Node warns of a leak beyond ten. */
  readonly #bySignal = new Map<AbortSignal, { readonly calls: Set<Fail>; readonly onAbort: () => void }>();

  constructor(exchange: Exchange, monitors: Monitors) {
    this.#exchange = exchange;
    this.#monitors = monitors;
  }

  call(port: unknown, message: readonly unknown[], options: CallOptions = {}): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      const { timeoutMs, signal } = check(message, options);
      const address = addressOf(port);
      const parts: Cancellable[] = [];
      const finish = (): void => {
        this.#open.delete(fail);
        for (const part of parts.splice(0)) part.cancel();
        this.#exchange.table.kill(replyPort, NORMAL);
      };
      const fail: Fail = (error) => {
        reject(error);
        finish();
      };
      const replyPort = this.#exchange.port((...reply) => {
        resolve(reply);
        finish();
      });
      this.#open.add(fail);
      replyPort.watch((reason) => this.#open.has(fail) && fail(died("The call's reply port was killed", reason)));
      if (signal) parts.push(this.#listen(signal, fail));
      if (timeoutMs !== undefined) parts.push(this.#exchange.node.clock.after(timeoutMs, () => fail(late(timeoutMs))));
      try {
        parts.push(this.#monitors.watch(address, (reason) => fail(died("The port died before it replied", reason))));
        this.#exchange.send(port, [...message, replyPort.id]);
      } catch (error) {
        fail(error);
      }
    });
  }

  abortAll(error: AribaError): void {
    for (const fail of [...this.#open]) fail(error);
  }

  #listen(signal: AbortSignal, fail: Fail): Cancellable {
    const shared = this.#bySignal.get(signal) ?? {
      calls: new Set<Fail>(),
      onAbort: (): void => {
        for (const each of [...shared.calls]) each(abortedBy(signal));
      },
    };
    this.#bySignal.set(signal, shared);
    shared.calls.add(fail);
    signal.addEventListener("abort", shared.onAbort);
    const cancel = (): void => {
      shared.calls.delete(fail);
      if (shared.calls.size > 0) return;
      this.#bySignal.delete(signal);
      signal.removeEventListener("abort", shared.onAbort);
    };
    return { cancel };
  }
}

function check(message: unknown, options: CallOptions): CallOptions {
  if (!Array.isArray(message)) throw invalid("The message of a call", 'a list such as ["get", key]', message);
  checkKeys("call", options, ["timeoutMs", "signal"]);
  const { timeoutMs, signal } = options;
  if (timeoutMs !== undefined) checkDelay("timeoutMs", timeoutMs);
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw invalid("signal", "an AbortSignal", signal);
  if (signal?.aborted) throw abortedBy(signal);
  return options;
}

const died = (what: string, reason: readonly unknown[]): AribaError =>
  new AribaError("PORT_DIED", `${what}: ${describe(reason)}.`, { cause: [...reason] });

const late = (timeoutMs: number): AribaError =>
  new AribaError("TIMEOUT", `The port gave no reply within ${timeoutMs} ms. It may still act on the message.`);

const abortedBy = (signal: AbortSignal): AribaError =>
  new AribaError("ABORTED", "The call was aborted by its signal.", { cause: signal.reason });
