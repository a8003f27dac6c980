import * as z from "zod/mini";
import { configSchema, NO_PLUGINS } from "../../config/config-schema.ts";
import { OR_STRING } from "../../config/endpoint-schemas.ts";

type Schema = z.core.JSONSchema.JSONSchema;

/** The `ariba` section in its clean form: numbers as numbers, and keys in lower case. */
function sectionSchema(): Schema {
  const { $schema: _, ...schema } = z.toJSONSchema(configSchema(NO_PLUGINS), { io: "input", unrepresentable: "any" });
  return mapSchemas(schema, ({ [OR_STRING]: isEndpoint, ...rest }) =>
    isEndpoint
      ? { anyOf: [{ type: "string" }, rest, ...(rest.required ? [{ ...rest, required: ["category", "path"] }] : [])] }
      : rest,
  );
}

function mapSchemas(schema: Schema, change: (schema: Schema) => Schema): Schema {
  const inner = (each: unknown): Schema => mapSchemas(each as Schema, change);
  const properties = Object.entries(schema.properties ?? {}).map(([key, value]) => [key, inner(value)]);
  return change({
    ...schema,
    ...(schema.properties && { properties: Object.fromEntries(properties) }),
    ...(schema.items && { items: inner(schema.items) }),
  });
}

/** A JSON Schema for a whole config file, for editors. docs/config.schema.json is its output. */
export function fileSchema(): Schema {
  // A profile or a flag may supply whatever the section lacks, and `null` in a profile takes a key away.
  const section = mapSchemas(sectionSchema(), ({ required: _, ...rest }) => rest);
  const nullable = mapSchemas(
    section,
    (schema) => ({ ...schema, ...(typeof schema.type === "string" && { type: [schema.type, "null"] }) }) as Schema,
  );
  const parent: Schema = { type: "string", description: "The profile that this one builds on" };
  const profiles: Schema = {
    type: "object",
    description: "Overrides by name, chosen by profile or else by the host name",
    additionalProperties: { ...nullable, properties: { parent, ...nullable.properties } },
  };
  const profile: Schema = { type: "string", description: "The profile to use" };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "An ariba config file",
    type: "object",
    required: ["ariba"],
    properties: { ariba: { ...section, properties: { ...section.properties, profile, profiles } } },
  };
}

/** The JSON type of each key that holds no further keys, by its dotted path. */
export function leafKeys(schema: Schema = sectionSchema(), prefix = ""): Map<string, string> {
  const leaves = Object.entries((schema.properties ?? {}) as Record<string, Schema>).flatMap(([key, inner]) =>
    inner.properties ? [...leafKeys(inner, `${prefix}${key}.`)] : [[prefix + key, String(inner.type)] as const],
  );
  return new Map(leaves);
}
