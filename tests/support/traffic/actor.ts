import { numbered } from "@ariba/testing";

/** A message's id is the number of its sender's run, times this, plus a serial. So ids rise, and no two are equal. */
const IDS_PER_RUN = 2 ** 21;

export const describeError = ({ code, message, unconfirmed = 0 }) => ({ code, message, unconfirmed });

/**
 * The application on one run of a node. It judges nothing: it notes what it does and hears, for the `Journal`. Notes
 * are plain JSON, so the actor works the same in the simulator and in a process of its own.
 */
export class Actor {
  readonly node;
  readonly dice;
  readonly #number;
  readonly #tell;
  #serial = 0;

  /** Make it before `connect`. `number` is the run's in the journal, and `tell` takes a note there. */
  constructor({ node, dice, number, tell }) {
    this.node = node;
    this.dice = dice;
    this.#number = number;
    this.#tell = tell;
  }

  note(kind: string, event: string, fields = {}) {
    this.#tell({ kind, event, ...fields });
  }

  nextId(): number {
    if (++this.#serial === IDS_PER_RUN) throw new Error(`One run has ids for only ${IDS_PER_RUN} messages.`);
    return this.#number * IDS_PER_RUN + this.#serial;
  }

  /** Notes a message as sent, and gives its bytes. `to` lists its receivers. With `mustArrive`, no loss is excused. */
  message(kind: string, size: number, fields): Uint8Array {
    const id = this.nextId();
    this.note(kind, "sent", { id, size, ...fields });
    return numbered(id, size);
  }

  /** Binds a listener that notes each call, and then passes it on to `listener`. */
  listen(kind: string, service: number, listener = {}) {
    const on = (event) => (link, remote, error) => {
      this.note(kind, event, { link, remote, error: error && describeError(error) });
      listener[`onLink${event}`]?.(link, remote, error);
    };
    const onMessage = (message, remote, link) => {
      const bytes = message.bytes();
      this.note(kind, "Message", { link, remote, id: idOf(bytes), size: bytes.length });
      listener.onMessage?.(message, remote, link);
    };
    this.node.bind(
      { onLinkUp: on("Up"), onLinkChanged: on("Changed"), onLinkFail: on("Fail"), onLinkDown: on("Down"), onMessage },
      service,
    );
  }

  /** Notes a call that gave `promise`, and later how that settled. Never rejects. */
  wait(kind: string, call: string, promise: Promise<unknown>, fields = {}): Promise<void> {
    const wait = this.nextId();
    this.note(kind, call, { wait, ...fields });
    return promise.then(
      () => this.note(kind, "settled", { wait }),
      (error) => this.note(kind, "settled", { wait, error: describeError(error) }),
    );
  }

  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => this.node.clock.after(ms, resolve));
  }
}

/** Undefined if the message is damaged. */
function idOf(bytes: Uint8Array): number | undefined {
  if (bytes.length < 4) return undefined;
  const id = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
  return Buffer.compare(bytes, numbered(id, bytes.length)) === 0 ? id : undefined;
}
