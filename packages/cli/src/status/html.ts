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

const KEPT_END = 6;

/** Cuts in the middle, since names often differ only at their ends. */
export function shorten(label: string, maxLength: number): string {
  const characters = [...label];
  if (characters.length <= maxLength) return label;
  return `${characters.slice(0, maxLength - KEPT_END - 1).join("")}…${characters.slice(-KEPT_END).join("")}`;
}

/** A name on one line. The style cuts off what does not fit, so all of it can still be copied. */
export const drawName = (name: string): Html => html`<bdi class="name" title="${name}">${name}</bdi>`;

/** A click or the Tab key selects all of it. */
export const drawId = (id: string): Html => html`<code class="id" tabindex="0">${id}</code>`;

const counts = new Intl.NumberFormat("en");
export const describeCount = (count: number): string => counts.format(count);
