export interface Panel {
  readonly title: string;
  readonly bars: readonly { readonly label: string; readonly value: number; readonly shown: string }[];
}

const [LABEL_WIDTH, BAR_WIDTH, WIDTH, ROW] = [150, 480, 740, 20];

/** Bars from zero, each panel on a scale of its own. Labels and titles are this benchmark's own, and need no escaping. */
export function drawChart(panels: readonly Panel[]): string {
  const parts: string[] = [];
  let y = 0;
  for (const { title, bars } of panels) {
    y += 1.6 * ROW;
    parts.push(`<text x="12" y="${y - 6}" font-weight="bold">${title}</text>`);
    const most = Math.max(...bars.map(({ value }) => value));
    for (const { label, value, shown } of bars) {
      const width = Math.max(Math.round((BAR_WIDTH * value) / most), 1);
      parts.push(
        `<text x="${LABEL_WIDTH}" y="${y + 13}" text-anchor="end">${label}</text>`,
        `<rect x="${LABEL_WIDTH + 8}" y="${y + 2}" width="${width}" height="14" fill="${label.startsWith("ariba") ? "#1a73b8" : "#a8a8a8"}"/>`,
        `<text x="${LABEL_WIDTH + width + 14}" y="${y + 13}">${shown}</text>`,
      );
      y += ROW;
    }
  }
  const size = `width="${WIDTH}" height="${y + 12}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12">
<title>ariba beside the floor and its peers</title>
<rect ${size} fill="white"/>
${parts.join("\n")}
</svg>
`;
}
