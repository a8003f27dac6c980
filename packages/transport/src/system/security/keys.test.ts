import { generateKeyPairSync } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { generatePrivateKey, loadOrCreateKey } from "./keys.ts";
import { systemSecurity } from "./security.ts";

vi.mock("node:fs", async (importOriginal) => {
  const real = await importOriginal();
  return { ...real, fsyncSync: vi.fn(real.fsyncSync) };
});

const pem = (key, options) => key.export({ type: "pkcs8", format: "pem", ...options });
const modeOf = (path) => fs.statSync(path).mode & 0o777;

let folder = "";
let path = "";

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "ariba-key-"));
  path = join(folder, "node.key");
  return () => fs.rmSync(folder, { recursive: true });
});

function expectRefusal(file, pattern) {
  expect(() => loadOrCreateKey(file)).toThrow(
    expect.objectContaining({ code: "INVALID_CONFIG", message: expect.stringContaining(`key_file "${file}" `) }),
  );
  expect(() => loadOrCreateKey(file)).toThrow(pattern);
}

it("gives a run the key of the run before it", () => {
  expect(systemSecurity.createRunKey(path).publicKey).toEqual(systemSecurity.createRunKey(path).publicKey);
});

it("is created with its folders, for the owner alone, and nothing else is left", () => {
  const nested = join(folder, "a", "b", "node.key");
  const key = loadOrCreateKey(nested);
  expect(fs.readFileSync(nested, "utf8")).toBe(pem(key));
  expect([nested, join(folder, "a", "b"), join(folder, "a")].map(modeOf)).toEqual([0o600, 0o700, 0o700]);
  expect(fs.readdirSync(join(folder, "a", "b"))).toEqual(["node.key"]);
});

it("syncs each folder that got a new entry, and does without where that fails, as on Windows", () => {
  const synced = [];
  vi.mocked(fs.fsyncSync).mockImplementation((descriptor) => {
    if (!fs.fstatSync(descriptor).isDirectory()) return;
    synced.push(fs.fstatSync(descriptor).ino);
    throw Object.assign(new Error("operation not permitted"), { code: "EPERM" });
  });
  onTestFinished(() => vi.mocked(fs.fsyncSync).mockReset());
  loadOrCreateKey(join(folder, "a", "b", "node.key"));
  expect(synced).toEqual([join(folder, "a", "b"), join(folder, "a"), folder].map((each) => fs.statSync(each).ino));
});

it("yields to another process that creates it in the same moment", () => {
  const winner = generatePrivateKey();
  vi.mocked(fs.fsyncSync).mockImplementationOnce(() => fs.writeFileSync(path, pem(winner), { flag: "wx" }));
  expect(loadOrCreateKey(path).equals(winner)).toBe(true);
  expect(fs.readFileSync(path, "utf8")).toBe(pem(winner));
  expect(fs.readdirSync(folder)).toEqual(["node.key"]);
});

it("does not appear at all when writing it fails", () => {
  vi.mocked(fs.fsyncSync).mockImplementationOnce(() => {
    throw new Error("no space left on device");
  });
  expect(() => loadOrCreateKey(path)).toThrow(/cannot be created \(no space left on device\)/);
  expect(fs.readdirSync(folder)).toEqual([]);
});

it.each([
  ["nothing", "", /is damaged/],
  ["half a key", pem(generatePrivateKey()).slice(0, 60), /is damaged/],
  ["an encrypted key", pem(generatePrivateKey(), { cipher: "aes-128-cbc", passphrase: "open up" }), /encrypted/],
  ["a public key", pem(generateKeyPairSync("ed25519").publicKey, { type: "spki" }), /not a private key/],
  ["an X25519 key", pem(generateKeyPairSync("x25519").privateKey), /of type x25519/],
  ["a P-256 key", pem(generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey), /of type ec/],
])("is refused with the cure, and left as it is, when it holds %s", (_, content, fault) => {
  fs.writeFileSync(path, content);
  expectRefusal(path, fault);
  expectRefusal(path, /Ed25519 key in PKCS#8 PEM there, or move the file away/);
  expect(fs.readFileSync(path, "utf8")).toBe(content);
});

it("is refused when the path is a folder, lies below a file, or is a link to nothing", () => {
  expectRefusal(folder, /not a regular file/);
  fs.writeFileSync(path, "");
  expectRefusal(join(path, "below"), /cannot be created/);
  fs.symlinkSync(join(folder, "nothing"), join(folder, "link"));
  expectRefusal(join(folder, "link"), /cannot be read/);
  expect(fs.readdirSync(folder).sort()).toEqual(["link", "node.key"]);
});

it("is read up to 1 MiB, and refused past that", () => {
  const key = generatePrivateKey();
  fs.writeFileSync(path, pem(key).padEnd(2 ** 20, "\n"));
  expect(loadOrCreateKey(path).equals(key)).toBe(true);
  fs.appendFileSync(path, "\n");
  expectRefusal(path, /larger than 1 MiB/);
});
