import { onAbort } from "@ariba/core";
import { AribaError, type Cancellable } from "@ariba/node";
import { checkDelay, checkKeys, describe, invalid, NORMAL } from "./errors.ts";
import type { Monitors } from "./monitors.ts";
import { addressOf } from "./port-id.ts";
import type { PortRouter } from "./router.ts";

export interface CallOptions {
  /** Rejects with `TIMEOUT` after this long. By default the call waits for as long as the port lives. */
  timeoutMs?: number | undefined;
  /** Rejects with `ABORTED`. The message may have been delivered all the same. */
  signal?: AbortSignal | undefined;
}

type Fail = (error: unknown) => void;

/** The calls that wait for their replies, each with a reply port and a monitor of its own. */
export class Calls {
  readonly #router: PortRouter;
  readonly #monitors: Monitors;
  readonly #open = new Set<Fail>();

  constructor(router: PortRouter, monitors: Monitors) {
    this.#router = router;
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
        this.#router.table.kill(replyPort, NORMAL);
      };
      const fail: Fail = (error) => {
        reject(error);
        finish();
      };
      const replyPort = this.#router.port((...reply) => {
        resolve(reply);
        finish();
      });
      this.#open.add(fail);
      replyPort.watch((reason) => this.#open.has(fail) && fail(died("The call's reply port was killed", reason)));
      if (signal) parts.push(onAbort(signal, () => fail(abortedBy(signal))));
      if (timeoutMs !== undefined) parts.push(this.#router.node.clock.after(timeoutMs, () => fail(late(timeoutMs))));
      try {
        parts.push(this.#monitors.watch(address, (reason) => fail(died("The port died before it replied", reason))));
        this.#router.send(port, [...message, replyPort.id]);
      } catch (error) {
        fail(error);
      }
    });
  }

  abortAll(error: AribaError): void {
    for (const fail of [...this.#open]) fail(error);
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
