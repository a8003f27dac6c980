import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { parseConfig } from "@ariba/node";
import { describe, expect, it } from "vitest";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const DEFAULTS = parseConfig({ spovnet_name: "test" });
const UNITS = { KiB: 2 ** 10, MiB: 2 ** 20 };

/**
 * For each row of docs/reference/limits.md, where its figures come from, in their order: `"package/file: expression, ..."`. If
 * the row names a key, its default comes first. The constants are read from the source, so none needs an export.
 */
const SOURCES = {
  "A message": [],
  "Unsent on a link": ["transport/link/outbox: HIGH_WATER_BYTES"],
  "Queued on a link": [],
  "Unread on a paused link or stream": ["transport/protocol: MAX_WINDOW_BYTES"],
  "A destroyed stream whose reader takes nothing": ["node/system/streams/stream-on-link: LINGER_MS / 1000"],
  "Links from one other node": [],
  "The SDK's own links from one other node": ["transport/link/multiplexer: MAX_BUILT_IN_LINKS"],
  "Closed links that the other node has not acknowledged": ["transport/link/multiplexer: MAX_UNANSWERED_CLOSES"],
  "A message of an unreliable link": ["transport/link/datagrams: MAX_MESSAGE_BYTES"],
  "Queued on an unreliable link": ["transport/link/datagrams: MAX_QUEUED_BYTES"],
  "Failed links that are remembered": ["node/links/link-table: REMEMBERED_FAILURES"],
  "Failed auto-links that await a `flush`": ["node/links/unreported-failures: MAX_ENTRIES"],

  "A broadcast": [],
  "Unsent broadcasts": ["services/broadcast/publisher: HIGH_WATER_BYTES"],
  "Queued broadcasts, all services together": [],
  "Kept for other members": ["services/broadcast/batches: MAX_KEPT_BYTES, ENTRY_BYTES"],
  "Waiting for listeners, all links together": ["services/broadcast/delivery: HELD_MESSAGE_BYTES"],
  "Large broadcasts that have arrived in part": ["services/broadcast/reassembly: MAX_UNFINISHED_BYTES"],
  "Origins whose progress is remembered": ["services/broadcast/reassembly: MAX_ORIGINS"],

  "A key": ["services/dht/limits: MAX_KEY_LENGTH"],
  "A value": ["services/dht/limits: MAX_VALUE_BYTES"],
  "Time to live": ["services/dht/limits: MAX_TTL_SECONDS"],
  "Values under a key": ["services/dht/limits: MAX_KEY_VALUES"],
  "Bytes under a key": ["services/dht/limits: MAX_KEY_BYTES, MAX_MERGED_KEY_BYTES"],
  "Entries that one change writes": ["services/dht/limits: MAX_KEY_ENTRIES"],
  "Bytes on a node": ["services/dht/limits: ENTRY_BYTES"],
  "Calls that run at once": ["services/dht/client: MAX_RUNNING_CALLS"],
  "Calls under way": ["services/dht/client: MAX_WAITING_CALLS, MAX_WAITING_BYTES"],
  "Meetings and watches": ["services/dht/watch: MAX_MEETINGS, MAX_WITHDRAWALS"],
  "Questions open to one holder": ["services/dht/rpc: MAX_PENDING"],

  "A port message": ["ports/wire/records: MAX_MESSAGE_BYTES"],
  "Values in a port message": ["ports/wire/records: MAX_MESSAGE_LENGTH, MAX_VALUES, MAX_DEPTH"],
  "Waiting for the ports of one other node": [],
  "Waiting for local ports": ["ports/destination: MAX_WAITING_BYTES, WAITING_OVERHEAD_BYTES"],
  "Messages that overtake a spawn": [
    "ports/local/pending-spawns: PATIENCE_MS / 1000, MAX_AWAITED_PORTS, MAX_WAITING_BYTES",
  ],
  "A registered, defined or group name": ["ports/errors: MAX_NAME_LENGTH"],
  'The text of a `"die"` reason': ["ports/errors: MAX_TEXT_LENGTH"],
  "Live ports that one other node has spawned": ["ports/engine: MAX_SPAWNED_PORTS"],
  "Ports that one other node monitors": ["ports/engine: MAX_MONITORS"],
  "Stand-in ids of one other node": ["ports/remote/sessions: MAX_STAND_INS"],
  "Nodes through which ports join one group": ["services/dht/limits: MAX_KEY_VALUES"],
  "Groups joined and watched on one node": ["services/dht/limits: MAX_MEETINGS"],
  "Watches of groups that a node serves": ["ports/groups/rosters: MAX_SUBSCRIPTIONS"],

  "Members on OneHop": ["overlay/onehop/member-list: MAX_MEMBERS"],
  "Updates in a OneHop message": ["overlay/onehop/gossip: UPDATES_PER_MESSAGE"],
  "Fields in a message to a built-in service": [
    "transport/protocol/typed-link: MAX_FIELDS",
    "services/dht/limits: MAX_MESSAGE_FIELDS",
  ],
  "Queued on an overlay's link": ["overlay/hosting/hosted-overlay: CONGESTED_BYTES"],
  "Own lookups on Chord and Kademlia": ["overlay/structured/lookups: MAX_UNDER_WAY, MAX_WAITING"],
  "Lookups that a member serves at once": ["overlay/structured/find-rpc: MAX_SERVED"],
  "Hops of a lookup": ["overlay/structured/find-rpc: MAX_HOPS"],
  "Relays in a row": ["overlay/relay/relay-host: MAX_RELAYS"],
  "Circuits through a relay": [],
  "Bytes a second through a relay": [],
  "Route queries from one neighbour": ["overlay/relay/route-search: QUERIES.burst, QUERIES.perSecond"],

  "Accepted streams in their handshake": [
    "transport/path/open-pipes: MAX_STRANGERS",
    "transport/protocol: HANDSHAKE_LIMIT_MS / 1000",
  ],
  "Paths to one other node": ["transport/connection/path-set: MAX_PATHS"],
  "Dials to one address that reach no member": ["transport/peer/dialler: PER_ADDRESS.burst, PER_ADDRESS.perSecond"],
  "Such dials to all addresses": ["transport/peer/dialler: OVERALL.burst, OVERALL.perSecond"],
  "Invitations to dial from one other node": ["transport/connection/upgrade: INVITES.burst, INVITES.perSecond"],
  "Addresses of a host name": ["transport/peer/dialler: MAX_ADDRESSES_PER_NAME"],
  "Host names being looked up": ["transport/system/lookup: MAX_DNS_LOOKUPS, MAX_SYSTEM_LOOKUPS"],
  "Endpoints in a node's record": ["transport/identity/record: MAX_RECORD_ENDPOINTS, MAX_RECORD_BYTES"],
  "Endpoints of an underlay plug-in": ["transport/underlay/hosted-underlay: MAX_ENDPOINTS"],
  "The path of an endpoint": ["core/endpoint: MAX_PATH_BYTES"],
  "Addresses from which a UDP wildcard answers as dialled": [
    "transport/system/udp/address-sockets: MAX_ADDRESS_SOCKETS",
  ],
  "A frame": ["transport/protocol: MAX_FRAME_BYTES, MAX_CONTROL_BYTES"],
  "Held for one UDP stream": ["transport/system/udp/udx-duplex: MAX_UNREAD_BYTES, MAX_STRAY_BYTES"],
  "Connections to the status page": ["cli/status/server: MAX_CONNECTIONS"],
  "Output that waits for its reader": ["node/system/stderr-logger: MAX_WAITING_BYTES"],

  "Hints of one module that cause a dial or a lookup": [
    "overlay/bootstrap/bootstrap-module: MODULE_LIMITS.hintBurst, MODULE_LIMITS.hintsPerSecond",
  ],
  "Endpoints in a hint": ["overlay/bootstrap/bootstrap-module: MAX_ENDPOINTS"],
  "Discovered places that are remembered": ["overlay/bootstrap/discovered-hints: MAX_VISITS"],
  "Subnets for LAN discovery": ["overlay/bootstrap/lan/lan-module: MAX_SEGMENTS"],
  "Targets of an SRV name": ["overlay/bootstrap/srv: MAX_TARGETS, MAX_ADDRESSES"],
  "The member cache": ["overlay/bootstrap/cache/member-cache: MAX_MEMBERS, MAX_ENDPOINTS, MAX_CACHE_BYTES"],

  "A config, secret, key or certificate file": ["node/system/config/text-file: MAX_FILE_BYTES"],
  "Nesting in a config file": ["node/system/config/parse-json: MAX_DEPTH"],
  Profiles: ["node/config/profiles: MAX_PROFILES, MAX_ANCESTORS"],
  "The name of a node or a spovnet": ["core/ids: MAX_NAME_BYTES"],
  "A certificate": ["node/system/config/credentials: MAX_CERTIFICATE_BYTES"],
};

