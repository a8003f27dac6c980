import { writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import * as z from "zod";
import { scratchFolder } from "../../../../../tests/support/scratch.ts";
import { parseConfig } from "../../config/parse-config.ts";
import { fileSchema } from "./json-schema.ts";
import { loadConfig } from "./load-config.ts";

function load(name, content, options = {}) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return loadConfig(path, options);
}

const refusalOf = (...args) =>
  load(...args).then(
    () => "accepted",
    ({ code, message }) => `${code} ${message}`,
  );

const ignore = () => {};
const loggerInto = (warnings) => ({
  debug: ignore,
  info: ignore,
  error: ignore,
  child: ignore,
  warn: (_, text) => warnings.push(text),
});

const MEANING = parseConfig({
  spovnet_name: "été",
  node_name: "007",
  listen_on: ["[::]:7100", "udp://[::]:7100"],
  bootstrap: { direct: ["10.0.0.1:7101"], mdns: true },
  relay: { enabled: false },
});
const FORMS = {
  "boost.json": `{ " Ariba": { "Spovnet_Name": "été", "node_name ": "007", "advertise": "",
    "listen_on": [{ "PORT": "7100" }, { "category": "udpip", "port": " 7100" }],
    "bootstrap": { "direct": [{ "addr": "10.0.0.1", "port": "7101" }], "mdns": "TRUE" }, "relay": { "enabled": "false" } },
    "press": { "batch": "012" } }`,
  "boost.xml": `<?xml version="1.0" encoding="utf-8"?>
<ariba>
  <!-- <!ENTITY in a comment is nothing> & so is this -->
  <spovnet_name>&#233;t&#xE9;</spovnet_name>
  <Node_Name>
    007
  </Node_Name>
  <listen_on><a><port>7100</port></a><b category="UDPIP" port="7100"/></listen_on>
  <advertise/>
  <bootstrap><direct><only><![CDATA[10.0.0.1:7101]]></only></direct><mdns>true</mdns></bootstrap>
  <relay><enabled>false</enabled></relay>
</ariba>
<press><batch>012</batch></press>`,
  "rooted.xml": `<settings><press batch="012"/><ariba spovnet_name="été" node_name="007">
  <listen_on><at>[::]:7100</at><at>udp://[::]:7100</at></listen_on>
  <bootstrap mdns="true"><direct>10.0.0.1:7101</direct></bootstrap><relay enabled="false"/></ariba></settings>`,
  "sets.cnf": `# the press
node.name = barn
Node.Name = 007 # the last one wins
ariba.endpoints = tcp{7100}; UDP{ 7100 };
ariba.bootstrap.hints=été{ip{10.0.0.1};tcp{7101};mdns}
ariba.relay.enabled = None
press.batch = 012`,
  "ports.conf": `node.name=007
node.initiator = F
ariba.ip.addr =
ariba.tcp.port = 7100
ariba.udp.port = 7100
ariba.spovnet_name = été
ariba.bootstrap.hints = other{broadcast} été{ip{10.0.0.1},tcp(ip,{7101}),mdns}
ariba.relay.enabled = 0
press.batch = 012`,
};
const SAVINGS = {
  "UTF-8": (text) => text,
  "UTF-8 with a byte-order mark and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
};

describe.each(Object.keys(FORMS))("%s", (name) => {
  it.each(Object.keys(SAVINGS))("in %s means the same as clean JSON", async (saving) => {
    expect(await load(name, SAVINGS[saving](FORMS[name]))).toStrictEqual({ ariba: MEANING, press: { batch: "012" } });
  });
});

