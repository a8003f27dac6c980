import type { NodeID } from "@ariba/node";
import { conditionOf, labelOf, type Member } from "../members.ts";
import { describeCount, type Html, html, shorten } from "./html.ts";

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
const ORDER = ["direct", "relayed", "silent", "idle"];
const CENTRE: Point = { x: 0, y: 0 };

/** This node in the middle and the members round it. A relayed member hangs on its relays. All leaves are one dot. */
export function drawGraph(
  self: string,
  members: readonly Member[],
  circuits: readonly (readonly NodeID[])[],
  leaves: number,
): Html {
  const rankOf = (member: Member): number => ORDER.indexOf(conditionOf(member));
  const shown = members.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, MAX_MEMBERS);
  const dots = shown.length + Math.min(leaves, 1);
  const radius = Math.max(150, (dots * LABEL_PITCH) / (2 * Math.PI));
  const isLevel = shown.length <= MAX_LEVEL_LABELS;
  // One or two dots lie level with the middle, and need little height.
  const isFlat = dots <= 2;
  const angleOf = (index: number): number => (2 * Math.PI * (index + 0.5)) / Math.max(dots, 2) - Math.PI / 2;
  const places = new Map(shown.map(({ node }, index) => [node, pointAt(angleOf(index), radius)]));
  const curve = (kind: string, route: readonly NodeID[], pull: number): Html[] => {
    const points = route.flatMap((node) => places.get(node) ?? []);
    return points.slice(1).map((to, index) => {
      const from = points[index] as Point;
      const [x, y] = [(from.x + to.x) * pull, (from.y + to.y) * pull];
      return html`<path class="${kind}" d="M${from.x} ${from.y}Q${x} ${y} ${to.x} ${to.y}"/>`;
    });
  };
  const edges = shown.flatMap(({ node, state, route, relays }) => {
    if (state !== "connected") return [];
    const { x, y } = places.get(node) ?? CENTRE;
    if (route === "relayed") return curve("relayed", [...relays, node], 0.3);
    return [html`<path class="direct" d="M0 0L${x} ${y}"/>`];
  });
  const carried = circuits
    .slice(0, MAX_CIRCUITS)
    .flatMap((route) => curve("carried", [route[0], route.at(-1)] as NodeID[], 0.05));
  const [halfWidth, halfHeight] = [radius + 145, isFlat ? 60 : radius + (isLevel ? 35 : 145)];
  const hidden = members.length - shown.length;
  return html`<figure>
    <svg class="${isLevel ? "few" : "many"}" role="img" aria-label="The spovnet as this node sees it" width="${2 * halfWidth}" viewBox="${-halfWidth} ${-halfHeight} ${2 * halfWidth} ${2 * halfHeight}">
      <g id="edges">${edges}${carried}</g>
      ${shown.map((member, index) => drawMember(member, angleOf(index), radius, isLevel))}
      ${leaves > 0 ? drawLeaves(leaves, angleOf(dots - 1), radius, isLevel) : ""}
      <g id="self" class="self"><circle r="9"/><text y="26" text-anchor="middle">${shorten(self, MAX_LABEL_LENGTH)}</text></g>
    </svg>
    <figcaption>
      <span class="direct">direct</span><span class="relayed">relayed</span>
      <span class="carried">relayed by this node</span><span class="idle">idle</span>
      <span class="silent">not answering</span>
      ${hidden > 0 ? html`<i>${hidden} more are not drawn</i>` : ""}
    </figcaption>
  </figure>`;
}

function drawMember(member: Member, angle: number, radius: number, isLevel: boolean): Html {
  const { x, y } = pointAt(angle, radius);
  return html`<g data-key="${member.node}" class="member ${conditionOf(member)}"><title>${labelOf(member)}</title>
    <circle cx="${x}" cy="${y}" r="${isLevel ? 6 : 4}"/>${drawLabel(labelOf(member), angle, radius + 13, isLevel)}</g>`;
}

function drawLeaves(count: number, angle: number, radius: number, isLevel: boolean): Html {
  const { x, y } = pointAt(angle, radius);
  const size = isLevel ? 7 + 2 * Math.log10(count) : 6;
  const label = drawLabel(count === 1 ? "1 leaf" : `${describeCount(count)} leaves`, angle, radius + size + 9, isLevel);
  return html`<g id="crowd" class="leaves"><path class="leaves" d="M0 0L${x} ${y}"/><circle cx="${x}" cy="${y}" r="${size}"/>${label}</g>`;
}

function drawLabel(label: string, angle: number, radius: number, isLevel: boolean): Html {
  const { x, y } = pointAt(angle, radius);
  const isLeft = x < 0;
  const turn = isLevel ? 0 : (angle * 180) / Math.PI + (isLeft ? 180 : 0);
  const anchor = isLevel && Math.abs(x) < 1 ? "middle" : isLeft ? "end" : "start";
  return html`<text transform="translate(${x} ${y}) rotate(${turn})" text-anchor="${anchor}">${shorten(label, MAX_LABEL_LENGTH)}</text>`;
}

const pointAt = (angle: number, radius: number): Point => ({
  x: radius * Math.cos(angle),
  y: radius * Math.sin(angle),
});
