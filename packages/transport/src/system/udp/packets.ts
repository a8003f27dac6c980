// The packets of a dial: Knock, Cookie, Connect, Connected. Numbers are big-endian, and padding is zeros.
//
//   every packet  0xA7, version, type, dial id (16)
//   1 Knock       padding to 96 bytes
//   2 Cookie      cookie (16), the source's port (2) and address as seen
//   3 Connect     cookie (16), stream id (4), the address that was dialled, padding to 1172 bytes
//   4 Connected   stream id (4), padding to 1172 bytes
//
// An address is a length byte and that much text.
import { canonicalAddress, isIP } from "@ariba/core";
import type { Address } from "./addresses.ts";

/** udx's own packets start with 0xFF. */
const MAGIC = 0xa7;
const VERSION = 1;
const TYPES = ["knock", "cookie", "connect", "connected"] as const;
export const DIAL_ID_BYTES = 16;
export const COOKIE_BYTES = 16;
const HEADER_BYTES = 3 + DIAL_ID_BYTES;
/** More than any Cookie, so that a forged source gains nothing. */
export const KNOCK_BYTES = 96;
/** udx's base MTU of 1200, less the headers of IPv4 and UDP: the largest packet that it sends without probing. */
export const PROBE_BYTES = 1172;

export type Knock = { type: "knock"; dialId: string };
export type Cookie = { type: "cookie"; dialId: string; cookie: Uint8Array; seen: Address };
export type Connect = { type: "connect"; dialId: string; cookie: Uint8Array; streamId: number; dialled: string };
export type Connected = { type: "connected"; dialId: string; streamId: number };
/** `dialId` is in hex. */
export type Packet = Knock | Cookie | Connect | Connected;

export function encodePacket(packet: Packet): Uint8Array {
  const header = [Buffer.of(MAGIC, VERSION, TYPES.indexOf(packet.type) + 1), Buffer.from(packet.dialId, "hex")];
  switch (packet.type) {
    case "knock":
      return Buffer.concat(header, KNOCK_BYTES);
    case "cookie":
      return Buffer.concat([...header, packet.cookie, uint(packet.seen.port, 2), text(packet.seen.addr)]);
    case "connect":
      return Buffer.concat([...header, packet.cookie, uint(packet.streamId, 4), text(packet.dialled)], PROBE_BYTES);
    case "connected":
      return Buffer.concat([...header, uint(packet.streamId, 4)], PROBE_BYTES);
  }
}

/** Undefined for whatever is malformed, short of its padding, or of another version or type. Skips trailing bytes. */
export function decodePacket(packet: Uint8Array): Packet | undefined {
  if (packet.length < HEADER_BYTES || packet[0] !== MAGIC || packet[1] !== VERSION) return undefined;
  const bytes = Buffer.from(packet.buffer, packet.byteOffset, packet.length);
  const type = TYPES[bytes.readUInt8(2) - 1];
  const dialId = bytes.toString("hex", 3, HEADER_BYTES);
  const body = bytes.subarray(HEADER_BYTES);
  const cookie = body.subarray(0, COOKIE_BYTES);
  switch (type) {
    case "knock":
      return bytes.length < KNOCK_BYTES ? undefined : { type, dialId };
    case "cookie": {
      const addr = readAddress(body, COOKIE_BYTES + 2);
      const port = addr && body.readUInt16BE(COOKIE_BYTES);
      return addr && port ? { type, dialId, cookie, seen: { addr, port } } : undefined;
    }
    case "connect": {
      const dialled = bytes.length >= PROBE_BYTES && readAddress(body, COOKIE_BYTES + 4);
      return dialled ? { type, dialId, cookie, streamId: body.readUInt32BE(COOKIE_BYTES), dialled } : undefined;
    }
    case "connected":
      return bytes.length < PROBE_BYTES ? undefined : { type, dialId, streamId: body.readUInt32BE(0) };
    default:
      return undefined;
  }
}

function uint(value: number, size: number): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntBE(value, 0, size);
  return bytes;
}

function text(addr: string): Buffer {
  return Buffer.concat([Buffer.of(addr.length), Buffer.from(addr, "latin1")]);
}

function readAddress(body: Buffer, at: number): string | undefined {
  const end = at + 1 + (body[at] ?? 0);
  if (end > body.length) return undefined;
  const addr = body.toString("latin1", at + 1, end);
  return isIP(addr) === 0 || addr.includes("%") ? undefined : canonicalAddress(addr);
}