describe("XML", () => {
  const within = (inner) => `<ariba><spovnet_name>s</spovnet_name>${inner}</ariba>`;
  const latin = '<?xml version="1.0" encoding="ISO-8859-1"?><ariba><spovnet_name>été</spovnet_name></ariba>';

  it("is read in the code page that it declares, unless it is plainly not in that", async () => {
    expect((await load("a.xml", Buffer.from(latin, "latin1"))).ariba.spovnet_name).toBe("été");
    expect(await refusalOf("a.xml", latin)).toMatch(/declares the encoding ISO-8859-1, but looks like UTF-8/);
    expect(await refusalOf("a.xml", Buffer.from(within("<node_name>é</node_name>"), "latin1"))).toMatch(
      /Line 1 is not valid UTF-8/,
    );
  });

  it("keeps the application's names and repeated elements", async () => {
    const { app } = await load(
      "a.xml",
      `${within("")}<app><__proto__>a &amp;lt; b</__proto__><x>1</x><x>2</x><constructor/></app>`,
    );
    expect(Object.entries(app)).toEqual([
      ["__proto__", "a &lt; b"],
      ["x", ["1", "2"]],
      ["constructor", ""],
    ]);
  });

  it.each([
    [`\n <!DOCTYPE a [<!ENTITY e "x">]>${within("")}`, /line 2, column 2, there is a DOCTYPE or an entity definition/],
    [within("<node_name>a&nbsp;</node_name>"), /line 1, column 50, an & starts no known reference/],
    ["<ariba>\n  <node_name>a</ariba>", /line 2, column 15, .*Close <node_name> first/],
    [
      within("<secret>sixteen<bytes;of secret</secret>"),
      /line 1, column \d+, the XML is not well-formed. Check the tag that is there, and write a plain < as &lt;.$/,
    ],
    [within("<secret>a<hush>b</secret>"), /^(?!.*hush).*not well-formed/],
    [within("stray"), /"ariba" has text beside its elements/],
    [within("<lisen_on/>"), /nearest valid one is "listen_on"/],
    [within("<spovnet_name>t</spovnet_name>"), /spovnet_name must be a name.* but is a list/],
    [within("<a>".repeat(5000) + "</a>".repeat(5000)), /nest 100 deep/],
  ])("%#: a fault is refused with its cause", async (text, message) => {
    expect(await refusalOf("a.xml", text)).toMatch(message);
  });
});

describe("a .cnf file", () => {
  it("pairs each address with each port, and warns that Bluetooth is skipped", async () => {
    const warnings = [];
    const text =
      "ariba.endpoints = rfcomm{3};ip{::1};tcp{9}\nariba.bootstrap.hints = s{ip{a|b};tcp{1|2};broadcast;sdp}\n__proto__.x = 1";
    const file = await load("a.cnf", text, { logger: loggerInto(warnings) });
    const direct = ["a:1", "a:2", "b:1", "b:2"];
    expect(file.ariba).toEqual(
      parseConfig({ spovnet_name: "s", listen_on: ["[::1]:9"], bootstrap: { direct, broadcast: true } }),
    );
    expect([Object.keys(file), {}.x]).toEqual([["ariba", "__proto__"], undefined]);
    expect(warnings).toEqual([expect.stringMatching(/Bluetooth.*rfcomm and sdp/)]);
  });

  it.each([
    ["\nariba.tcp.prot = 1", /line 2, column 1, .*nearest valid one is "ariba.tcp.port"/],
    ["ariba.secretfile = s", /nearest valid one is "ariba.secret_file"/],
    ["node.name", /line 1, column 1, there is no "key = value"/],
    ["ariba.endpoints = tcp{1", /line 1, column 18, the brackets do not pair up/],
    ["ariba.endpoints = sctp{1}", /"sctp\{1\}" is none of/],
    ["ariba.bootstrap.hints = s{ip{a}}", /needs both an address and a port/],
    ["ariba.bootstrap.hints = a{mdns} b{mdns}", /several spovnets. Choose one with ariba.spovnet_name/],
    ["ariba.spovnet_name = s\nariba.tcp.port = 70000", /port must be a whole number/],
    ["ariba.spovnet_name = s\nariba.hole_punching = maybe", /must be true or false/],
    ["ariba.secret = 0123456789abcdef#more", /would cut the secret short/],
    ["ariba.spovnet_name = s\nariba.secret = #starts like a comment", /secret is too short/],
    ["ariba.spovnet_name = s\nariba.secret_file =", /secret_file is empty/],
    ["ariba.secret c2VjcmV0=", /^(?!.*c2vj).*there is no "key = value"/i],
    ['node.name = "left"', /quotes would be part of the value/],
    ["ariba.listen_on = a:1\nariba.tcp.port = 2", /say the same/],
    ["a = 1\na.b = 2", /both a value and a group/],
  ])("%j is refused with its cause", async (text, message) => {
    expect(await refusalOf("a.cnf", text)).toMatch(message);
  });
});

