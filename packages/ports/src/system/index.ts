import { AsyncLocalStorage } from "node:async_hooks";
import { inspect, isDeepStrictEqual, types } from "node:util";
import type { PortsPlatform } from "../platform.ts";

export const systemPortsPlatform: PortsPlatform = {
  createAsyncStorage: () => new AsyncLocalStorage(),
  inspect: (value, limits) => inspect(value, { ...limits, breakLength: Infinity, compact: true }),
  isDeepStrictEqual,
  types,
  isBuffer: Buffer.isBuffer,
  toBuffer: (bytes) => Buffer.from(bytes),
  toUtf16: (text) => Buffer.from(text, "utf16le"),
  fromUtf16: (bytes) => Buffer.from(bytes).toString("utf16le"),
  wallTime: () => Date.now(),
};