/** Works out an expression over the constants that a file defines, or imports from a file beside it. */
function evaluate(expression: string, path: string) {
  const source = read(path);
  const constant = (name) => {
    const own = source.match(new RegExp(`const ${name} = ([^;]+?)( as const)?;`));
    if (own) return evaluate(own[1], path);
    const from = source.match(new RegExp(`import {[^}]*\\b${name}\\b[^}]*} from "(.+)"`));
    if (!from) throw new Error(`${path} has no constant ${name}.`);
    return evaluate(name, `${path}/../${from[1]}`);
  };
  const names = expression.replace(/\/\*.*?\*\//gs, "").match(/\b[A-Z][A-Z_]+\b/g) ?? [];
  return runInNewContext(`(${expression})`, Object.fromEntries(names.map((name) => [name, constant(name)])));
}

function figuresFrom(source: string): number[] {
  const [file, expressions] = source.split(": ");
  return [...evaluate(`[${expressions}]`, `packages/${file.replace("/", "/src/")}.ts`)];
}

const figuresIn = (text: string): number[] =>
  [...text.matchAll(/(\d[\d,]*) ?(KiB|MiB)?/g)].map(
    ([, digits, unit]) => digits.replaceAll(",", "") * (UNITS[unit] ?? 1),
  );

describe("the table of limits", () => {
  const rows = read("docs/reference/limits.md")
    .split("\n")
    .map((line) =>
      line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim()),
    )
    .filter((cells) => cells.length === 4 && cells[1] !== "")
    .slice(2);

  it("has the rows that are checked here", () => {
    expect(rows.map(([what]) => what)).toEqual(Object.keys(SOURCES));
  });

  it("gives the figures that the code has", () => {
    for (const [what, limit, setBy] of rows) {
      const [, section, key] = setBy.match(/^`(\w+)\.(\w+)`$/) ?? [];
      const byDefault = DEFAULTS[section]?.[key] ?? [];
      expect(figuresIn(limit), what).toEqual([byDefault, ...SOURCES[what].map(figuresFrom)].flat());
    }
  });
});
