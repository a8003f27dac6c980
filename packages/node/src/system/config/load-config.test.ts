import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, it } from "vitest";
import { parseConfig } from "../../config/parse-config.ts";
import { loadConfig } from "./load-config.ts";

const folder = mkdtempSync(join(tmpdir(), "ariba-config-"));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function save(content) {
  const path = join(folder, `node ${files++}.json`);
  writeFileSync(path, content);
  return path;
}

async function refusalAt(path) {
  const error = await loadConfig(path).then(
    () => new Error("The file was accepted."),
    (thrown) => thrown,
  );
  expect(error).toMatchObject({ name: "AribaError", code: "INVALID_CONFIG" });
  return error.message;
}

async function refusal(content) {
  const path = save(content);
  const message = await refusalAt(path);
  expect(message).toContain(`config file "${path}"`);
  return message;
}

const TEXT = `// The press in the barn
{
  "ariba": {
    "spovnet_name": "verger d'été 🍐", /* shared by all */
    "listen_on": [{ "category": "TCPIP", "addr": "127.0.0.1", "port": 7100 },],
  },
  "press": { "url": "http://barn//a", "batch": "012", "levels": [1.5, null, true, []] },
}
`;
const MEANING = {
  ariba: parseConfig({ spovnet_name: "verger d'été 🍐", listen_on: ["127.0.0.1:7100"] }),
  press: { url: "http://barn//a", batch: "012", levels: [1.5, null, true, []] },
};
const utf16 = (text) => Buffer.from(text, "utf16le");
const beside = (member) => `{ "ariba": { "spovnet_name": "s" }, ${member} }`;

describe("a config file", () => {
  it("may have comments and trailing commas, and keeps the application's keys as they are", async () => {
    expect(await loadConfig(save(TEXT))).toStrictEqual(MEANING);
  });

  it("is found by a file URL", async () => {
    expect(await loadConfig(pathToFileURL(save(TEXT)))).toStrictEqual(MEANING);
  });

  it.each([
    ["a byte-order mark", `\ufeff${TEXT}`],
    ["two byte-order marks", `\ufeff\ufeff${TEXT}`],
    ["CRLF", TEXT.replaceAll("\n", "\r\n")],
    ["CR", TEXT.replaceAll("\n", "\r")],
    ["UTF-16LE", utf16(`\ufeff${TEXT}`)],
    ["UTF-16BE", utf16(`\ufeff${TEXT}`).swap16()],
    ["unmarked UTF-16LE", utf16(TEXT)],
    ["unmarked UTF-16BE", utf16(TEXT).swap16()],
  ])("means the same when it is saved with %s", async (_, content) => {
    expect(await loadConfig(save(content))).toStrictEqual(MEANING);
  });

  it("means the same when Boost wrote it", async () => {
    const section = { spovnet_name: "42", listen_on: [{ port: "7100" }], bootstrap: { direct: "" } };
    const { ariba } = await loadConfig(save(JSON.stringify({ ariba: section })));
    expect(ariba).toStrictEqual(parseConfig({ spovnet_name: "42", listen_on: ["[::]:7100"] }));
  });

  it("has its relative paths resolved against its own folder", async () => {
    const secretFile = join(tmpdir(), "elsewhere");
    const path = save(
      JSON.stringify({ ariba: { spovnet_name: "s", key_file: "keys/a.pem", secret_file: secretFile } }),
    );
    const { ariba } = await loadConfig(relative(process.cwd(), path));
    expect(ariba).toMatchObject({ key_file: join(folder, "keys", "a.pem"), secret_file: secretFile });

    const other = await loadConfig(save('{ "ariba": { "spovnet_name": "s", "secret_file": "s.txt" } }'));
    expect(other.ariba.secret_file).toBe(join(folder, "s.txt"));
  });

  it("takes the keys for discovery as Boost writes them, with the cache beside the file", async () => {
    const bootstrap = { broadcast: "true", mdns: "False", srv: [" _a._tcp.example. "], cache_file: "state/members" };
    const { ariba } = await loadConfig(save(JSON.stringify({ ariba: { spovnet_name: "s", bootstrap } })));
    expect(ariba.bootstrap).toStrictEqual({
      direct: [],
      broadcast: true,
      mdns: false,
      srv: ["_a._tcp.example."],
      cache_file: join(folder, "state", "members"),
    });
  });

  it("holds __proto__ as a plain key", async () => {
    const file = await loadConfig(save(beside('"__proto__": { "__proto__": { "ripe": true } }')));
    expect(Object.getPrototypeOf(file)).toBe(Object.prototype);
    expect(JSON.stringify(file)).toContain('"__proto__":{"__proto__":{"ripe":true}}');
    expect(await refusal('{ "__proto__": { "ariba": { "spovnet_name": "s" } } }')).toContain('no "ariba" section');
    expect(await refusal('{ "ariba": { "__proto__": { "spovnet_name": "s" } } }')).toContain('unknown key "__proto__"');
  });

  it("may have 1 MiB and not a byte more", async () => {
    const padded = (size) => beside("").padEnd(size);
    expect((await loadConfig(save(padded(2 ** 20)))).ariba.spovnet_name).toBe("s");
    expect(await refusal(padded(2 ** 20 + 1))).toContain("It is larger than 1 MiB.");
  });

  it("may nest 100 deep and no deeper", async () => {
    const nested = (depth) => beside(`"deep": ${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}`);
    expect(await loadConfig(save(nested(100)))).toHaveProperty("deep");
    expect(await refusal(nested(101))).toContain("nest more than 100 deep");
    expect(await refusal("[".repeat(500_000))).toContain("At line 1, column 101, objects and lists nest");
  });
});

