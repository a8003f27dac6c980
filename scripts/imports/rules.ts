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

const SOCKET_MODULE = /^((node:)?(net|tls|dgram|dns|http|https|http2)|udx-native|multicast-dns)(\/|$)/;
/** The parts of node:net that only parse addresses. */
const ADDRESS_PARSERS: readonly string[] = ["isIP", "SocketAddress"];
/** What the index of @ariba/node exports beyond `ariba`. */
const NOT_PUBLIC: readonly string[] = [
  "createNode",
  "findNameFault",
  "parseConfig",
  "readCertificates",
  "readCredentials",
  "readSecret",
  "readPrivateKey",
];
const PUBLIC_ENTRY = /^ariba(\/|$)/;
/** The fuzzer feeds parsers that no index exports, and faults are planted in classes that none does. */
const INSIDERS = /^tests\/((support\/)?fuzz|chaos\.test\.ts$|support\/traffic\/planted-faults\.ts$)/;

const packageOf = (path: string): string | undefined => /^packages\/([^/]+)/.exec(path)?.[1];
const layerOf = (name: string): number => LAYERS.findIndex((layer) => layer.includes(name));
const isTest = (file: string): boolean => file.startsWith("tests/") || file.endsWith(".test.ts");

/** Says what is wrong with one import of `file`, if anything. */
type Rule = (file: string, found: ResolvedImport) => string | undefined;

const samplesUseThePublicEntry: Rule = (file, { target }) => {
  if (!file.startsWith("samples/") || isTest(file) || !target || target.startsWith("samples/")) return undefined;
  return 'a sample reaches the SDK only as "ariba" or "ariba/..."';
};

const packagesMeetAtTheIndex: Rule = (file, { specifier, target }) => {
  const other = packageOf(target ?? "");
  if (!other || INSIDERS.test(file) || specifier === `@ariba/${other}`) return undefined;
  if (other === packageOf(file) && specifier?.startsWith(".")) return undefined;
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
  if (specifier === "@ariba/node" && !names.some((name) => NOT_PUBLIC.includes(name))) return undefined;
  return "ports use only the public API of @ariba/node";
};

const coreHasNoSockets: Rule = (file, { specifier, names }) => {
  if (packageOf(file) !== "core" || isTest(file) || !SOCKET_MODULE.test(specifier ?? "")) return undefined;
  if (specifier === "node:net" && names.every((name) => ADDRESS_PARSERS.includes(name))) return undefined;
  return `core imports no socket module, and from node:net only ${ADDRESS_PARSERS.join(" and ")}`;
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
  coreHasNoSockets,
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
