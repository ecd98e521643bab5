// Draws each row's ratio to the fastest peer as an SVG bar on a logarithmic scale.
import { fastestPeer } from './report.js';

const [WIDTH, LABELS, LINE, TOP] = [760, 330, 15, 50];
const TICKS = [0.25, 0.5, 1, 2, 4, 8, 16, 32];

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const place = (ratio) => {
  const [least, most] = [TICKS[0] / 1.1, TICKS.at(-1)];
  return Math.round(
    LABELS +
      ((WIDTH - LABELS - 50) * Math.log(Math.min(Math.max(ratio, least), most) / least)) /
        Math.log(most / least),
  );
};
const text = (x, y, words, more = '') => `<text x="${x}" y="${y}" ${more}>${escaped(words)}</text>`;

export function drawChart({ cpu, threads, groups }) {
  const marks = [];
  let y = TOP;
  for (const [group, rows] of Object.entries(groups)) {
    marks.push(text(8, y + LINE, group, 'font-weight="bold"'));
    for (const { label, seconds } of rows) {
      const ratio = fastestPeer(seconds) / seconds.ndlane;
      if (ratio === Infinity) continue; // no peer has this row
      const [left, right] = [place(Math.min(ratio, 1)), place(Math.max(ratio, 1))];
      y += LINE;
      marks.push(
        text(LABELS, y, label, 'text-anchor="end"'),
        `<rect x="${left}" y="${y - 9}" width="${right - left}" height="10" fill="${ratio < 1 ? '#d55e00' : '#0072b2'}"/>`,
        text(right + 4, y, `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`),
      );
    }
    y += LINE / 2;
  }
  const grid = TICKS.flatMap((tick) => [
    `<path d="M${place(tick)} ${TOP}V${y}" stroke="${tick === 1 ? '#444' : '#ddd'}"/>`,
    text(place(tick), TOP - 5, `${tick}×`, 'text-anchor="middle"'),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y + 8}" font-family="sans-serif" font-size="11" fill="#222">`,
    '<rect width="100%" height="100%" fill="white"/>',
    text(
      8,
      20,
      `The fastest peer's time over ndlane's, for plain calls (${cpu}, ${threads} threads)`,
      'font-size="14"',
    ),
    ...grid,
    ...marks,
    '</svg>\n',
  ].join('\n');
}
