// Goodput as an SVG: a group of bars for each line, in two panels.

const COLOURS = ['#9aa0a6', '#e9a23b', '#6fb7c9', '#1a5fb4'];
const [LEFT, TOP, PANEL, FULL, BAR, GAP] = [120, 64, 350, 290, 12, 16];

/** `panels` are one way and both ways: for each pairing, its share of each line. */
export function chart(lines: string[], panels: Record<string, number[]>[]): string {
  const pairings = Object.keys(panels[0]);
  const group = pairings.length * (BAR + 1) + GAP;
  const [width, height] = [LEFT + 2 * PANEL, TOP + lines.length * group];
  const text = (x: number, y: number, words: string, more = '') =>
    `<text x="${x}" y="${y}" ${more}>${words}</text>`;
  const bar = (x: number, y: number, length: number, series: number) =>
    `<rect x="${x}" y="${y}" width="${length}" height="${BAR}" fill="${COLOURS[series]}"/>`;
  const parts = [
    `<rect width="${width}" height="${height}" fill="white"/>`,
    ...pairings.flatMap((name, series) => [
      bar(LEFT + 140 * series, 10, BAR, series),
      text(LEFT + 140 * series + 18, 21, name),
    ]),
    ...lines.map((name, line) => text(LEFT - 10, TOP + line * group + 30, name, 'text-anchor="end"')),
    ...panels.flatMap((shares, panel) => {
      const x = LEFT + panel * PANEL;
      const bars = pairings.flatMap((pairing, series) =>
        shares[pairing].flatMap((share, line) => {
          const [y, length] = [TOP + line * group + series * (BAR + 1), Math.round(share * FULL)];
          return [
            bar(x, y, length, series),
            text(x + length + 4, y + 10, `${Math.round(100 * share)}%`, 'font-size="11"'),
          ];
        }),
      );
      return [
        text(
          x,
          TOP - 12,
          `${['One way', 'Both ways'][panel]}, share of the line's limit`,
          'font-weight="bold"',
        ),
        ...bars,
      ];
    }),
  ];
  const style = 'font-family="sans-serif" font-size="13" fill="#222"';
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ${style}>\n${parts.join('\n')}\n</svg>\n`;
}
