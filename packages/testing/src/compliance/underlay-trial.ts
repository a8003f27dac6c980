import assert from "node:assert/strict";
import { randomInt } from "node:crypto";
import { guard, type Logger, messageOf, PluginScope, quote, settlesWithin, sleep } from "@ariba/core";
import { systemEnvironment } from "@ariba/core/system";
import {
  type ByteStream,
  checkAddress,
  checkStream,
  hasPaths,
  UNDERLAY_METHODS,
  type Underlay,
  type UnderlayAddress,
  type UnderlayFactory,
} from "@ariba/transport";
import { codeOf } from "@ariba/transport/system";
import { SILENT } from "./suite.ts";

export interface UnderlayComplianceOptions {
  /** The IP address to listen on and to dial. Default `"127.0.0.1"`. */
  addr?: string;
  /** For an underlay with a `pathScope`, in place of `addr`: gives a path that nobody listens on, a new one each time. */
  newPath?: () => string;
  /** What the underlay gets as `host.options`. */
  options?: unknown;
  /** How long each step of a check may take. Default 3000. */
  limitMs?: number;
}

/** The options, with their defaults filled in. */
type Settings = UnderlayComplianceOptions & { readonly addr: string; readonly limitMs: number };

/** An underlay under test, and the streams that it has handed to `accept`. */
export interface Side {
  readonly underlay: Underlay;
  readonly accepted: ByteStream[];
}

const { clock, random } = systemEnvironment;
const ignore = (): void => {};
const POLL_MS = 2;
/** How long is waited for what must not happen. */
const QUIET_MS = 100;
/** Below the ports that systems and nodes hand out, so that no other test takes one the moment it is free. */
const OWN_PORTS = [20_000, 32_000] as const;
const PORT_TRIES = 5;

/** One check's use of an underlay, on the real clock. Each wait has a limit, and what was opened is closed again. */
export class UnderlayTrial {
  readonly #create: UnderlayFactory;
  readonly #settings: Settings;
  readonly #faults: unknown[] = [];
  readonly #logger: Logger = { ...SILENT, error: (fields) => "err" in fields && this.#faults.push(fields.err) };
  readonly #scope = new PluginScope({ clock, logger: this.#logger }, "underlay", "under test");
  readonly #hasPaths: boolean;
  readonly #over = new AbortController();
  readonly #open = new Set<Underlay>();
  readonly #streams: ByteStream[] = [];

  constructor(create: UnderlayFactory, settings: Settings) {
    this.#create = create;
    this.#settings = settings;
    this.#hasPaths = settings.newPath !== undefined;
  }

  /** Aborted when the check is over. */
  get signal(): AbortSignal {
    return this.#over.signal;
  }

