import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import type { ImportGraph } from "./graph.ts";
import { isEngine } from "./rules.ts";

/** What a file can reach with no import, but only on Node, or only by going past its environment. */
const SYSTEM_NAMES = /^(Buffer|process|global|globalThis|NodeJS|(set|clear)Immediate|require|__dirname|__filename)$/;
const WALL_TIME = /^(Date\.now|new Date(\(\))?)$/;

/** One line for each place where the engine uses one of the system's globals. */
export function findSystemGlobals(root: string, graph: ImportGraph): string[] {
  return [...graph.keys()].filter(isEngine).flatMap((file) => {
    const source = ts.createSourceFile(file, readFileSync(join(root, file), "utf8"), ts.ScriptTarget.Latest, true);
    const found: string[] = [];
    const visit = (node: ts.Node): void => {
      if (isSystemGlobal(node)) {
        const line = source.getLineAndCharacterOfPosition(node.getStart()).line + 1;
        found.push(`${file}:${line}: uses ${node.getText()}: only a system/ folder may; ask the environment`);
      }
      ts.forEachChild(node, visit);
    };
    visit(source);
    return found;
  });
}

function isSystemGlobal(node: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(node) || ts.isNewExpression(node)) return WALL_TIME.test(node.getText());
  if (!ts.isIdentifier(node) || !SYSTEM_NAMES.test(node.text)) return false;
  // As the name of a property or a method, the word stands for something else.
  return ts.isShorthandPropertyAssignment(node.parent) || (node.parent as { name?: ts.Node }).name !== node;
}
