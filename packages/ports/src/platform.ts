/** What ports need that JavaScript itself lacks. The names are those of Node.js. */
export interface PortsPlatform {
  createAsyncStorage<T>(): AsyncStorage<T>;
  /** Shows a value on one line, with control characters escaped. */
  inspect(value: unknown, limits: InspectLimits): string;
  isDeepStrictEqual(a: unknown, b: unknown): boolean;
  /** Unlike `instanceof`, these also know values from another realm. */
  readonly types: {
    isUint8Array(value: unknown): value is Uint8Array;
    isDate(value: unknown): value is Date;
    isSet(value: unknown): value is Set<unknown>;
    isMap(value: unknown): value is ReadonlyMap<unknown, unknown>;
  };
  isBuffer(bytes: Uint8Array): boolean;
  /** A copy, as the type that a sender's `Buffer` arrives as. */
  toBuffer(bytes: Uint8Array): Uint8Array;
  /** Little-endian. Both keep half a surrogate pair and a byte-order mark. */
  toUtf16(text: string): Uint8Array;
  fromUtf16(bytes: Uint8Array): string;
  /** Milliseconds since 1970. */
  wallTime(): number;
}

/** Carries a value along the `await`s and callbacks that follow from a call. */
export interface AsyncStorage<T> {
  run(value: T, call: (...args: unknown[]) => unknown, ...args: unknown[]): unknown;
  getStore(): T | undefined;
  /** Stops the tracking, and its cost, until the next `run`. */
  disable(): void;
}

export interface InspectLimits {
  readonly depth?: number;
  readonly maxArrayLength?: number;
  readonly maxStringLength?: number;
}

/** One for the whole process, since `PortID()` and the codec belong to no node. */
export let platform: PortsPlatform;

/** An entry point calls this as it loads, before anything in engine.ts is used. */
export function setPlatform(chosen: PortsPlatform): void {
  platform = chosen;
}
