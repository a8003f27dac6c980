// Whether what an outside underlay gave is what the interface promises. Each check throws with the fault.
import { isIP } from "node:net";
import { canonicalAddress, quote } from "@ariba/core";
import type { ByteStream, Underlay, UnderlayAddress } from "../plugin.ts";

const hasMethods = (value: unknown, names: readonly string[]): boolean =>
  names.every((name) => typeof (value as Record<string, unknown> | undefined)?.[name] === "function");

export function checkUnderlay(underlay: Underlay): Underlay {
  if (hasMethods(underlay, ["listen", "endpoints", "dial", "close"])) return underlay;
  throw new Error("it must return an object with the methods listen, endpoints, dial and close");
}

/** Gives a copy, in the canonical spelling. The end of a stream that has no port may say 0. */
export function checkAddress(what: string, address: UnderlayAddress, lowestPort = 1): UnderlayAddress {
  const { addr, port } = address ?? {};
  if (typeof addr !== "string" || isIP(addr) === 0) {
    throw new Error(`${what} must have an IP address as addr, not ${quote(addr)}`);
  }
  if (!Number.isInteger(port) || port < lowestPort || port > 65535) {
    throw new Error(`${what} must have a port from ${lowestPort} to 65535, not ${quote(port)}`);
  }
  return { addr: canonicalAddress(addr), port };
}

/** Gives a copy, with canonical addresses. */
export function checkStream(stream: ByteStream): ByteStream {
  const { duplex, local, remote, datagrams } = stream ?? {};
  if (!hasMethods(duplex, ["on", "write", "end", "pause", "resume", "destroy"])) {
    throw new Error(`a stream must have a Duplex as duplex, not ${quote(duplex)}`);
  }
  if (datagrams !== undefined && !(hasMethods(datagrams, ["send", "onReceive"]) && datagrams.maxBytes > 0)) {
    throw new Error("the datagrams of a stream must have send, onReceive and a maxBytes above 0");
  }
  return {
    duplex,
    datagrams,
    local: checkAddress("the local end of a stream", local, 0),
    remote: checkAddress("the remote end of a stream", remote, 0),
  };
}
