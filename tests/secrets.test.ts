// Puts keys and secrets under every config key and flag, in every file format, and reads all that comes out.
import { generateKeyPairSync } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { parseConfig } from "@ariba/node";
import { loadConfig } from "@ariba/node/system";
import { Node } from "ariba";
import { describe, expect, it } from "vitest";
import { ariba } from "./support/command.ts";
import { scratchFolder } from "./support/scratch.ts";

const pemOf = (type, options, form = "pkcs8") =>
  generateKeyPairSync(type, options).privateKey.export({ type: form, format: "pem" });
const bodyOf = (pem) => pem.replace(/-----.*-----|\n/g, "");
const PEM = pemOf("ed25519");
const KEYS = {
  PEM,
  "PEM on one line": PEM.replaceAll("\n", "\\n"),
  "PEM in base64": btoa(PEM),
  "the body of an Ed25519 key": bodyOf(PEM),
  "the body of a P-256 key": bodyOf(pemOf("ec", { namedCurve: "P-256" })),
  "the body of a P-256 key in SEC 1": bodyOf(pemOf("ec", { namedCurve: "P-256" }, "sec1")),
  "the body of an RSA key": bodyOf(pemOf("rsa", { modulusLength: 1024 })),
};
const SECRETS = {
  "a secret in hex": "9f2c41d7e08b5a63c4f1927d0be6a8355d17c9e2f04b68a1d3e57c902b4f6a18",
  "a secret in base64": "q7Zk/Vb2Lw9x+TnR4cYh/Jd0sMfA6uEp1GiKo3Xz8Ws=",
  "a passphrase": "walnut gravel ostrich lantern",
};
const ALL = Object.entries({ PEM, "a key in base64": bodyOf(PEM), ...SECRETS });
const SCHEMA = JSON.parse(readFileSync(new URL("../docs/config.schema.json", import.meta.url), "utf8"));
const keysOf = ({ properties = {} }) =>
  Object.entries(properties).flatMap(([key, inner]) => [key, ...keysOf(inner).map((rest) => `${key}.${rest}`)]);
const CONFIG_KEYS = keysOf(SCHEMA.properties.ariba);
const FILES = CONFIG_KEYS.filter((key) => /_file$|^certificates\./.test(key));
/** A secret that is a valid name cannot be told from one. */
const takesAsName = (place, text) => /name$|^--spovnet$/.test(place) && !Object.values(KEYS).includes(text);

/** No ten characters in a row, in any letter case. The armour of PEM gives nothing away. */
function expectNoPartOf(text, output, place) {
  const [telling, said] = [text.replace(/-----[A-Z ]*-----/g, "").toLowerCase(), output.toLowerCase()];
  const pieces = Array.from({ length: telling.length - 9 }, (_, start) => telling.slice(start, start + 10));
  expect(pieces.some((piece) => said.includes(piece)) ? `${place}: ${output}` : "").toBe("");
}

const everythingIn = (value) => inspect(value, { depth: null, showHidden: true, maxStringLength: null });
const nest = (path, value) => path.split(".").reduceRight((inner, step) => ({ [step]: inner }), value);

function sectionWith(key, value) {
  const section = { spovnet_name: "demo", listen_on: [], ...nest(key, value) };
  if (key.startsWith("certificates."))
    section.certificates = { authority: "a.pem", cert: "c.pem", key: "c.key", ...section.certificates };
  return section;
}

/** Each as the key that it is about, and a section. */
function misplacings(text) {
  const endpoints = ["listen_on", "advertise", "bootstrap.direct"].flatMap((key) =>
    [`${text}:1`, { addr: text }, { port: text }, { category: text }, { [text]: 1 }].map((entry) => [key, [entry]]),
  );
  return [
    ...[...CONFIG_KEYS, "unknown", "profiles.a.parent"].flatMap((key) => [
      [key, text],
      [key, [text]],
      [key, { [text]: 1 }],
    ]),
    ...endpoints,
    ["profiles", { [text]: { unknown: 1 } }],
    [text, 1],
  ]
    .filter(([key]) => !takesAsName(key, text) && !(key === "plugins" && !Object.values(KEYS).includes(text)))
    .map(([key, value]) => [key, sectionWith(key, value)]);
}

function toXml(value) {
  if (Array.isArray(value)) return value.map((entry) => `<entry>${toXml(entry)}</entry>`).join("");
  if (typeof value !== "object") return value;
  return Object.entries(value)
    .map(([key, inner]) => `<${key}>${toXml(inner)}</${key}>`)
    .join("");
}

function toLines(value, key) {
  if (typeof value !== "object") return `${key} = ${value}\n`;
  return Object.entries(value)
    .map(([step, inner]) => toLines(inner, Array.isArray(value) ? key : `${key}.${step}`))
    .join("");
}

/** All that `connect` and a node's log and snapshot say. */
async function connectWith(section) {
  const said = [];
  const log = (...line) => said.push(line);
  const logger = { debug: log, info: log, warn: log, error: log, child: (fields) => log(fields) && logger };
  await using node = new Node({ logger });
  await node.connect(section).catch(log);
  return everythingIn([said, node.inspect()]);
}

async function outputOf(...args) {
  const { status, stdout, stderr } = await ariba(args);
  return { status, text: stdout + stderr };
}

