// How arrays reach a chart: Observable Plot takes a typed array for each channel.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';

const SYMBOLS = ['circle', 'triangle', 'square'];

/** The text of an SVG with the first two columns of `scores`, and a colour for each of the `groups`. */
export function scatter(scores, groups, labels) {
  // A column is not contiguous, so it has no `data` of its own.
  const [x, y] = [0, 1].map((column) => scores.slice(':', column).toTypedArray());
  const names = [...new Set(groups)];
  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    style: { background: 'white' },
    inset: 12,
    marginBottom: 40,
    grid: true,
    x: { label: labels[0] },
    y: { label: labels[1] },
    symbol: { domain: names, range: SYMBOLS },
    marks: [
      Plot.dot(groups, { x, y, fill: groups, symbol: groups, fillOpacity: 0.7 }),
      Plot.text(
        groups,
        Plot.groupZ(
          { x: 'mean', y: 'mean', text: 'first' },
          { x, y, z: groups, text: groups, fontSize: 16, fill: 'black', stroke: 'white' },
        ),
      ),
    ],
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  return svg.outerHTML;
}
