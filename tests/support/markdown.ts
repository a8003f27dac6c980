import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

const ROOT = new URL("../../", import.meta.url);
const FENCED = /^( *)```(\w*).*\n([\s\S]*?)^\1```$/gm;

const textOf = (page: string): string => readFileSync(new URL(page, ROOT), "utf8").replaceAll("\r\n", "\n");
const proseOf = (page: string): string => textOf(page).replace(FENCED, "");

export interface CodeBlock {
  /** The page and the line, such as `README.md:6`. */
  place: string;
  language: string;
  code: string;
}

/** The README and every page under docs/, as paths from the root of the repository. */
export function pages(): string[] {
  const docs = readdirSync(new URL("docs", ROOT), { recursive: true, encoding: "utf8" });
  return ["README.md", ...docs.filter((name) => name.endsWith(".md")).map((name) => `docs/${name.replace("\\", "/")}`)];
}

/** The fenced blocks of a page, in order, also those that are indented within a list. */
export function codeBlocksOf(page: string): CodeBlock[] {
  const text = textOf(page);
  return [...text.matchAll(FENCED)].map(({ 2: language = "", 3: code = "", index }) => ({
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    language,
    code,
  }));
}

/** Each `js` block of the README. Its output is the first `text` block after it. */
export function readmeExamples(): (CodeBlock & { output: string | undefined })[] {
  return codeBlocksOf("README.md").flatMap((block, index, blocks) => {
    const output = blocks.slice(index).find(({ language }) => language === "text")?.code;
    return block.language === "js" ? [{ ...block, output }] : [];
  });
}

/** Where the links of a page lead, but for those to the web: a path from the root of the repository, and any anchor. */
export function linksOf(page: string): { path: string; anchor: string | undefined }[] {
  return [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, target, anchor]) => ({
    path: target ? posix.join(posix.dirname(page), target) : page,
    anchor,
  }));
}

/** The anchors that GitHub gives the headings of a page. */
export function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading = ""]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}
