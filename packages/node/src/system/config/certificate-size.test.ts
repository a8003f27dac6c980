import { expect, it } from "vitest";
import { createAuthority } from "../../../../../tests/support/certificates.ts";
import { readCertificates, readCredentials } from "./credentials.ts";

it("a certificate is refused for its size from one byte past 4 KiB", () => {
  const { issue } = createAuthority();
  const [sample] = readCertificates({ path: issue("x".repeat(1000)).cert });
  const read = (size) => () => readCredentials({ certificates: issue("x".repeat(1000 + size - sample.raw.length)) });
  const refusal = (text) => expect.objectContaining({ code: "INVALID_CONFIG", message: expect.stringContaining(text) });
  // The name is what fills it, and is checked next.
  expect(read(4096)).toThrow(refusal("has a common name that"));
  expect(read(4097)).toThrow(refusal("has more than 4096 bytes"));
});
