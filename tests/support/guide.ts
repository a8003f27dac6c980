// Follows a page of docs/guide as a reader would: saves the files, and types the commands.
//
// A block whose first line is a comment such as `// board.mjs` is a file. In a `console` block, a line that starts with
// `$ ` is a command, and the lines below it are what it prints. There, `…` stands for any text within a line, and on a
// line of its own for any number of lines. A command must end with status 0, unless it has the comment `# fails`. One
// with `# keeps running` is stopped by SIGTERM at the end of the page.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { type CodeBlock, codeBlocksOf, pages } from "./markdown.ts";
import { runInNamespace } from "./namespace.ts";
import { scratchFolder } from "./scratch.ts";

/** The address that the guide gives the other machine. */
const SERVER_ADDRESS = "192.0.2.10";

interface Command {
  line: string;
  output: string;
}

export const guidePages = (): string[] => pages().filter((page) => page.startsWith("docs/guide/"));

export const fileNameOf = ({ code }: CodeBlock): string | undefined => /^\/\/ ([\w.-]+\.\w+)\n/.exec(code)?.[1];

export function commandsIn(blocks: CodeBlock[]): Command[] {
  return blocks
    .filter(({ language }) => language === "console")
    .flatMap(({ place, code }) => {
      if (!code.startsWith("$ ")) throw new Error(`The block at ${place} must start with a command.`);
      return code.split(/^\$ /m).slice(1);
    })
    .map((text) => ({ line: text.slice(0, text.indexOf("\n")), output: text.slice(text.indexOf("\n") + 1) }));
}

/** Whether `printed` is what a page shows as `shown`. */
export function isShownAs(printed: string, shown: string): boolean {
  const pattern = shown
    .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
    .replace(/^…\n/gm, "(?:.*\\n)*")
    .replaceAll("…", ".*");
  return new RegExp(`^${pattern}$`).test(printed);
}

/** Saves the files of the whole guide, since a page may use those of an earlier one. */
export function saveGuideFiles(folder: string): void {
  for (const block of guidePages().flatMap(codeBlocksOf)) {
    const name = fileNameOf(block);
    if (name) writeFileSync(join(folder, name), block.code);
  }
}

/** A shell script that leaves what the nth command printed in `$RESULTS/n`, and its status in `$RESULTS/n.status`. */
function scriptFor(commands: Command[]): string {
  const steps: string[] = [];
  const stops: string[] = [];
  for (const [index, { line }] of commands.entries()) {
    const result = `"$RESULTS/${index}"`;
    const saveStatus = `echo $? >${result}.status`;
    if (line.endsWith("# keeps running")) {
      steps.push(`(exec ${line}\n) >${result} 2>&1 & job${index}=$!`);
      steps.push(`until [ -s ${result} ] || ! kill -0 $job${index}; do sleep 0.02; done`);
      stops.unshift(`kill $job${index} && wait $job${index}; ${saveStatus}`);
    } else {
      steps.push(`(${line}\n) >${result} 2>&1; ${saveStatus}`);
    }
  }
  // npx would only find the command on the PATH below, slowly, and would not pass signals on.
  return [...steps, ...stops].join("\n").replaceAll("npx ariba ", "ariba ");
}

/** Runs the commands of `page` in `folder`, where the package must be installed, and checks what each prints. */
export async function followGuide(page: string, folder: string): Promise<void> {
  const commands = commandsIn(codeBlocksOf(page));
  const results = scratchFolder();
  saveGuideFiles(folder);
  const PATH = [join(folder, "node_modules/.bin"), dirname(process.execPath), process.env.PATH].join(":");
  const variables = [`PATH=${PATH}`, `RESULTS=${results}`, "ARIBA_SEED=1"];
  // With process ids of its own, nothing outlasts the script.
  const shell = ["unshare", "-pf", "--kill-child", "env", "-i", ...variables, "sh", "-c"];
  const setup = [`ip address add ${SERVER_ADDRESS}/32 dev lo`];
  await runInNamespace([...shell, scriptFor(commands)], { cwd: folder, setup, timeoutMs: 110_000 });

  const read = (name: string): string => readFileSync(join(results, name), "utf8");
  const outcomes = commands.map(({ line, output }, index) => {
    const printed = read(`${index}`);
    return { line, output: isShownAs(printed, output) ? output : printed, status: Number(read(`${index}.status`)) };
  });
  expect(outcomes).toEqual(commands.map((command) => ({ ...command, status: /# fails$/.test(command.line) ? 1 : 0 })));
}
