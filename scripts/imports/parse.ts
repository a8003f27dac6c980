import ts from "typescript";

export interface Import {
  readonly line: number;
  /** Missing where it is computed at run time. */
  readonly specifier: string | undefined;
  /** The exports that it takes. `*` stands for the whole module. */
  readonly names: readonly string[];
}

/** Every way in which a file names another module: imports and re-exports, type-only, dynamic and `require` too. */
export function parseImports(path: string, text: string): Import[] {
  const source = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  const imports: Import[] = [];
  const visit = (node: ts.Node): void => {
    const specifier = specifierOf(node);
    if (specifier) {
      imports.push({
        line: source.getLineAndCharacterOfPosition(node.getStart(source)).line + 1,
        specifier: ts.isStringLiteralLike(specifier) ? specifier.text : undefined,
        names: namesOf(node),
      });
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return imports;
}

function specifierOf(node: ts.Node): ts.Node | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isExternalModuleReference(node)) return node.expression;
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) return node.argument.literal;
  if (!ts.isCallExpression(node)) return undefined;
  const callee = node.expression;
  const loads = callee.kind === ts.SyntaxKind.ImportKeyword || (ts.isIdentifier(callee) && callee.text === "require");
  return loads ? node.arguments[0] : undefined;
}

function namesOf(node: ts.Node): string[] {
  let bindings: ts.NamedImportBindings | ts.NamedExportBindings | undefined;
  if (ts.isImportDeclaration(node) && !node.importClause?.name) bindings = node.importClause?.namedBindings;
  if (ts.isExportDeclaration(node)) bindings = node.exportClause;
  if (!bindings || !("elements" in bindings)) return ["*"];
  return bindings.elements.map((element) => (element.propertyName ?? element.name).text);
}
