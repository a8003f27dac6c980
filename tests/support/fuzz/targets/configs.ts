import { createNode, parseConfig } from "@ariba/node";
import { SimulatedNetwork } from "@ariba/testing";
import { readConfig } from "../../../../packages/node/src/system/config/load-config.ts";
import { decodeText } from "../../../../packages/node/src/system/config/text-file.ts";
import type { Mutator } from "../mutator.ts";
import type { Round, Target } from "../round.ts";

const KEYS = Object.entries({
  node_name: "été",
  listen_on: ["[::]:7100", { category: "UDPIP", addr: "0.0.0.0", port: 7100 }],
  advertise: ["host.test:7100"],
  bootstrap: { direct: ["192.0.2.1:7101"], broadcast: true, mdns: false, srv: ["_a._tcp.test"], cache_file: "cache" },
  overlay: "chord",
  secret: "sixteen bytes or more",
  certificates: { authority: "a.pem", cert: "b.pem", key: "c.pem" },
  key_file: "node.key",
  relay: { enabled: true, max_circuits: 10, max_bytes_per_second: 100_000 },
  hole_punching: false,
  failure_timeout_ms: 1000,
  limits: { max_message_bytes: 1000, max_queued_bytes: 2000, max_links: 10, max_stored_bytes: 100_000 },
});
const PROFILES = {
  profile: "b",
  profiles: { a: { overlay: "kademlia" }, b: { parent: "a", relay: { enabled: null } } },
};
const OLD_LINES = [
  "node.initiator = true # a comment",
  "ariba.endpoints = ip{192.0.2.5|::1};tcp{7100|7101};udp{7100};bluetooth{00:11};rfcomm{3}",
  "ariba.bootstrap.hints = demo{ip{192.0.2.1};tcp{7100};broadcast;mdns}, demo{ip{192.0.2.2},tcp(ip,{7100})}",
  "ariba.tcp.port = 7100",
  "app.colour = blue",
];
const loop: Record<string, unknown> = Object.create(null);
loop.self = loop;
/** What only a program can pass. */
const STRANGERS = [
  ...[undefined, 1n, Symbol("s"), () => {}, new Date(0), new Map(), /x/, new Uint8Array(2), Array(3), Object("text")],
  ...[Object.create(null), loop, new URL("file:///x"), Object.create({ port: 1 }), { toString: 1 }],
];

/** A valid section with a few keys, of which most are then changed. Plug-ins are rare, as each makes a new schema. */
function section(mutator: Mutator, share: number, strangers = []): unknown {
  const valid = {
    spovnet_name: "demo",
    ...Object.fromEntries(mutator.some(3, () => mutator.pick(KEYS))),
    ...(mutator.chance(0.1) && PROFILES),
    ...(mutator.chance(0.002) && { plugins: { mesh: { size: 3 } }, overlay: "mesh" }),
  };
  return mutator.chance(share) ? mutator.repeatedly(valid, (input) => mutator.value(input, strangers)) : valid;
}

const isTree = (value) => typeof value === "object" && value !== null;

function toXml(value: unknown, name: string): string {
  if (!isTree(value)) return `<${name}>${value}</${name}>`;
  const children = Object.entries(value).map(([key, item]) => toXml(item, Array.isArray(value) ? "item" : key));
  return `<${name}>\n${children.join("")}</${name}>`;
}

function toLines(value: unknown, key: string): string[] {
  if (!isTree(value)) return [`${key} = ${value}`];
  if (Array.isArray(value)) return [`${key} = ${value.filter((item) => !isTree(item)).join(", ")}`];
  return Object.entries(value).flatMap(([name, item]) => toLines(item, `${key}.${name}`));
}

/** All that `loadConfig` does with the bytes of a file. */
function fileTarget(name: string, tokens: readonly string[], write: (section, mutator: Mutator) => string): Target {
  const file = { role: "config file", path: `/configs/${name}` };
  return async (round: Round) => {
    const { mutator, logger } = round;
    while (!round.isOver) {
      const byText = mutator.chance(0.5);
      const valid = write(section(mutator, byText ? 0.1 : 1), mutator);
      const text = byText ? mutator.repeatedly(valid, (input) => mutator.text(input, tokens)) : valid;
      const bytes = mutator.chance(0.05) ? Buffer.from(`\ufeff${text}`, "utf16le") : Buffer.from(text);
      const input = round.note(mutator.chance(0.05) ? mutator.bytes(bytes) : bytes);
      try {
        await readConfig(decodeText(input, file), file, { logger });
        round.count(true);
      } catch (thrown) {
        round.checkRefusal(thrown);
        round.count(false);
      }
    }
  };
}

export const configJson = fileTarget(
  "node.json",
  [...'{}[],:"\\', "//", "/*", "*/", "\\u", "\\ud800", '"a":', '{"a":', "1e9", '"__proto__":{},'],
  (ariba) => JSON.stringify({ ariba, app: { colour: "blue" } }),
);

export const configXml = fileTarget(
  "node.xml",
  [
    ...[..."<>/&;=\"'", "<a>", "</a>", "<a/>", ' port="1"', ' __proto__="1"', "<__proto__/>", "<a:b/>", "<!--", "-->"],
    ...[
      "<![CDATA[",
      "]]>",
      "<![CDATA[x]]>",
      "<?",
      "?>",
      "<?a b?>",
      "<!DOCTYPE a>",
      "&amp;",
      "&#0;",
      "&#xd800;",
      "</file>",
    ],
  ],
  (ariba, mutator) =>
    mutator.pick(["", '<?xml version="1.0" encoding="utf-8"?>', '<?xml version="1.0" encoding="iso-8859-1"?>']) +
    (mutator.chance(0.5) ? toXml(ariba, "ariba") : toXml({ ariba, app: "blue" }, "config")),
);

export const configCnf = fileTarget(
  "node.cnf",
  [
    ...'{}();,|=#.\n"',
    "ariba.",
    "node.",
    "ip{",
    "tcp{",
    "\n__proto__.a = 1\n",
    "\nariba.plugins = 1\n",
    "\ntoJSON = 1\n",
  ],
  (ariba, mutator) => [...toLines(ariba, "ariba"), ...mutator.some(2, () => mutator.pick(OLD_LINES))].join("\n"),
);

/** What `connect` is given. Some that pass go on to a node in the simulator, unless they would have it read a file. */
export async function configObjects(round: Round): Promise<void> {
  const { mutator, logger } = round;
  const network = new SimulatedNetwork({ seed: round.seed });
  while (!round.isOver) {
    const input = section(mutator, 1, STRANGERS);
    const config = round.attempt(input, parseConfig);
    if (!config || config.certificates || config.secret_file || !mutator.chance(0.03)) continue;
    const node = createNode(network.addHost().environment, { logger });
    await network.run(node.connect(input).catch((thrown) => round.checkRefusal(thrown)));
    await network.run(node.leave());
  }
}
