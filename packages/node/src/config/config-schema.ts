import { quoteSetting, UDP_CATEGORY } from "@ariba/core";
import { BUILT_IN_OVERLAYS } from "@ariba/overlay";
import * as z from "zod";
import type { Config } from "./config.ts";
import { kindOf } from "./config-error.ts";
import { endpointSchemas, srvName } from "./endpoint-schemas.ts";
import {
  checkedText,
  filePath,
  findSecretFault,
  isBlank,
  isSection,
  list,
  name,
  oneOf,
  PLUGIN_CURE,
  plainKey,
  section,
  wholeNumber,
  yesOrNo,
} from "./value-schemas.ts";

/** The plug-ins that a config may name. */
export interface PluginNames {
  readonly overlays: readonly string[];
  readonly underlays: readonly string[];
  readonly bootstrapModules: readonly string[];
}

const MAX_SHOWN = 32;

export const NO_PLUGINS: PluginNames = { overlays: [], underlays: [], bootstrapModules: [] };

const MIB = 1024 * 1024;
const DEFAULT_MESSAGE_BYTES = 16 * MIB;
const DEFAULT_QUEUED_BYTES = 64 * MIB;

/** A queue must hold the largest message, so the default of either size gives way to the other one's value. */
const limits = section({
  max_message_bytes: wholeNumber(1, 1024 * MIB).optional(),
  max_queued_bytes: wholeNumber(1, Number.MAX_SAFE_INTEGER).optional(),
  max_links: wholeNumber(1, 1_000_000).default(16_384),
  max_stored_bytes: wholeNumber(64 * 1024, Number.MAX_SAFE_INTEGER).default(64 * MIB),
}).transform((given, context): Config["limits"] => {
  const message = given.max_message_bytes ?? Math.min(DEFAULT_MESSAGE_BYTES, given.max_queued_bytes ?? Infinity);
  const queued = given.max_queued_bytes ?? Math.max(DEFAULT_QUEUED_BYTES, message);
  if (queued < message) {
    context.addIssue({
      code: "custom",
      path: ["max_queued_bytes"],
      message: `is ${queued}, too small for one message. Raise it to max_message_bytes, which is ${message}`,
    });
  }
  return { ...given, max_message_bytes: message, max_queued_bytes: queued };
});

/** The `ariba` section. Defaults are parsed like input (`prefault`), so no two configs share an object. */
function createSchema(names: PluginNames): z.ZodType<Config> {
  const endpoint = endpointSchemas(names.underlays);
  return section({
    spovnet_name: name.describe("The spovnet to join or to found"),
    node_name: name.optional().describe("Unique in the spovnet. The id of the node is its hash"),
    listen_on: list(endpoint.listen, 16)
      .prefault([{}, { category: UDP_CATEGORY }])
      .describe("Where to listen. [] makes a private node"),
    advertise: list(endpoint.advertised, 16)
      .prefault([])
      .describe("Endpoints to announce as well, such as a forwarded port"),
    bootstrap: section({
      direct: list(endpoint.dial, 64).prefault([]).describe("Members to dial"),
      broadcast: yesOrNo.default(false).describe("Find members on the LAN by UDP broadcast"),
      mdns: yesOrNo.default(false).describe("Find members on the LAN by multicast DNS"),
      srv: list(srvName, 8).prefault([]).describe("DNS SRV names that point at members"),
      cache_file: filePath.optional().describe("Remembers members across restarts"),
      // Its default depends on who connects: the commands that serve others have their own.
      fail_if_refused: yesOrNo.optional().describe("Whether to give up at the start if a member in direct refuses"),
    }).prefault({}),
    overlay: oneOf([...BUILT_IN_OVERLAYS.keys(), ...names.overlays], PLUGIN_CURE)
      .default("onehop")
      .describe("The same on every member"),
    secret: checkedText("the shared secret", findSecretFault).optional().describe("Only nodes that hold it get in"),
    secret_file: filePath.optional().describe("A file that holds the secret"),
    certificates: section({ authority: filePath, cert: filePath, key: filePath })
      .optional()
      .describe("PEM files. Only nodes with a certificate from the authority get in"),
    key_file: filePath.optional().describe("Keeps the id of an unnamed node across restarts"),
    relay: section({
      enabled: yesOrNo.default(true).describe("Whether this node relays for others"),
      max_circuits: wholeNumber(1, 1_000_000).default(4096),
      // Below this a relayed path would take so long to answer that it looked dead.
      max_bytes_per_second: wholeNumber(50_000, Number.MAX_SAFE_INTEGER).optional(),
    }).prefault({}),
    hole_punching: yesOrNo.default(true).describe("Get through NATs by dialling from both sides"),
    failure_timeout_ms: wholeNumber(200, 3_600_000)
      .default(10_000)
      .describe("How long a node may be silent before it counts as lost"),
    limits: limits.prefault({}),
    plugins: pluginOptions(names).prefault({}).describe("Options by plug-in name"),
  }).refine((config) => config.secret === undefined || config.secret_file === undefined, {
    path: ["secret"],
    error: "and secret_file exclude each other. Remove one of them",
  });
}

const PLAIN_SCHEMA = createSchema(NO_PLUGINS);

/** Making a schema takes milliseconds, so nodes without plug-ins share one. */
export function configSchema(names: PluginNames): z.ZodType<Config> {
  return Object.values(names).every(({ length }) => length === 0) ? PLAIN_SCHEMA : createSchema(names);
}

/** A file is read before there is a node, so whatever has an entry under `plugins` may be a plug-in of any kind. */
export function namesDeclaredIn(section: unknown): PluginNames {
  const plugins = Object.entries(isSection(section) ? section : {}).find(([key]) => plainKey(key) === "plugins")?.[1];
  const names = isSection(plugins) ? Object.keys(plugins) : [];
  return { overlays: names, underlays: names, bootstrapModules: names };
}

/** The `plugins` section. The entries are the plug-ins' own business. */
function pluginOptions({ overlays, underlays, bootstrapModules }: PluginNames): z.ZodType<Record<string, unknown>> {
  const known = [...new Set([...overlays, ...underlays, ...bootstrapModules])];
  const spellings = new Set(known.map((name) => name.toLowerCase()));
  return z.unknown().transform((value, context) => {
    if (isBlank(value)) return {};
    if (!isSection(value)) {
      context.addIssue(`must be an object with options by plug-in name, but is ${kindOf(value)}`);
      return z.NEVER;
    }
    const unknown = Object.keys(value).find((key) => !spellings.has(key.toLowerCase()));
    const given = known.length === 0 ? "none" : known.slice(0, MAX_SHOWN).map(quoteSetting).join(", ");
    if (unknown !== undefined)
      context.addIssue(`names ${quoteSetting(unknown)}, but the plug-ins given to new Node are ${given}`);
    return { ...value };
  });
}
