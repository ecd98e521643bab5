// Telling the delimiter from the first rows.
import { FormatError, show } from '../../core/errors.js';
import { isNumber } from './numbers.js';
import type { CsvSettings } from './options.js';

export interface SampleRow {
  /** Where it starts in the window. */
  readonly offset: number;
  readonly cells: readonly string[];
}

/** The number of cells in the rows that have most of the cells. */
export function usualWidth(rows: readonly SampleRow[]): number {
  const weights = new Map([[1, 0]]);
  for (const { cells } of rows)
    weights.set(cells.length, (weights.get(cells.length) ?? 0) + Math.min(cells.length - 1, 2));
  // Of equals, the first.
  return [...weights].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

interface Trial {
  readonly delimiter: string;
  /** The rows of the usual width. */
  readonly even: readonly SampleRow[];
  /** Their share of all the rows, and the share of their cells that are numbers. */
  readonly evenShare: number;
  readonly numberShare: number;
}

function trial(delimiter: string, rows: readonly SampleRow[]): Trial | undefined {
  const width = usualWidth(rows);
  const even = rows.filter(({ cells }) => cells.length === width);
  if (width === 1) return undefined;
  const fromFirst = rows.slice(rows.indexOf(even[0]));
  const cells = even
    .slice(even.length > 1 ? 1 : 0)
    .flatMap((row) => row.cells)
    .filter(Boolean);
  const numberShare = cells.filter(isNumber).length / (cells.length || 1);
  const split = fromFirst.filter((row) => row.cells.length > 1);
  // A stray comma in a column of text makes no table, but a title above one, or a short row in it, is no objection.
  if (
    even[0] !== rows[0] &&
    numberShare === 0 &&
    (2 * split.length <= fromFirst.length || even.length < 2)
  )
    return undefined;
  return { delimiter, even, evenShare: even.length / rows.length, numberShare };
}

/** Nothing, for a single column. `rowsBy` gives the rows that are not blank or comments. */
export function detectDelimiter(
  settings: CsvSettings,
  rowsBy: (delimiter: string | null) => SampleRow[],
): string | null {
  const score = ({ evenShare, numberShare }: Trial): number => evenShare + numberShare;
  // Of equals the first wins, as text and numbers often have a comma, and seldom a tab.
  const [best] = ['\t', ';', '|', ',']
    .flatMap((delimiter) => trial(delimiter, rowsBy(delimiter)) ?? [])
    .sort((a, b) => score(b) - score(a));
  const spaced = best && best.numberShare > 0.75 ? undefined : trial(' ', rowsBy(' '));
  const isTable =
    spaced &&
    (spaced.numberShare >= 0.75 ||
      (spaced.numberShare > 0 && (spaced.evenShare === 1 || !spaced.even[0].cells.some(isNumber))));
  const lines = rowsBy(null).map(({ cells }) => cells[0]);
  const chosen =
    isTable && (!best || (score(spaced) > score(best) + 0.25 && spaced.evenShare >= best.evenShare))
      ? spaced
      : best;
  if (!chosen) return null;

  // Below a single word, `1,5` and `1 500` may be one number each.
  const { delimiter, even } = chosen;
  const isNamedColumn =
    !lines[0].includes(delimiter) &&
    lines.slice(1).every((line) => isNumber(line) || settings.marks.includes(line));
  if (settings.decimal === delimiter || settings.thousands === delimiter)
    return isNamedColumn || lines.every(isNumber) ? null : delimiter;
  if (!isNamedColumn) return delimiter;
  if (even.length < lines.length - 1) return null;
  throw new FormatError(
    `${settings.name}: ${show(lines[1])} may be one number or several; pass { delimiter: ${show(delimiter)} } for several, or { ${delimiter === ',' ? "decimal: ','" : "thousands: ' '"} } for one`,
  );
}