describe.each(ALL)("%s", (_, text) => {
  it("is in no error, log line or snapshot, under any key", async () => {
    // Beneath a file, so that nothing can be created.
    const folder = join(scratchFolder(), "file");
    writeFileSync(folder, "");
    const cases = misplacings(text).filter(([key]) => key !== "key_file" && key !== "bootstrap.cache_file");
    expect(cases.length).toBeGreaterThan(80);
    for (const [key, section] of cases) expectNoPartOf(text, await connectWith(section), key);
    for (const key of FILES) {
      const said = await connectWith(sectionWith(key, join(folder, text)));
      expect(said).toMatch(/INVALID_CONFIG|the member cache cannot be/);
      expectNoPartOf(text, said, key);
    }
  });

  it("is not in what the loader says of a file, in any format", async () => {
    const file = join(scratchFolder(), "node");
    const broken = [
      text,
      `{ "ariba": { "secret": ${text} } }`,
      `{ "ariba": { "secret": "${text} } }`,
      `{ "ariba": { "secret" "${text}" } }`,
      `{ "${text}": 1, "${text}": 2 }`,
      `<ariba><secret>${text}</ariba>`,
      `<ariba secret=${text}/>`,
      `<ariba><secret>a<${text}>b<c/></${text}></secret></ariba>`,
      `<?xml version="1.0" encoding="${text}"?><ariba/>`,
      ...[" ", ": ", ".", "", ' = "'].map((sign) => `ariba.secret${sign}${text}=`),
      ...["endpoints", "ip.addr", "tcp.port", "bootstrap.hints"].map((key) => `ariba.${key} = ${text}`),
    ];
    const misplaced = misplacings(text).flatMap(([, ariba]) => [
      JSON.stringify({ ariba }),
      toXml({ ariba }),
      toLines(ariba, "ariba"),
    ]);
    let refusals = 0;
    for (const content of [...broken, ...misplaced]) {
      writeFileSync(file, content);
      const error = await loadConfig(file).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (error) refusals++;
      expectNoPartOf(text, everythingIn(error), content);
    }
    expect(refusals).toBeGreaterThan(0.8 * misplaced.length);
    for (const args of [[text], [file, text], [file, { [text]: 1 }], [`{"ariba":{"secret":"${text}"}}`]])
      expectNoPartOf(text, everythingIn(await loadConfig(...args).catch((error) => error)), "loadConfig");
  });

  it("is not printed by config show", async () => {
    const file = join(scratchFolder(), "node.json");
    const plugin = text.includes(" ") || text.endsWith("s=") ? "plugins.p.password" : "plugins.p.option";
    for (const key of [...FILES, "secret", plugin]) {
      writeFileSync(file, JSON.stringify({ ariba: sectionWith(key, text) }));
      const output = await outputOf("config", "show", file);
      expect(output.text).toMatch(/\(hidden\)|holds a key/);
      expectNoPartOf(text, output.text, key);
    }
  });

  it("is not printed by the command, under any flag", async () => {
    const help = (await ariba("run --help")).stdout;
    const flags = [...help.matchAll(/^ +(--[\w-]+) </gm), ["", "--secret"]].map(([, flag]) => flag);
    expect(flags).toContain("--secret-file");
    // The missing secret ends the command if nothing else does.
    const run = "run --spovnet demo --listen none --secret-file no.secret".split(" ");
    const lines = [
      ...flags.flatMap((flag) => [
        [...run, flag, text],
        [...run, `${flag}=${text}`],
      ]),
      [text],
      [...run, text],
      ["config", "show", text],
      ["cert", "issue", "alice", "--days", text],
      ["expose", text, "127.0.0.1:1"],
      ["expose", "1", text],
      ["forward", text, "alice", "1"],
    ];
    for (const args of lines) {
      const output = await outputOf(...args);
      expect(output.status).toBeGreaterThan(0);
      expectNoPartOf(text, output.text, args.join(" "));
    }
  });
});

describe("a key in the wrong place", () => {
  it.each(Object.entries(KEYS))("is refused with the cause and the cure, as %s", (_, text) => {
    for (const key of FILES)
      expect(() => parseConfig(sectionWith(key, text))).toThrow(
        `${key} holds a key or a certificate in place of a path. Save that text in a file`,
      );
    for (const key of ["node_name", "spovnet_name"])
      expect(() => parseConfig(sectionWith(key, text))).toThrow(`${key} holds a key or a certificate. Give a name`);
  });

  it("is named as such when its file is given as the config", async () => {
    const file = join(scratchFolder(), "node.key");
    writeFileSync(file, PEM);
    await expect(loadConfig(file)).rejects.toThrow(`"${file}": It holds a key or a certificate, and no settings`);
  });

  it("is still taken as the secret, and random text as a name or a path", () => {
    const hex = SECRETS["a secret in hex"];
    const section = { spovnet_name: hex, node_name: hex, key_file: hex, secret: PEM };
    expect(parseConfig(section)).toMatchObject(section);
  });
});

it.each([
  [{ secret_file: "/run/credentials/ariba.service/secret" }, '"/run/credentials/ariba.service/secret"'],
  [{ secret_file: "/No Such Folder/Orchard 2031.secret" }, '"/No Such Folder/Orchard 2031.secret"'],
  [{ advertise: ["udp://gate-1.example.org:70000"] }, '"udp://gate-1.example.org:70000"'],
  [{ node_name: "the barn by the river\t" }, "u0009"],
  [{ failureTimeoutMs: 1 }, '"failureTimeoutMs"'],
  [{ max_message_bytes: 1 }, '"max_message_bytes"'],
])("a plain mistake such as %j is still quoted", async (keys, quoted) => {
  expect(await connectWith({ spovnet_name: "demo", listen_on: [], ...keys })).toContain(quoted);
});
