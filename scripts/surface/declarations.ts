import { dirname, resolve } from "node:path";
import ts from "typescript";
import type { EntryPoint } from "./package.ts";

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/**
 * For each entry point, what it exports and then all that those declarations refer to. A declaration is listed once,
 * under the first entry point that exports it, or else the first that reaches it.
 */
export function reportDeclarations(entryPoints: readonly EntryPoint[]): Map<string, string[]> {
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram(
    entryPoints.map(({ types }) => types),
    options,
  );
  const checker = program.getTypeChecker();
  const folders = entryPoints.map(({ types }) => dirname(types));
  const original = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const statementsOf = (symbol: ts.Symbol): ts.Node[] =>
    (symbol.declarations ?? [])
      .map((declaration) => (ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration))
      .filter(({ parent }) => parent && ts.isSourceFile(parent) && folders.includes(resolve(parent.fileName, "..")));
  const referencesOf = (node: ts.Node): ts.Symbol[] => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const found = symbol ? [original(symbol)] : [];
    node.forEachChild((child) => void found.push(...referencesOf(child)));
    return found;
  };
  const section = (title: string, symbols: Iterable<ts.Symbol>): string[] => {
    const blocks = [...symbols].map((symbol) => [plain(symbol.name), ...statementsOf(symbol).map(print)]);
    const sorted = blocks.filter(({ length }) => length > 1).sort((a, b) => (a.join(" ") < b.join(" ") ? -1 : 1));
    return [`// ${title}`, "", ...sorted.flatMap(([, ...texts]) => [...texts, ""])];
  };

  const exportsOf = ({ types }: EntryPoint): ts.Symbol[] =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types) as ts.Node) as ts.Symbol);
  const listed = new Set(entryPoints.flatMap(exportsOf).map(original));
  const reportOf = (entry: EntryPoint): string[] => {
    const exported = exportsOf(entry);
    const reached = exported.map(original);
    // The list grows while it is walked.
    for (const symbol of reached) {
      for (const other of statementsOf(symbol).flatMap(referencesOf)) {
        if (!listed.has(other)) reached.push(other);
        listed.add(other);
      }
    }
    return [
      `// The names that "${entry.name}" exports`,
      "",
      ...exported.map(({ name }) => name).sort(),
      "",
      ...section("Their declarations", reached.slice(0, exported.length)),
      ...section("Not exported: the shapes are promised, the names are not", reached.slice(exported.length)),
    ];
  };
  return new Map(entryPoints.map((entry) => [entry.name, reportOf(entry)]));
}

/** The bundler numbers names that occur twice in a chunk. */
const plain = (text: string): string => text.replace(/(?<=\w)\$\d+\b/g, "");

function print(statement: ts.Node): string {
  return (
    plain(printer.printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile()))
      .replace(/^(export )?(declare )?/, "")
      .replace(/^ +#private;\n/m, "")
      .replace(/^ +/gm, (indent) => indent.slice(indent.length / 2))
      // A long list of literals, such as the error codes, gets a line for each.
      .replace(/\[("\w+",?\s*){8,}\]/, (list) => JSON.stringify(JSON.parse(list), undefined, 2))
  );
}
