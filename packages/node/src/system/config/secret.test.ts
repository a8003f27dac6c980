import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { parseConfig } from "../../config/parse-config.ts";
import { readSecret } from "./credentials.ts";

const SECRET = "sloe gin 1987 ab";
const folder = mkdtempSync(join(tmpdir(), "ariba-secret-"));
const path = join(folder, "secret.txt");
afterAll(() => rmSync(folder, { recursive: true }));

const secretOf = (keys) => readSecret(parseConfig({ spovnet_name: "s", ...keys }));
const invalidConfig = (message) => expect.objectContaining({ code: "INVALID_CONFIG", message });

function secretIn(content) {
  writeFileSync(path, content);
  return secretOf({ secret_file: path });
}

describe("the secret", () => {
  it("is undefined for an open spovnet", () => {
    expect(secretOf({})).toBeUndefined();
  });

  it("is exactly what the secret key holds", () => {
    expect(secretOf({ secret: ` ${SECRET}` })).toBe(` ${SECRET}`);
  });

  it.each([
    ["nothing", SECRET],
    ["a newline", `${SECRET}\n`],
    ["a byte-order mark, spaces and CRLF", `\ufeff  ${SECRET} \r\n\r\n`],
    ["UTF-16", Buffer.from(`\ufeff${SECRET}\r\n`, "utf16le")],
  ])("is the same from a file with %s", (_, content) => {
    expect(secretIn(content)).toBe(SECRET);
  });

  it("does not depend on the line ends inside its file", () => {
    expect(secretIn(`${SECRET}\r\n${SECRET}`)).toBe(`${SECRET}\n${SECRET}`);
  });

  it.each([
    ["15 bytes and white space", `${SECRET.slice(0, 15)}  \n`, "The secret is too short."],
    ["no bytes", "", "The secret is too short."],
    ["binary data", Buffer.from(`${SECRET}\xff`, "latin1"), "Line 1 is not valid UTF-8."],
    ["over 1 MiB", SECRET.padEnd(2 ** 20 + 1), "It is larger than 1 MiB."],
  ])("is refused, and not shown, from a file with %s", (_, content, problem) => {
    expect(() => secretIn(content)).toThrow(
      invalidConfig(expect.stringContaining(`secret_file "${path}": ${problem}`)),
    );
    expect(() => secretIn(content)).toThrow(invalidConfig(expect.not.stringContaining("sloe")));
  });

  it("is refused when its file is missing or a directory", () => {
    expect(() => secretOf({ secret_file: `${path}.old` })).toThrow(
      invalidConfig(expect.stringMatching(/no such file/)),
    );
    expect(() => secretOf({ secret_file: folder })).toThrow(invalidConfig(expect.stringMatching(/is a directory/)));
  });
});
