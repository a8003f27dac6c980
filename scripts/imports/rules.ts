import type { ImportGraph, ResolvedImport } from "./graph.ts";

/** A package imports only from lower layers. */
const LAYERS: readonly (readonly string[])[] = [
  ["core"],
  ["transport"],
  ["overlay"],
  ["services"],
  ["node"],
  ["ports", "testing"],
  ["cli"],
];

/** The libraries that need nothing of Node's, which are the only ones that the engine may import. */
const PORTABLE_LIBRARY = /^(protobufjs|long|zod|msgpackr)(\/|$)/;
/** Each of these picks an environment for the engine, so it may import from system/ folders. */
const ENTRY_POINTS: readonly string[] = ["packages/node/src/ariba.ts", "packages/ports/src/index.ts"];
/** `Node.openStream` is typed as Node's Duplex. Only that type is imported, so nothing reaches a bundle. */
const STREAM_TYPE = {
  usedIn: "packages/node/src/streams.ts",
  declaredIn: "packages/node/src/system/streams/link-stream.ts",
};
/** What the index of @ariba/node exports beyond `ariba`. */
const NOT_PUBLIC: readonly string[] = ["createNode", "findNameFault", "NodeEnvironment", "parseConfig"];
const PUBLIC_ENTRY = /^ariba(\/|$)/;
/** The fuzzer feeds parsers that no index exports, and faults are planted in classes that none does. */
const INSIDERS = /^tests\/((support\/)?fuzz|chaos\.test\.ts$|support\/traffic\/planted-faults\.ts$)/;

const packageOf = (path: string): string | undefined => /^packages\/([^/]+)/.exec(path)?.[1];
const layerOf = (name: string): number => LAYERS.findIndex((layer) => layer.includes(name));
const isTest = (file: string): boolean => file.startsWith("tests/") || /\.(test|fixture)\.ts$/.test(file);
const isSystem = (file: string): boolean => file.includes("/system/");

/** The engine is all that has to run on any platform: the packages but for testing and cli, less their system/ folders. */
export const isEngine = (file: string): boolean =>
  !["testing", "cli", undefined].includes(packageOf(file)) && !isSystem(file) && !isTest(file);

/** Says what is wrong with one import of `file`, if anything. */
type Rule = (file: string, found: ResolvedImport) => string | undefined;

const samplesUseThePublicEntry: Rule = (file, { target }) => {
  if (!file.startsWith("samples/") || isTest(file) || !target || target.startsWith("samples/")) return undefined;
  return 'a sample reaches the SDK only as "ariba" or "ariba/..."';
};

const packagesMeetAtTheIndex: Rule = (file, { specifier = "", target }) => {
  const other = packageOf(target ?? "");
  if (!other || INSIDERS.test(file) || [`@ariba/${other}`, `@ariba/${other}/system`].includes(specifier))
    return undefined;
  if (other === packageOf(file) && specifier.startsWith(".")) return undefined;
  return `a package is imported only through its index, as "@ariba/${other}"`;
};

const packagesStayInside: Rule = (file, { specifier = "", target }) => {
  if (!packageOf(file)) return undefined;
  if (PUBLIC_ENTRY.test(specifier) && !isTest(file)) return '"ariba" is for users; a package imports "@ariba/..."';
  if (!target || packageOf(target) || (isTest(file) && target.startsWith("tests/support/"))) return undefined;
  return "a package imports no file outside packages/, except that its tests may use tests/support";
};

const packagesImportDownwards: Rule = (file, { target }) => {
  const [own, other] = [packageOf(file), packageOf(target ?? "")];
  if (!own || !other || own === other || isTest(file)) return undefined;
  const unplaced = [own, other].find((name) => layerOf(name) < 0);
  if (unplaced) return `the package ${unplaced} has no layer in scripts/imports/rules.ts`;
  if (layerOf(other) < layerOf(own)) return undefined;
  return `${own} may not import ${other} (${LAYERS.map((layer) => layer.join(", ")).join(" <- ")})`;
};

const portsUseThePublicApi: Rule = (file, { specifier, target, names }) => {
  if (packageOf(file) !== "ports" || isTest(file) || (packageOf(target ?? "") ?? "ports") === "ports") return undefined;
  if (specifier === "@ariba/core") return undefined;
  if (specifier === "@ariba/node" && !names.some((name) => NOT_PUBLIC.includes(name))) return undefined;
  return "ports use only the public API of @ariba/node, and the tools of @ariba/core";
};

const engineIsPortable: Rule = (file, { specifier = "", target }) => {
  if (!isEngine(file)) return undefined;
  if (!target) return PORTABLE_LIBRARY.test(specifier) ? undefined : "only a system/ folder may use what needs Node";
  if (file === STREAM_TYPE.usedIn && target === STREAM_TYPE.declaredIn) return undefined;
  if (!isSystem(target) && !ENTRY_POINTS.includes(target)) return undefined;
  return ENTRY_POINTS.includes(file) ? undefined : "the engine gets the system's parts from its environment";
};

const specifiersAreLiteral: Rule = (file, { specifier }) => {
  if (specifier !== undefined || isTest(file) || !/^(packages|samples)\//.test(file)) return undefined;
  return "only a string literal can be checked";
};

const RULES = [
  specifiersAreLiteral,
  samplesUseThePublicEntry,
  packagesMeetAtTheIndex,
  packagesStayInside,
  packagesImportDownwards,
  portsUseThePublicApi,
  engineIsPortable,
];

/** One line for each import that breaks a rule, with the first rule that it breaks. */
export function findForbiddenImports(graph: ImportGraph): string[] {
  return [...graph].flatMap(([file, imports]) =>
    imports.flatMap((found) => {
      const why = RULES.map((rule) => rule(file, found)).find(Boolean);
      const what = found.specifier === undefined ? "a computed name" : JSON.stringify(found.specifier);
      return why ? [`${file}:${found.line}: imports ${what}: ${why}`] : [];
    }),
  );
}
