// What the page loads besides itself. They are strings, so that the bundle is all that the command needs.

/**
 * The server draws and escapes everything. The script changes only what differs from the page on the screen, so that
 * a selection, a drag and the focus outlast each update.
 */
export const SCRIPT = `
const [main, alert, time, input] = ["main", "[role=alert]", "time", "input"].map((each) => document.querySelector(each));
let shownAt = new Date();
let requests = 0;
let timer;
let pressed;

const keyOf = (node) => node.id || node.dataset?.key;
const isInUse = (node) => node.contains(document.activeElement) || getSelection().containsNode(node, true);

function patch(old, fresh) {
  if (old === input || old.isEqualNode(fresh)) return;
  if (old.nodeType === Node.TEXT_NODE) return void (old.data = fresh.data);
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  patchChildren(old, fresh);
}

// Children are paired by their key, and those without one by their kind and order.
function patchChildren(parent, fresh) {
  const spare = new Map();
  const kindOf = (node) => node.nodeName + " " + (keyOf(node) ?? "");
  for (const node of parent.childNodes) spare.set(kindOf(node), [...(spare.get(kindOf(node)) ?? []), node]);
  const children = [...fresh.childNodes].map((node) => {
    const old = spare.get(kindOf(node))?.shift();
    if (old) patch(old, node);
    return old ?? node;
  });
  for (const node of [...spare.values()].flat()) node.remove();
  let next = parent.firstChild;
  for (const node of children) {
    // A node that is moved loses its selection, so those before it move instead.
    if (node.parentNode === parent && node !== next && isInUse(node)) {
      while (next !== node) (next = next.nextSibling).previousSibling.remove();
    }
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

const query = () => (input.value ? "?" + new URLSearchParams({ q: input.value }) : "");

function updateAfter(ms) {
  clearTimeout(timer);
  timer = setTimeout(update, ms);
}

async function update() {
  if (document.hidden) return;
  const request = ++requests;
  const content = await fetch("content" + query(), { signal: AbortSignal.timeout(5000) })
    .then((response) => (response.ok ? response.text() : undefined))
    .catch(() => undefined);
  if (request !== requests) return;
  updateAfter(1000);
  alert.hidden = content !== undefined;
  if (content === undefined) return void (time.textContent = shownAt.toLocaleString());
  const top = pressed?.getBoundingClientRect().top;
  patchChildren(main, Object.assign(document.createElement("template"), { innerHTML: content }).content);
  // A drag starts from the spot that was pressed, so what is there must stay there when rows come or go above it.
  if (pressed?.isConnected) scrollBy(0, pressed.getBoundingClientRect().top - top);
  shownAt = new Date();
}

input.form.addEventListener("submit", (event) => event.preventDefault());
input.addEventListener("input", () => {
  history.replaceState(null, "", location.pathname + query());
  requests++;
  updateAfter(150);
});
main.addEventListener("focusin", ({ target }) => target.matches(".id") && getSelection().selectAllChildren(target));
main.addEventListener("pointerdown", ({ target }) => (pressed = target));
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (pressed = undefined));
document.addEventListener("visibilitychange", () => updateAfter(0));
updateAfter(1000);
`;

