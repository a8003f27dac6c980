import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import protobuf from "protobufjs";
import { describe, expect, it } from "vitest";
import { fromHex, toHex, wireFixture } from "../support/fixtures.ts";

const PACKAGES = fileURLToPath(new URL("../../packages", import.meta.url));
const FIXTURES = fileURLToPath(new URL("../../compat/wire/protobuf", import.meta.url));
const protoFiles = readdirSync(PACKAGES)
  .map((name) => join(PACKAGES, name, "src"))
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => file.endsWith(".proto"));

function declarationOf({ repeated, options, partOf, type, id }) {
  const rule = repeated ? "repeated " : options?.proto3_optional ? "optional " : partOf ? `oneof ${partOf.name} ` : "";
  return `${rule}${type} = ${id}`;
}

/** Passes each field of `message` that is no message itself through `convert`. */
function mapFields(type, message, convert) {
  const mapOne = (field, value) =>
    field.resolvedType?.fields ? mapFields(field.resolvedType, value, convert) : convert(field.type, value);
  return Object.fromEntries(
    Object.entries(message).map(([name, value]) => {
      const field = type.fields[name];
      return [name, field.repeated ? value.map((item) => mapOne(field, item)) : mapOne(field, value)];
    }),
  );
}

const fromFixture = (kind, value) => (kind === "bytes" ? fromHex(value) : value);
const toFixture = (kind, value) => (kind === "bytes" ? toHex(value) : (value.toNumber?.() ?? value));

/** The first release's fixtures, with the fields and samples that were added since. */
function fixturesOf(name) {
  const { enums, messages } = wireFixture(`protobuf/${name}`);
  if (!existsSync(`${FIXTURES}-added/${name}.json`)) return { enums, messages };
  for (const [type, added] of Object.entries(wireFixture(`protobuf-added/${name}`).messages)) {
    const { fields = {}, samples = [] } = messages[type] ?? {};
    messages[type] = { fields: { ...added.fields, ...fields }, samples: [...samples, ...added.samples] };
  }
  return { enums, messages };
}

it("each .proto file has fixtures, and none that has them is gone", () => {
  const names = protoFiles.map((file) => `${basename(file, ".proto")}.json`);
  expect(names.sort()).toEqual(readdirSync(FIXTURES).sort());
});

describe.each(protoFiles.map((file) => [basename(file, ".proto"), file]))("%s.proto", async (name, file) => {
  const generated = await import(join(dirname(file), "generated", `${name}.js`));
  const root = protobuf.loadSync(file).resolveAll();
  const { enums, messages } = fixturesOf(name);
  const within = (parent) => (parent.nestedArray ?? []).flatMap((type) => [type, ...within(type)]);
  const types = within(root);

  it("has just the frozen fields, with their numbers and types", () => {
    const present = types.flatMap(({ name, fieldsArray = [] }) =>
      fieldsArray.map((field) => `${name}.${field.name}: ${declarationOf(field)}`),
    );
    const frozen = Object.entries(messages).flatMap(([name, { fields }]) =>
      Object.entries(fields).map(([field, declaration]) => `${name}.${field}: ${declaration}`),
    );
    expect(present.sort()).toEqual(frozen.sort());
  });

  it("has just the frozen enums", () => {
    const present = types.filter(({ values }) => values).map(({ name, values }) => [name, { ...values }]);
    expect(Object.fromEntries(present)).toEqual(enums);
  });

  it("has no field that every sample leaves out", () => {
    const isSet = (name, field) => messages[name]?.samples.some(({ meaning }) => meaning[field]);
    const unset = types.flatMap(({ name, fieldsArray = [] }) =>
      fieldsArray.filter((field) => !isSet(name, field.name)).map((field) => `${name}.${field.name}`),
    );
    expect(unset).toEqual([]);
  });

  it.each(Object.entries(messages))("reads and writes %s", (message, { samples }) => {
    const [type, code] = [root.lookupType(message), generated[message]];
    for (const { meaning, hex } of samples) {
      const decoded = mapFields(type, code.decode(fromHex(hex)), toFixture);
      // A list that was added later is there, and empty.
      expect(decoded).toMatchObject(meaning);
      expect(toHex(code.encode(mapFields(type, meaning, fromFixture)).finish())).toBe(hex);
    }
  });
});