describe("profiles", () => {
  const base = {
    spovnet_name: "s",
    secret: "sixteen bytes ok",
    listen_on: ["a:1"],
    relay: { max_circuits: 5 },
    node_name: "n",
  };
  const profiles = {
    quiet: { Relay: { enabled: false }, secret_file: "/s" },
    leaf: { parent: "quiet", listen_on: [], node_name: null },
    [hostname().toUpperCase()]: { overlay: "chord" },
  };
  const LEAF = parseConfig({
    spovnet_name: "s",
    secret_file: "/s",
    listen_on: [],
    relay: { max_circuits: 5, enabled: false },
  });
  const fileOf = (more) => JSON.stringify({ ariba: { ...base, profiles, ...more } });

  it("are chosen by the option, else by the key, else by the host name, and build on their parents", async () => {
    expect((await load("a.json", fileOf({ profile: "quiet" }), { profile: "leaf" })).ariba).toEqual(LEAF);
    expect(parseConfig({ ...base, profiles, profile: "leaf" })).toEqual(LEAF);
    expect((await load("a.json", fileOf())).ariba).toEqual(parseConfig({ ...base, overlay: "chord" }));
    expect(parseConfig({ ...base, profiles: { quiet: profiles.quiet } }, undefined, hostname)).toEqual(
      parseConfig(base),
    );
  });

  it("lie under the overrides, and work in XML", async () => {
    const xml =
      "<ariba><profiles><p><listen_on><at>a:1</at></listen_on><overlay>chord</overlay></p></profiles></ariba>";
    const { ariba } = await load("a.xml", xml, { profile: "p", overrides: { spovnet_name: "s", overlay: "kademlia" } });
    expect(ariba).toEqual(parseConfig({ spovnet_name: "s", overlay: "kademlia", listen_on: ["a:1"] }));
  });

  it.each([
    [{ profile: "leef" }, /no profile "leef". The nearest one is "leaf"/],
    [{ profile: "constructor" }, /no profile "constructor"/],
    [{ profiles: { a: { parent: "b" }, b: { parent: "a" } } }, /"a" is its own ancestor/],
    [{ profiles: { a: { parent: "gone" } } }, /no profile "gone"/],
    [
      { profiles: { unused: { relay: { enabeld: true } } } },
      /ariba.profiles.unused.relay has the unknown key "enabeld"/,
    ],
    [{ profile: "p", profiles: { p: { overlay: 1 } } }, /With the profile "p": ariba.overlay must be/],
    [{ profile: "p", profiles: { p: { node_name: "a", Node_Name: "b" } } }, /two spellings/],
    [
      {
        profiles: Object.fromEntries(Array.from({ length: 18 }, (_, at) => [at, { parent: at ? `${at - 1}` : null }])),
      },
      /more than 16 ancestors/,
    ],
    [{ profiles: [] }, /must be an object by name/],
    [{ Node_Name: "m" }, /"node_name" in two spellings/],
  ])("%j is refused with its cause", async (more, message) => {
    expect(await refusalOf("a.json", fileOf(more))).toMatch(message);
  });
});

it("a credential beside the ariba section is warned of", async () => {
  const warnings = [];
  await load("a.cnf", "ariba.spovnet_name = s\nsecret_file = s", { logger: loggerInto(warnings) });
  expect(warnings).toEqual([expect.stringContaining("the spovnet is open")]);
});

describe("the JSON Schema", () => {
  it("that is shipped is the one that the code makes (vitest -u writes it)", async () => {
    await expect(`${JSON.stringify(fileSchema(), undefined, 2)}\n`).toMatchFileSnapshot(
      "../../../../../docs/config.schema.json",
    );
  });

  it("takes clean files, and marks mistakes", () => {
    const isValid = (ariba) => z.fromJSONSchema(fileSchema()).safeParse({ ariba, app: 1 }).success;
    const hints = [{ category: "unix", path: "/a" }, { addr: "a", port: 1 }, { addr: "a" }];
    expect(hints.map((hint) => isValid({ bootstrap: { direct: [hint] } }))).toEqual([true, true, false]);
    const clean = [MEANING, { listen_on: ["a:1"], profiles: { p: { parent: "q", node_name: null } } }];
    const wrong = [
      { lisen_on: [] },
      { listen_on: [{ port: 70_000 }] },
      { relay: { enabled: 1 } },
      { profiles: { p: { x: 1 } } },
    ];
    expect([clean.map(isValid), wrong.filter(isValid)]).toEqual([[true, true], []]);
  });
});
