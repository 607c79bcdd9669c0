import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../rig/paths';
import type { Standing } from '../rig/race';
import { figure } from './markdown';
import { heatsOf, titleOf } from './report';
import type { Results } from './results';

const CHART_FILE = join(ROOT, 'docs', 'performance.svg');
const [MARGIN, TOP, PANEL_WIDTH, LABEL_WIDTH, BAR_WIDTH, ROW, HEADING] = [20, 72, 440, 150, 220, 24, 46];

/** The chart has its own background, so it reads on a page whose theme is not the system's. */
const STYLE = `
    text { font: 13px system-ui, sans-serif; fill: #1f2328 }
    .page { fill: #fff } .ours { fill: #0969da } .theirs { fill: #afb8c1 } .range { stroke: #1f2328 }
    .heading { font-weight: 600; font-size: 14px } .note { font-size: 12px; opacity: 0.75 }
    @media (prefers-color-scheme: dark) {
      text { fill: #e6edf3 }
      .page { fill: #0d1117 } .ours { fill: #4493f8 } .theirs { fill: #59636e } .range { stroke: #e6edf3 }
    }`;

function text(x: number, y: number, content: string, attributes = ''): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}"${attributes && ` ${attributes}`}>${escaped}</text>`;
}

function panel(left: number, top: number, title: string, standings: readonly Standing[]): string[] {
  const most = Math.max(...standings.flatMap(({ rates }) => rates));
  const start = left + LABEL_WIDTH;
  const x = (rate: number): number => start + Math.round((rate / most) * BAR_WIDTH);
  const bars = standings.flatMap(({ name, rate, rates }, index) => {
    const y = top + 26 + index * ROW;
    const [low, high] = [x(Math.min(...rates)), x(Math.max(...rates))];
    const kind = name.startsWith('rowgate') ? 'ours' : 'theirs';
    return [
      text(start - 8, y + 13, titleOf(name), 'text-anchor="end"'),
      `<rect class="${kind}" x="${start}" y="${y}" width="${x(rate) - start}" height="17" rx="2"/>`,
      `<path class="range" d="M${low} ${y + 8.5}H${high}"/>`,
      text(high + 6, y + 13, figure(rate)),
    ];
  });
  return [text(left, top + 14, title, 'class="heading"'), ...bars];
}

export function drawChart(results: Results): void {
  const heats = heatsOf(results);
  const first = heats[0]?.[1];
  if (!first) throw new Error('There is nothing to draw. Run `npm run bench` first.');
  const panelHeight = HEADING + ROW * Math.max(...heats.map(([, { standings }]) => standings.length));
  const [width, height] = [2 * (PANEL_WIDTH + MARGIN), TOP + Math.ceil(heats.length / 2) * panelHeight + 24];
  const title = 'Requests a second: more is better';
  const elements = [
    `<title>${title}</title>`,
    `<style>${STYLE}\n  </style>`,
    `<rect class="page" width="${width}" height="${height}" rx="8"/>`,
    text(MARGIN, 30, title, 'class="heading"'),
    text(
      MARGIN,
      50,
      'Bars are medians and lines span the rounds. Express and Platformatic run with no authentication or row security.',
      'class="note"',
    ),
    ...heats.flatMap(([scenario, { standings }], index) =>
      panel(MARGIN + (index % 2) * PANEL_WIDTH, TOP + Math.floor(index / 2) * panelHeight, scenario.title, standings),
    ),
    text(MARGIN, height - 16, first.machine, 'class="note"'),
  ];
  const root = `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`;
  writeFileSync(CHART_FILE, `${[root, ...elements].join('\n  ')}\n</svg>\n`);
  console.error(`Drew ${CHART_FILE}`);
}
