import { printable } from "@ariba/core";

/** Markup that is safe as it stands. Only the `html` tag makes it. */
export class Html {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Part = Html | string | number | readonly Html[];

function render(part: Part): string {
  if (part instanceof Html) return part.text;
  if (typeof part === "number") return String(Math.round(part * 10) / 10);
  if (typeof part !== "string") return part.map(render).join("");
  return printable(part, 2000).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Whatever is put in stays text, in an element or in a quoted attribute, unless this tag has made it. */
export function html(markup: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(String.raw({ raw: markup }, ...parts.map(render)));
}
