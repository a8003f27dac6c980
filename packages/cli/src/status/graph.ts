import type { NodeID } from "@ariba/node";
import { labelOf, type Member } from "../members.ts";
import { type Html, html } from "./html.ts";

interface Point {
  readonly x: number;
  readonly y: number;
}

/** Beyond these the picture would be a blur. The table has the rest. */
const MAX_MEMBERS = 240;
const MAX_CIRCUITS = 100;
/** Up to this many, labels fit level. More point outwards. */
const MAX_LEVEL_LABELS = 16;
const LABEL_PITCH = 13;
const MAX_LABEL_LENGTH = 16;
const KEPT_END = 6;
const ORDER = ["direct", "relayed", "none"];
const CENTRE: Point = { x: 0, y: 0 };

/** This node in the middle and the members round it. A relayed member hangs on its relays. */
export function drawGraph(self: string, members: readonly Member[], circuits: readonly (readonly NodeID[])[]): Html {
  const shown = members.toSorted((a, b) => ORDER.indexOf(a.route) - ORDER.indexOf(b.route)).slice(0, MAX_MEMBERS);
  const radius = Math.max(150, (shown.length * LABEL_PITCH) / (2 * Math.PI));
  const isLevel = shown.length <= MAX_LEVEL_LABELS;
  const angleOf = (index: number): number => (2 * Math.PI * (index + 0.5)) / shown.length - Math.PI / 2;
  const places = new Map(shown.map(({ node }, index) => [node, pointAt(angleOf(index), radius)]));
  const curve = (kind: string, route: readonly NodeID[], pull: number): Html[] => {
    const points = route.flatMap((node) => places.get(node) ?? []);
    return points.slice(1).map((to, index) => {
      const from = points[index] as Point;
      const [x, y] = [(from.x + to.x) * pull, (from.y + to.y) * pull];
      return html`<path class="${kind}" d="M${from.x} ${from.y}Q${x} ${y} ${to.x} ${to.y}"/>`;
    });
  };
  const edges = shown.flatMap(({ node, route, relays }) => {
    const { x, y } = places.get(node) ?? CENTRE;
    if (route === "relayed") return curve("relayed", [...relays, node], 0.3);
    return route === "direct" ? [html`<path class="direct" d="M0 0L${x} ${y}"/>`] : [];
  });
  const carried = circuits
    .slice(0, MAX_CIRCUITS)
    .flatMap((route) => curve("carried", [route[0], route.at(-1)] as NodeID[], 0.05));
  const [halfWidth, halfHeight] = [radius + 125, radius + (isLevel ? 30 : 125)];
  const hidden = members.length - shown.length;
  return html`<figure>
    <svg role="img" aria-label="The spovnet as this node sees it" width="${2 * halfWidth}" viewBox="${-halfWidth} ${-halfHeight} ${2 * halfWidth} ${2 * halfHeight}">
      <g class="${isLevel ? "few" : "many"}">${edges}${carried}</g>
      ${shown.map((member, index) => drawMember(member, angleOf(index), radius, isLevel))}
      <g class="self"><circle r="9"/><text y="26" text-anchor="middle">${shorten(self)}</text></g>
    </svg>
    <figcaption>
      <span class="direct">direct</span><span class="relayed">relayed</span>
      <span class="carried">relayed by this node</span><span class="none">not connected</span>
      ${hidden > 0 ? html`<i>${hidden} more are not drawn</i>` : ""}
    </figcaption>
  </figure>`;
}

function drawMember(member: Member, angle: number, radius: number, isLevel: boolean): Html {
  const dot = pointAt(angle, radius);
  const { x, y } = pointAt(angle, radius + 11);
  const isLeft = x < 0;
  const turn = isLevel ? 0 : (angle * 180) / Math.PI + (isLeft ? 180 : 0);
  return html`<g class="member ${member.route}"><title>${labelOf(member)}</title>
    <circle cx="${dot.x}" cy="${dot.y}" r="${isLevel ? 6 : 4}"/>
    <text transform="translate(${x} ${y}) rotate(${turn})" text-anchor="${isLeft ? "end" : "start"}">${shorten(labelOf(member))}</text></g>`;
}

const pointAt = (angle: number, radius: number): Point => ({
  x: radius * Math.cos(angle),
  y: radius * Math.sin(angle),
});

/** In the middle, since names often differ only at their ends. */
function shorten(label: string): string {
  const characters = [...label];
  if (characters.length <= MAX_LABEL_LENGTH) return label;
  return `${characters.slice(0, MAX_LABEL_LENGTH - KEPT_END - 1).join("")}…${characters.slice(-KEPT_END).join("")}`;
}