describe("a faulty config file", () => {
  it.each([
    ["", "It is empty."],
    ["// later\n", "It is empty."],
    ["[]", "It holds a list instead of an object."],
    ['{ "spovnet_name": "s" }', 'It has no "ariba" section. Write the settings as in'],
    ['{ "Ariba": {}, "ariba": {} }', 'both "Ariba" and "ariba"'],
    ['{ "ariba": null }', "ariba must be an object"],
    ['{ "ariba": { "spovnet_name": "s", "listen_on": [{ "port": "x" }] } }', "ariba.listen_on[0].port must be"],
    ['{\r\n "a": 1\r\n "b": 2 }', "At line 3, column 2, a comma or a closing bracket is missing."],
    ['{ "a": {\n  "b": 1,\n  "\\u0062": 2 } }', 'At line 3, column 3, the key "b" comes a second time.'],
    ['{ "a": 1', "At line 1, column 9, an object is still open."],
    ["{} {}", "At line 1, column 4, the file goes on after its end."],
    ["{ 'a': 1 }", 'At line 1, column 3, this is not JSON. Put keys and text in straight "double quotes"'],
    ['{ "a": "C:\\keys" }', "At line 1, column 8, this text has a backslash"],
    ["{ /* ", "At line 1, column 3, this comment never ends."],
    ['{\n\u00a0"a": 1 }', "At line 2, column 1, there is the invisible character U+00A0."],
    ["```json\n{}\n```", "At line 1, column 1, there is a backtick, as from a Markdown code fence."],
  ])("%j is refused with the place and the cause", async (content, message) => {
    expect(await refusal(content)).toContain(message);
  });

  it.each([
    ["Latin-1", Buffer.from('{\r\n\r\n"é": 1,\r\n"è": 2 }', "latin1"), "Line 3 is not valid UTF-8."],
    [
      "a stray byte",
      Buffer.concat([Buffer.from("// 🍐\ufffd\n"), Buffer.of(0xe9, 10, 10)]),
      "Line 2 is not valid UTF-8.",
    ],
    ["a cut character", Buffer.from("{}\n//é").subarray(0, -1), "Line 2 is not valid UTF-8."],
    ["cut UTF-16", utf16("\ufeff{\n}").subarray(0, -1), "Line 2 is not valid UTF-16LE."],
    [
      "UTF-32",
      Buffer.of(0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0),
      "Line 1 holds a zero byte, so the file is binary or in UTF-32.",
    ],
  ])("with %s is refused with the line and the cure", async (_, content, message) => {
    expect(await refusal(content)).toContain(`${message} Save the file as UTF-8 text.`);
  });

  it.each(["medlar-jelly-5521", '"medlar-jelly-5521', '"medlar\\-jelly-5521"'])(
    "does not give away the secret %s",
    async (secret) => {
      expect(await refusal(`{ "ariba": { "secret": ${secret} } }`)).not.toContain("medlar");
    },
  );
});

describe("a path that leads to no config file", () => {
  it("is named as missing, as a directory or as unreadable", async () => {
    mkdirSync(join(folder, "dir"));
    symlinkSync("loop", join(folder, "loop"));
    expect(await refusalAt(join(folder, "none"))).toContain(`"${join(folder, "none")}": There is no such file.`);
    expect(await refusalAt(join(folder, "dir"))).toContain("It is a directory.");
    expect(await refusalAt(join(folder, "loop"))).toContain("It cannot be read (ELOOP");
  });

  it("stays on one line in the message", async () => {
    expect(await refusalAt(join(folder, "a\nb"))).toContain("a\\u000ab");
    expect(await refusalAt(join(folder, "a\0b"))).not.toContain("\0");
  });

  it.each([undefined, 0, "", new URL("data:,{}")])("is refused when it is %o", async (path) => {
    expect(await refusalAt(path)).toContain("Give it the path of a file, or a file: URL.");
  });
});
