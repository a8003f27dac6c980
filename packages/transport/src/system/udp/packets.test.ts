import fc from "fast-check";
import { expect, it } from "vitest";
import { decodePacket, encodePacket, KNOCK_BYTES } from "./packets.ts";

const dialId = "11".repeat(16);
const cookie = Buffer.alloc(16, 0x22);
const PACKETS = [
  [{ type: "knock", dialId }, `a70101${dialId}`, 96],
  [
    { type: "cookie", dialId, cookie, seen: { addr: "::1", port: 258 } },
    `a70102${dialId}${"22".repeat(16)}0102033a3a31`,
    41,
  ],
  [
    { type: "connect", dialId, cookie, streamId: 5, dialled: "::1" },
    `a70103${dialId}${"22".repeat(16)}00000005033a3a31`,
    1172,
  ],
  [{ type: "connected", dialId, streamId: 2 ** 32 - 2 }, `a70104${dialId}fffffffe`, 1172],
];

it.each(PACKETS)("writes %j as documented, and reads it with trailing bytes but not cut short", (packet, hex, size) => {
  const bytes = encodePacket(packet);
  expect(bytes.toString("hex")).toBe(hex.padEnd(2 * size, "0"));
  expect(decodePacket(Buffer.concat([bytes, Buffer.from("later")]))).toEqual(packet);
  for (let length = 0; length < size; length++) expect(decodePacket(bytes.subarray(0, length))).toBeUndefined();
});

it.each(["ff0101", "a70201", "a70100", "a70105"])("ignores a packet that starts with %s", (start) => {
  expect(decodePacket(Buffer.concat([Buffer.from(start, "hex")], 1172))).toBeUndefined();
});

it.each(["example.org", "fe80::1%eth0", ""])("ignores a Cookie that names %j", (addr) => {
  expect(decodePacket(encodePacket({ type: "cookie", dialId, cookie, seen: { addr, port: 1 } }))).toBeUndefined();
});

it("keeps the longest Cookie shorter than a Knock", () => {
  const seen = { addr: "ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255", port: 1 };
  expect(encodePacket({ type: "cookie", dialId, cookie, seen }).length).toBeLessThan(KNOCK_BYTES);
});

it("reads any bytes without throwing", () => {
  const bodies = fc.uint8Array({ maxLength: 1300, size: "max" });
  fc.assert(
    fc.property(fc.nat(5), bodies, (type, body) => {
      expect(() => decodePacket(Uint8Array.of(0xa7, 1, type, ...body))).not.toThrow();
    }),
  );
});
