import { type AribaError, quoteSetting } from "@ariba/core";
import { printParseErrorCode, visit } from "jsonc-parser";
import { configError, type SourceFile } from "../../config/config-error.ts";

/** The parser recurses, so the depth must stay far below what the stack holds. */
const MAX_DEPTH = 100;

const BAD_NUMBER = "this number is malformed. Write it as in 5000 or 0.5";
const BAD_ESCAPE = "this text has a backslash that starts no valid escape. Write a plain one as \\\\";
const BAD_SYMBOL = 'this is not JSON. Put keys and text in straight "double quotes", and start a comment with //';

/** None of these shows the text at fault, which may be a secret. */
const SYNTAX_PROBLEMS: Record<ReturnType<typeof printParseErrorCode>, string> = {
  InvalidSymbol: BAD_SYMBOL,
  InvalidNumberFormat: BAD_NUMBER,
  UnexpectedEndOfNumber: BAD_NUMBER,
  PropertyNameExpected: 'a key is missing. Add one in "double quotes", or close the object with }',
  ValueExpected: "a value is missing. Add one, or remove the stray punctuation",
  ColonExpected: "a colon is missing. Add one after the key",
  CommaExpected: "a comma or a closing bracket is missing. Add it before this place",
  CloseBraceExpected: "an object is still open. Close it with }",
  CloseBracketExpected: "a list is still open. Close it with ]",
  EndOfFileExpected: "the file goes on after its end. Remove the rest, or check that { and } pair up",
  InvalidCommentToken: BAD_SYMBOL,
  UnexpectedEndOfComment: "this comment never ends. Close it with */",
  UnexpectedEndOfString: 'this text does not end on its line. Close it with "',
  InvalidUnicode: BAD_ESCAPE,
  InvalidEscapeCharacter: BAD_ESCAPE,
  InvalidCharacter: "this text holds a tab or another control character. Remove it, or write it as an escape",
  "<unknown ParseErrorCode>": BAD_SYMBOL,
};

/** An object or a list whose end has not been read yet. */
type Open = { list: unknown[] } | { members: Map<string, unknown>; key: string };

/**
 * Reads JSON with comments and trailing commas; a text with no value in it gives `undefined`. It builds the value
 * itself because the library's own builder lets a repeated key win in silence and takes `__proto__` for the prototype.
 */
export function parseJson(text: string, file: SourceFile): unknown {
  const open: Open[] = [];
  let root: unknown;

  const refuse = (line: number, column: number, problem: string): AribaError =>
    configError(file, `At line ${line + 1}, column ${column + 1}, ${problem}.`);
  const add = (value: unknown): void => {
    const parent = open.at(-1);
    if (!parent) root = value;
    else if ("list" in parent) parent.list.push(value);
    else parent.members.set(parent.key, value);
  };
  const begin = (container: Open, line: number, column: number): void => {
    if (open.push(container) > MAX_DEPTH) {
      throw refuse(line, column, `objects and lists nest more than ${MAX_DEPTH} deep. Flatten them`);
    }
  };
  const end = (): void => {
    const done = open.pop();
    if (done) add("list" in done ? done.list : Object.fromEntries(done.members));
  };

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => begin({ members: new Map(), key: "" }, line, column),
      onArrayBegin: (_offset, _length, line, column) => begin({ list: [] }, line, column),
      onObjectEnd: end,
      onArrayEnd: end,
      onLiteralValue: add,
      onObjectProperty(key, _offset, _length, line, column) {
        const parent = open.at(-1);
        if (!parent || "list" in parent) return;
        if (parent.members.has(key))
          throw refuse(line, column, `the key ${quoteSetting(key)} comes a second time. Keep one`);
        parent.key = key;
      },
      onError(code, offset, _length, line, column) {
        throw refuse(line, column, describePasted(text.charAt(offset)) ?? SYNTAX_PROBLEMS[printParseErrorCode(code)]);
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return root;
}

/** Pasting from a web page brings code fences, and no-break spaces on lines that look flawless in an editor. */
function describePasted(character: string): string | undefined {
  if (character === "`") return "there is a backtick, as from a Markdown code fence. Remove it";
  if (!/[\p{Z}\p{Cc}\p{Cf}]/u.test(character)) return undefined;
  const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return `there is the invisible character U+${code}. Remove it, or put a plain space in its place`;
}
