// What the page loads besides itself. They are strings, so that the bundle is all that the command needs.

/** The server draws and escapes everything. The page stands still while text on it is selected. */
export const SCRIPT = `
const [main, alert] = ["main", "[role=alert]"].map((selector) => document.querySelector(selector));
for (let shown; ; ) {
  await new Promise((resolve) => setTimeout(resolve, 1000));
  if (document.hidden) continue;
  try {
    const response = await fetch("content", { signal: AbortSignal.timeout(5000) });
    const content = await response.text();
    alert.hidden = response.ok;
    if (response.ok && content !== shown && getSelection().isCollapsed) main.innerHTML = shown = content;
  } catch {
    alert.hidden = false;
  }
}
`;

export const STYLE = `
:root { color-scheme: light dark; --direct: #1a73b8; --relayed: #c45c00; --carried: #8a4fc2; --none: #767676; }
@media (prefers-color-scheme: dark) { :root { --direct: #6db6f2; --relayed: #ffa552; --carried: #c9a0f2; --none: #a0a0a0; } }
body { font: 14px/1.45 system-ui, sans-serif; max-width: 1100px; margin: 24px auto; padding: 0 16px; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 24px 0 6px; font-size: 17px; }
header p { margin: 2px 0; }
header p, small, thead { color: var(--none); font-weight: normal; }
header ul { display: flex; flex-wrap: wrap; gap: 4px 28px; margin: 14px 0; padding: 0; list-style: none; }
header b { font-size: 22px; }
[role=alert] { position: sticky; top: 0; padding: 8px 12px; background: #b3261e; color: white; }
figure { margin: 0; text-align: center; }
svg { max-width: 100%; font-size: 11.5px; }
svg text { fill: CanvasText; dominant-baseline: central; }
.direct { color: var(--direct); }
.relayed { color: var(--relayed); }
.carried { color: var(--carried); }
.none { color: var(--none); }
path { fill: none; stroke: currentColor; stroke-width: 1.3; }
path.direct { stroke-opacity: 0.6; }
.many path.direct { stroke-opacity: 0.3; }
path.relayed { stroke-dasharray: 6 4; }
path.carried { stroke-dasharray: 2 3; }
circle { fill: currentColor; stroke: currentColor; }
.none circle { fill: Canvas; }
.none text { fill: currentColor; }
.self text { font-weight: bold; font-size: 13px; stroke: Canvas; stroke-width: 5; paint-order: stroke; }
figcaption span { margin: 0 12px; white-space: nowrap; }
figcaption span::before { content: ""; display: inline-block; width: 26px; margin: 0 6px 4px 0; border-top: 2px solid; }
figcaption .relayed::before { border-top-style: dashed; }
figcaption .carried::before { border-top-style: dotted; }
figcaption .none::before { width: 8px; height: 8px; margin-bottom: 0; border: 1px solid; border-radius: 50%; }
table { width: 100%; border-collapse: collapse; }
th, td { min-width: 5em; padding: 3px 14px 3px 0; border-bottom: 1px solid #8883; text-align: left; vertical-align: top; }
td small { display: block; }
.figure { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
`;
