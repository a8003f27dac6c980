import { type Guard, guardOf, tryOr } from "@ariba/core";
import { invalid, type Reason, TOO_LARGE, type Watcher, withReason } from "./errors.ts";
import { type Address, addressOf, type Callback } from "./port-id.ts";
import type { PortRouter } from "./router.ts";
import { copyOf } from "./wire/records.ts";

/** What `attach` can free: a function to call, a disposable such as a timer, or something with `cancel`. */
export type Attachment = (() => unknown) | Disposable | AsyncDisposable | { cancel(): unknown };

/** The things that can follow from a port's end. Each happens at most once, and never after it was cancelled. */
export class Monitors {
  readonly #router: PortRouter;

  constructor(router: PortRouter) {
    this.#router = router;
  }

  /** `watcher` must not throw. The monitor ends with `owner` too, if that is a live port of this node. */
  watch(address: Address, watcher: Watcher, owner?: Address): Guard {
    return this.#watchEvenIfClosed(address, (reason) => this.#router.isClosed || watcher(reason), owner);
  }

  #watchEvenIfClosed(address: Address, watcher: Watcher, owner?: Address): Guard {
    let isPending = true;
    const cancel = (): void => {
      if (!isPending) return;
      isPending = false;
      unwatch();
      disown?.();
    };
    const unwatch = this.#router.to(address).watch(address.name, (reason) => {
      if (!isPending) return;
      cancel();
      watcher(reason);
    });
    const disown = owner && this.#router.localPort(owner)?.watch(cancel);
    return guardOf(cancel);
  }

  call(port: unknown, callback: Callback): Guard {
    return this.watch(addressOf(port), (reason) =>
      this.#router.table.runCallback(callback, withReason(reason, copyOf)),
    );
  }

  kill(port: unknown, other: unknown): Guard {
    return this.watch(addressOf(port), (reason) => this.#passOn(reason, other), addressOf(other));
  }

  send(port: unknown, other: unknown, message: readonly unknown[]): Guard {
    const [address, receiver] = [addressOf(port), addressOf(other)];
    const kept = copyOf(message);
    const notify = (reason: Reason): void => {
      // If the two are too much for one message, a short reason stands in.
      const notice = tryOr(() => copyOf([...kept, ...reason]), [...kept, ...TOO_LARGE]);
      const local = this.#router.localPort(receiver);
      // News of a remote port skips the local queue, or a message of the next session with its node could overtake it.
      if (local?.state === "live" && !this.#router.isLocal(address)) this.#router.table.deliver(local, notice);
      else withReason(notice.slice(kept.length), (told) => this.#router.send(other, [...kept, ...told]));
    };
    return this.watch(address, (reason) => this.#router.table.runCallback(() => notify(reason)), receiver);
  }

  /** Where one port is local, the other's node is asked to kill that one if it loses this node. */
  link(a: unknown, b: unknown): Guard {
    const [first, second] = [addressOf(a), addressOf(b)];
    const onEnd = (other: unknown) => (reason: Reason) => {
      this.#passOn(reason, other);
      cancel();
    };
    const undo = [this.watch(first, onEnd(b)).cancel, this.watch(second, onEnd(a)).cancel];
    if (this.#router.isLocal(first) || this.#router.isLocal(second)) {
      for (const address of [first, second]) undo.push(this.#router.to(address).tie(address.name));
    }
    const cancel = (): void => {
      for (const step of undo.splice(0)) step();
    };
    return guardOf(cancel);
  }

  /** What is attached to a local port is freed as it dies, so that no timer of it fires once more. */
  attach(port: unknown, attachments: readonly unknown[]): Guard {
    const address = addressOf(port);
    const steps = attachments.map(freeingOf).reverse();
    const free = (): void => {
      for (const step of steps) this.#router.table.runCallback(step);
    };
    const local = this.#router.localPort(address);
    return local ? guardOf(local.watch(free)) : this.#watchEvenIfClosed(address, free);
  }

  /** A local victim dies at once. If it first handled its queued messages, it could go on sending after a loss. */
  #passOn(reason: Reason, victim: unknown): void {
    if (reason.length === 0) return;
    const local = this.#router.localPort(addressOf(victim));
    if (local?.state === "live") this.#router.table.kill(local, reason);
    else this.#router.table.runCallback(() => withReason(reason, (told) => this.#router.kill(victim, told)));
  }
}

function freeingOf(attachment: unknown): Callback {
  if (typeof attachment === "function") return attachment as Callback;
  const methods = Object(attachment) as Record<string | symbol, unknown>;
  const method = methods[Symbol.dispose] ?? methods[Symbol.asyncDispose] ?? methods.cancel;
  if (typeof method === "function") return () => method.call(attachment);
  throw invalid("What is attached", "a function, a disposable, or an object with cancel()", attachment);
}
