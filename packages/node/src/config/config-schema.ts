import { quoteSetting, UDP_CATEGORY } from "@ariba/core";
import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import * as z from "zod/mini";
import type { Config } from "./config.ts";
import { kindOf } from "./config-error.ts";
import { endpointSchemas, srvName } from "./endpoint-schemas.ts";
import {
  checkedText,
  converted,
  described,
  filePath,
  findSecretFault,
  isBlank,
  isSection,
  list,
  name,
  oneOf,
  optional,
  PLUGIN_CURE,
  plainKey,
  type Schema,
  section,
  wholeNumber,
  withDefault,
  yesOrNo,
} from "./value-schemas.ts";

/** The plug-ins that a config may name. */
export interface PluginNames {
  readonly overlays: readonly string[];
  readonly underlays: readonly string[];
  readonly bootstrapModules: readonly string[];
}

export const NO_PLUGINS: PluginNames = { overlays: [], underlays: [], bootstrapModules: [] };

const MAX_SHOWN_PLUGINS = 32;
const TCP_AND_UDP = [{}, { category: UDP_CATEGORY }];
const MIB = 1024 * 1024;
const DEFAULT_MESSAGE_BYTES = 16 * MIB;
const DEFAULT_QUEUED_BYTES = 64 * MIB;

/** A queue must hold the largest message, so the default of either size gives way to the other one's value. */
const limits = converted(
  section({
    max_message_bytes: optional(wholeNumber(1, 1024 * MIB)),
    max_queued_bytes: optional(wholeNumber(1, Number.MAX_SAFE_INTEGER)),
    max_links: withDefault(wholeNumber(1, 1_000_000), 16_384),
    max_stored_bytes: withDefault(wholeNumber(64 * 1024, Number.MAX_SAFE_INTEGER), 64 * MIB),
  }),
  (given, refuse): Config["limits"] => {
    const message = given.max_message_bytes ?? Math.min(DEFAULT_MESSAGE_BYTES, given.max_queued_bytes ?? Infinity);
    const queued = given.max_queued_bytes ?? Math.max(DEFAULT_QUEUED_BYTES, message);
    const cure = `Raise it to max_message_bytes, which is ${message}`;
    if (queued < message) refuse(`is ${queued}, too small for one message. ${cure}`, "max_queued_bytes");
    return { ...given, max_message_bytes: message, max_queued_bytes: queued };
  },
);

const relay = section({
  enabled: withDefault(yesOrNo, true, "Whether this node relays for others"),
  max_circuits: withDefault(wholeNumber(1, 1_000_000), 4096),
  // Below this a relayed path would take so long to answer that it looked dead.
  max_bytes_per_second: optional(wholeNumber(50_000, Number.MAX_SAFE_INTEGER)),
});

/** The `plugins` section. Only the names are checked here: each plug-in checks its own options. */
function pluginOptions({ overlays, underlays, bootstrapModules }: PluginNames): Schema<Record<string, unknown>> {
  const known = [...new Set([...overlays, ...underlays, ...bootstrapModules])];
  const spellings = new Set(known.map((name) => name.toLowerCase()));
  return converted(z.unknown(), (value, refuse) => {
    if (isBlank(value)) return {};
    if (!isSection(value)) return refuse(`must be an object with options by plug-in name, but is ${kindOf(value)}`);
    const unknown = Object.keys(value).find((key) => !spellings.has(key.toLowerCase()));
    if (unknown === undefined) return { ...value };
    const given = known.length === 0 ? "none" : known.slice(0, MAX_SHOWN_PLUGINS).map(quoteSetting).join(", ");
    return refuse(`names ${quoteSetting(unknown)}, but the plug-ins given to new Node are ${given}`);
  });
}

/** The `ariba` section. */
function createSchema(names: PluginNames): Schema<Config> {
  const endpoint = endpointSchemas(names.underlays);
  const overlay = oneOf([...BUILT_IN_OVERLAYS.keys(), ...names.overlays], PLUGIN_CURE);
  const certificates = section({ authority: filePath, cert: filePath, key: filePath });
  const bootstrap = section({
    direct: withDefault(list(endpoint.dial, 64), [], "Members to dial"),
    broadcast: withDefault(yesOrNo, false, "Find members on the LAN by UDP broadcast"),
    mdns: withDefault(yesOrNo, false, "Find members on the LAN by multicast DNS"),
    srv: withDefault(list(srvName, 8), [], "DNS SRV names that point at members"),
    cache_file: optional(filePath, "Remembers members across restarts"),
    // Its default depends on who connects: the commands that serve others have their own.
    fail_if_refused: optional(yesOrNo, "Whether to give up at the start if a member in direct refuses"),
  });
  return section({
    spovnet_name: described(name, "The spovnet to join or to found"),
    node_name: optional(name, "Unique in the spovnet. The id of the node is its hash"),
    listen_on: withDefault(list(endpoint.listen, 16), TCP_AND_UDP, "Where to listen. [] makes a private node"),
    advertise: withDefault(
      list(endpoint.advertised, 16),
      [],
      "Endpoints to announce as well, such as a forwarded port",
    ),
    bootstrap: withDefault(bootstrap, {}),
    overlay: withDefault(overlay, "onehop", "The same on every member"),
    secret: optional(checkedText("the shared secret", findSecretFault), "Only nodes that hold it get in"),
    secret_file: optional(filePath, "A file that holds the secret"),
    certificates: optional(certificates, "PEM files. Only nodes with a certificate from the authority get in"),
    key_file: optional(filePath, "Keeps the id of an unnamed node across restarts"),
    relay: withDefault(relay, {}),
    hole_punching: withDefault(yesOrNo, true, "Get through NATs by dialling from both sides"),
    failure_timeout_ms: withDefault(
      wholeNumber(200, 3_600_000),
      10_000,
      "How long a node may be silent before it counts as lost",
    ),
    limits: withDefault(limits, {}),
    plugins: withDefault(pluginOptions(names), {}, "Options by plug-in name"),
  }).check(
    z.refine((config) => config.secret === undefined || config.secret_file === undefined, {
      path: ["secret"],
      error: "and secret_file exclude each other. Remove one of them",
    }),
  );
}

const PLAIN_SCHEMA = createSchema(NO_PLUGINS);

/** Making a schema takes milliseconds, so nodes without plug-ins share one. */
export function configSchema(names: PluginNames): Schema<Config> {
  return Object.values(names).every(({ length }) => length === 0) ? PLAIN_SCHEMA : createSchema(names);
}

/** A file is read before there is a node, so whatever has an entry under `plugins` may be a plug-in of any kind. */
export function namesDeclaredIn(section: unknown): PluginNames {
  const plugins = Object.entries(isSection(section) ? section : {}).find(([key]) => plainKey(key) === "plugins")?.[1];
  const names = isSection(plugins) ? Object.keys(plugins) : [];
  return { overlays: names, underlays: names, bootstrapModules: names };
}