export const STYLE = `
:root {
  color-scheme: light dark; --line: #8883; --tint: #8881;
  --direct: #1a6cb0; --relayed: #b35400; --carried: #8a4fc2; --leaves: #1d7a45; --silent: #b3261e; --faint: #686868;
}
@media (prefers-color-scheme: dark) {
  :root { --direct: #6db6f2; --relayed: #ffa552; --carried: #c9a0f2; --leaves: #62c98e; --silent: #ff8a80; --faint: #a8a8a8; }
}
* { box-sizing: border-box; }
body { margin: 0; font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
main { max-width: 1140px; margin: 0 auto; padding: 24px 16px 48px; }
[role=alert] { position: sticky; top: 0; z-index: 1; margin: 0; padding: 10px 16px; background: #b3261e; color: white; text-align: center; }
h1 { margin: 0; font-size: 26px; line-height: 1.25; }
h2 { margin: 28px 0 2px; font-size: 17px; }
p { margin: 4px 0; }
p, small, thead, th i, .idle { color: var(--faint); font-weight: normal; }
.name { display: inline-block; max-width: 100%; overflow: clip; text-overflow: ellipsis; white-space: nowrap; }
.id { display: block; width: fit-content; color: var(--faint); font: 11.5px/1.5 ui-monospace, monospace; user-select: all; }
.state { margin-right: 4px; padding: 2px 10px; border: 1px solid; border-radius: 1em; color: var(--silent); font-size: 12px; }
.direct { color: var(--direct); }
.relayed { color: var(--relayed); }
.carried { color: var(--carried); }
.leaves, .joined { color: var(--leaves); }
.silent { color: var(--silent); }

#overview { display: grid; grid-template-columns: 340px minmax(0, 1fr); gap: 16px 24px; align-items: center; margin: 20px 0; }
ul { display: grid; grid-template-columns: 1fr 1fr; gap: 8px; margin: 0; padding: 0; list-style: none; }
li { padding: 16px 14px; border-radius: 8px; background: var(--tint); }
li b { display: block; font-size: 26px; line-height: 1.2; font-variant-numeric: tabular-nums; }
li a { display: block; color: inherit; text-underline-offset: 3px; text-decoration-color: #8888; }
li a b { display: inline-block; width: 100%; }
input { width: 100%; padding: 9px 12px; border: 1px solid #8888; border-radius: 8px; font: inherit; font-size: 16px; }

figure { margin: 0; text-align: center; }
svg { max-width: 100%; font-size: 12px; }
svg text { fill: CanvasText; dominant-baseline: central; }
path { fill: none; stroke: currentColor; stroke-width: 1.3; }
path.direct { stroke-opacity: 0.6; }
.many path.direct { stroke-opacity: 0.3; }
path.relayed { stroke-dasharray: 6 4; }
path.carried { stroke-dasharray: 2 3; }
path.leaves { stroke-width: 6; stroke-opacity: 0.35; }
circle { fill: currentColor; stroke: currentColor; }
.idle circle { fill: Canvas; }
.idle text, .silent text, .leaves text { fill: currentColor; }
.self text, .leaves text { font-weight: bold; stroke: Canvas; stroke-width: 5; paint-order: stroke; }
figcaption { display: flex; flex-wrap: wrap; justify-content: center; gap: 2px 20px; font-size: 13px; }
figcaption span::before { content: ""; display: inline-block; width: 22px; margin: 0 6px 4px 0; border-top: 2px solid; }
figcaption .relayed::before { border-top-style: dashed; }
figcaption .carried::before { border-top-style: dotted; }
figcaption :is(.idle, .silent)::before { width: 10px; height: 10px; margin-bottom: 0; border: 1px solid; border-radius: 50%; }
figcaption .silent::before { background: currentColor; }

table { width: 100%; border-collapse: collapse; table-layout: fixed; }
th, td { padding: 6px 16px 6px 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
thead th:first-child { width: 350px; }
#nodes thead th:last-child { width: 190px; }
tbody small { display: block; font-size: 12px; line-height: 18px; }
#failures tbody th { font-weight: normal; }
#failures .name { font-weight: bold; }
.figure { width: 100px; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }

@media (max-width: 920px) {
  #overview { grid-template-columns: minmax(0, 1fr); }
  li { padding: 8px 12px; }
  li b { font-size: 20px; }
  thead, td:empty { display: none; }
  table, tbody { display: block; }
  tbody tr { display: flex; flex-wrap: wrap; gap: 0 12px; padding: 8px 0; border-bottom: 1px solid var(--line); }
  th, td { width: 100%; padding: 0; border: 0; }
  .figure { width: auto; font-size: 12px; }
  .sent::before { content: "sent "; color: var(--faint); }
  .received::before { content: "received "; color: var(--faint); }
}
@media (max-width: 500px) { svg.few { font-size: 16px; } }
`;