  async run(check: (trial: UnderlayTrial) => Promise<void>): Promise<void> {
    try {
      await check(this);
    } finally {
      this.#over.abort();
      for (const stream of this.#streams) this.#discard(stream);
      await Promise.all(
        [...this.#open].map((underlay) => this.close(underlay).catch((error) => this.#faults.push(error))),
      );
      this.#scope.stop();
    }
    if (this.#faults.length > 0) throw this.#faults[0];
  }

  /** Gives the outcome of `work`, or fails and says `what` was expected. */
  async within<T>(what: string, work: () => Promise<T>): Promise<T> {
    const outcome = (async () => work())();
    assert.ok(await settlesWithin(clock, this.#settings.limitMs, outcome), this.#late(what));
    return outcome;
  }

  async until(what: string, condition: () => boolean): Promise<void> {
    const deadline = clock.now() + this.#settings.limitMs;
    for (let isLast = false; !condition(); await this.pause(POLL_MS)) {
      assert.ok(!isLast, this.#late(what));
      isLast = clock.now() > deadline;
    }
  }

  pause(ms: number = QUIET_MS): Promise<void> {
    return sleep(clock, ms);
  }

  /** Makes an underlay, and does not tell it to listen yet. */
  make(): Side {
    const accepted: ByteStream[] = [];
    const accept = (stream: ByteStream): void => void accepted.push(this.#keep(stream));
    const host = { clock: this.#scope.clock, random, logger: SILENT, options: this.#settings.options, accept };
    const underlay = this.#scope.create(() => this.#create(host), UNDERLAY_METHODS);
    this.#open.add(underlay);
    assert.equal(hasPaths(underlay), this.#hasPaths, "the option newPath goes with a pathScope, and only with that");
    return { underlay, accepted };
  }

  /** Port 0, or a path that nobody listens on. */
  freeAddress(): UnderlayAddress {
    const { addr, newPath } = this.#settings;
    return newPath ? { addr: "", port: 0, path: newPath() } : { addr, port: 0 };
  }

  async listen(...addresses: UnderlayAddress[]): Promise<Side> {
    const side = this.make();
    await this.within("listen settles", () => side.underlay.listen(addresses));
    return side;
  }

  listenAnywhere(): Promise<Side> {
    return this.listen(this.freeAddress());
  }

  /** Listens on a port or a path that it names itself. */
  async listenAtOwnAddress(): Promise<Side & { address: UnderlayAddress }> {
    for (let tries = 1; ; tries++) {
      const address = { ...this.freeAddress(), port: this.#hasPaths ? 0 : randomInt(...OWN_PORTS) };
      try {
        return { ...(await this.listen(address)), address };
      } catch (error) {
        if (tries === PORT_TRIES || !isPortTaken(error)) throw error;
      }
    }
  }

  addressesOf({ underlay }: Side): UnderlayAddress[] {
    const given = underlay.endpoints();
    assert.ok(Array.isArray(given), "endpoints must return a list");
    return given.map((address) => checkAddress("an endpoint", address, this.#hasPaths));
  }

  addressOf(side: Side): UnderlayAddress {
    const [address] = this.addressesOf(side);
    assert.ok(address, "endpoints must tell where it listens");
    return address;
  }

  /** Has no time limit, so that a check can set one with `within`. */
  async dial(from: Side, to: UnderlayAddress, signal: AbortSignal = this.signal): Promise<ByteStream> {
    return this.#keep(await from.underlay.dial(to, signal));
  }

  /** The dialler's end of a new stream, and then the acceptor's. Nothing is read from them yet. */
  async connect(from: Side, to: Side, signal?: AbortSignal): Promise<[StreamEnd, StreamEnd]> {
    const count = to.accepted.length;
    const near = await this.within("dial settles", () => this.dial(from, this.addressOf(to), signal));
    await this.until("the listener hands a stream to accept", () => to.accepted.length > count);
    const endOf = (stream: ByteStream): StreamEnd => new StreamEnd(checkStream(stream, this.#hasPaths));
    return [endOf(near), endOf(to.accepted[count] as ByteStream)];
  }

  async pair(): Promise<[StreamEnd, StreamEnd]> {
    return this.connect(await this.listen(), await this.listenAnywhere());
  }

  /** Writes `bytes` at one end, and expects just those at the other. */
  async send(from: StreamEnd, to: StreamEnd, bytes: Uint8Array): Promise<void> {
    to.read();
    await this.within("write calls back", () => from.write(bytes));
    await this.expect(to, bytes);
  }

  async expect(end: StreamEnd, bytes: Uint8Array): Promise<void> {
    await this.until("all that was written arrives", () => end.size >= bytes.length);
    assert.ok(end.take().equals(bytes), "the bytes that arrive must be those that were written");
  }

  /** Whether a dial is refused, or hangs until it is aborted. Fails if it then goes on hanging. */
  async isUnreachable(address: UnderlayAddress): Promise<boolean> {
    const from = await this.listen();
    const attempt = new AbortController();
    const hasFailed = this.dial(from, address, attempt.signal).then(
      () => false,
      () => true,
    );
    await settlesWithin(clock, QUIET_MS, hasFailed);
    attempt.abort();
    return this.within("an aborted dial rejects", () => hasFailed);
  }

  close(underlay: Underlay): Promise<void> {
    this.#open.delete(underlay);
    return this.within("close resolves", () => underlay.close());
  }

  #keep(stream: ByteStream): ByteStream {
    guard(() => stream.duplex.on("error", ignore), ignore);
    this.#streams.push(stream);
    if (this.#over.signal.aborted) this.#discard(stream);
    return stream;
  }

  #discard(stream: ByteStream): void {
    guard(
      () => stream.duplex.destroy(),
      (cause) => this.#faults.push(new Error(`a stream could not be destroyed: ${messageOf(cause)}`, { cause })),
    );
  }

  #late(what: string): string {
    return `Expected within ${this.#settings.limitMs} ms: ${what}`;
  }
}

export function isPortTaken(error: unknown): boolean {
  return ["EADDRINUSE", "ADDRESS_IN_USE"].includes(codeOf(error));
}

/** One end of a stream under test, and what has come out of it. */
export class StreamEnd {
  readonly stream: ByteStream;
  hasEnded = false;
  hasClosed = false;
  /** How much has arrived since the last `take`. */
  size = 0;
  #chunks: unknown[] = [];
  #isReading = false;

  constructor(stream: ByteStream) {
    this.stream = stream;
    stream.duplex.on("end", () => {
      this.hasEnded = true;
    });
    stream.duplex.on("close", () => {
      this.hasClosed = true;
    });
  }

  read(): void {
    if (this.#isReading) return;
    this.#isReading = true;
    this.stream.duplex.on("data", (chunk) => {
      this.#chunks.push(chunk);
      this.size += chunk?.length ?? Infinity;
    });
    this.stream.duplex.resume();
  }

  take(): Buffer {
    const chunks = this.#chunks.splice(0);
    this.size = 0;
    for (const chunk of chunks)
      assert.ok(chunk instanceof Uint8Array, `a stream must yield bytes, not ${quote(chunk)}`);
    return Buffer.concat(chunks as Uint8Array[]);
  }

  /** In pieces of growing size, each after the one before has called back, as a node writes. */
  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0, size = 1; at < bytes.length; at += size, size *= 3) {
      const piece = Buffer.from(bytes.subarray(at, at + size));
      await new Promise<void>((resolve, reject) => {
        this.stream.duplex.write(piece, (error) => (error ? reject(error) : resolve()));
      });
    }
  }
}
