import { readdirSync, readFileSync } from "node:fs";

const ROOT = new URL("../../", import.meta.url);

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
  const text = readFileSync(new URL(page, ROOT), "utf8").replaceAll("\r\n", "\n");
  return [...text.matchAll(/^( *)```(\w*).*\n([\s\S]*?)^\1```$/gm)].map(
    ({ 2: language = "", 3: code = "", index }) => ({
      place: `${page}:${text.slice(0, index).split("\n").length}`,
      language,
      code,
    }),
  );
}

/** Each `ts` block of the README. Its output is the `text` block that comes next, if one does. */
export function readmeExamples(): (CodeBlock & { output: string | undefined })[] {
  return codeBlocksOf("README.md").flatMap((block, index, blocks) => {
    const next = blocks[index + 1];
    return block.language === "ts" ? [{ ...block, output: next?.language === "text" ? next.code : undefined }] : [];
  });
}
