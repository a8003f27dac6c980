import * as net from "node:net";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { addressBits, canonicalAddress, isIP } from "./ip-address.ts";

const PIECES = [
  "0",
  "1",
  "01",
  "ffff",
  "FE80",
  "12345",
  "g",
  "256",
  ":",
  ":",
  "::",
  ".",
  "1.2.3.4",
  "1.2.3.04",
  "%",
  " ",
];
const nearlyAddresses = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => pieces.join(""));
const sparseIPv6 = fc
  .array(fc.constantFrom("0", "0", "0", "1", "ffff", "0aB"), { minLength: 8, maxLength: 8 })
  .map((groups) => groups.join(":"));

describe("IP addresses are read as by node:net", () => {
  it("which text is one", () => {
    const zoned = fc.tuple(fc.ipV6(), fc.constantFrom("%eth0", "%br-1.2", "%a_b", "%/")).map((parts) => parts.join(""));
    const text = fc.oneof(fc.ipV4Extended(), fc.ipV6(), zoned, nearlyAddresses, fc.string());
    fc.assert(
      fc.property(text, (addr) => isIP(addr) === net.isIP(addr)),
      { numRuns: 5000, seed: 1 },
    );
  });

  it("how one is spelled", () => {
    const spelled = (address) => new net.SocketAddress({ address, family: "ipv6" }).address;
    fc.assert(
      fc.property(fc.oneof(fc.ipV6(), sparseIPv6), (addr) => {
        expect(canonicalAddress(addr)).toBe(spelled(addr).replace(/^::ffff:(?=.*\.)/, ""));
      }),
      { numRuns: 3000, seed: 1, examples: [["::1.2.3.4"], ["::ffff:0:0"], ["::1:0"], ["::ffff:1"]] },
    );
  });
});

it.each([
  ["128.0.0.3", `1${"0".repeat(29)}11`],
  ["::", "0".repeat(128)],
  ["8000::3%eth0", `1${"0".repeat(125)}11`],
  ["ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.254", `${"1".repeat(127)}0`],
])("gives the bits of %s", (addr, bits) => {
  expect(addressBits(addr)).toBe(bits);
});
