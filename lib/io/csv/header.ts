// Telling where a table starts, and whether its first row has names.
import { isList } from '../../core/arguments.js';
import { FormatError, show } from '../../core/errors.js';
import { allAxes } from '../../core/shape.js';
import { type SampleRow, usualWidth } from './delimiter.js';
import { areNumeric, dressOf, isNumber } from './numbers.js';
import type { CsvSettings } from './options.js';

export interface Head {
  /** The row of names, if there is one, and the rows of data. */
  readonly header: SampleRow | undefined;
  readonly body: readonly SampleRow[];
  readonly width: number;
}

/** The cells of a column that are not missing. */
export function presentIn(
  rows: readonly SampleRow[],
  column: number,
  { marks }: CsvSettings,
): string[] {
  return rows
    .map(({ cells }) => cells[column]?.trim() ?? '')
    .filter((cell) => cell !== '' && !marks.includes(cell));
}

const filledCount = ({ cells }: SampleRow): number => cells.filter(Boolean).length;
const isYear = (cell: string): boolean => /^(?:1[6-9]|2[01])\d\d$/.test(cell);

/** Without the empty columns that a delimiter at the end of each line makes. */
function widthOf(rows: readonly SampleRow[]): number {
  let width = usualWidth(rows);
  while (width > 1 && rows.every(({ cells }) => !cells[width - 1])) width--;
  return width;
}

class Judge {
  readonly width: number;
  /** The columns that have numbers, going by the later rows. */
  readonly numeric: number[];
  private readonly later: readonly SampleRow[];

  constructor(
    private readonly settings: CsvSettings,
    rows: readonly SampleRow[],
    private readonly lineOf: (row: SampleRow) => number,
  ) {
    this.width = widthOf(rows);
    const fitting = rows.filter((row) => this.fits(row));
    this.later = fitting.slice(Math.min(Math.ceil(fitting.length / 2), 20));
    this.numeric = allAxes(this.width).filter((column) => {
      const cells = presentIn(this.later, column, settings);
      return cells.length > 0 && areNumeric(cells);
    });
  }

  fits({ cells }: SampleRow): boolean {
    return cells.length >= this.width && !cells.slice(this.width).some(Boolean);
  }

  /** The numbers and the words that the row has in numeric columns. */
  split(row: SampleRow): [string[], string[]] {
    const cells = this.numeric.flatMap((column) => presentIn([row], column, this.settings));
    const isValue = (cell: string): boolean => isNumber(cell) || dressOf(cell) !== undefined;
    return [cells.filter(isValue), cells.filter((cell) => !isValue(cell))];
  }

  hasOnlyWords(row: SampleRow): boolean {
    const [numbers, words] = this.split(row);
    return this.fits(row) && numbers.length === 0 && words.length > 0;
  }

  isHeader(row: SampleRow): boolean {
    if (this.numeric.length === 0)
      return this.later.length > 0 ? !row.cells.every(isNumber) : !row.cells.some(isNumber);
    const [numbers, words] = this.split(row);
    if (numbers.length === 0) return words.length > 0;
    // Years and positions often name columns.
    const below = this.numeric.flatMap((column) => presentIn(this.later, column, this.settings));
    const areYears =
      numbers.every((cell, k) => isYear(cell) && cell !== numbers[k - 1]) &&
      2 * below.filter(isYear).length < below.length;
    if (areYears && (words.length > 0 || (numbers.length > 1 && this.numeric.length < this.width)))
      return true;
    const arePositions =
      numbers.length > 1 && numbers.every((cell, k) => cell === String(k)) && row.cells[0] === '';
    if (words.length === 0 && !arePositions) return false;
    throw new FormatError(
      `${this.settings.name}: line ${this.lineOf(row)}, column ${row.cells.indexOf(words[0] ?? '') + 1}: the first row has ${show(words[0] ?? '')} among numbers, so it may be names or data; pass { header: true } or { header: false }`,
    );
  }
}

/** `rows` are neither blank nor comments. A row above the table is left out only if it cannot be data. */
export function findHead(
  settings: CsvSettings,
  rows: readonly SampleRow[],
  lineOf: (row: SampleRow) => number,
): Head {
  const { header: given } = settings;
  if (rows.length === 0)
    return { header: undefined, body: [], width: isList(given) ? given.length : 0 };
  const judge = new Judge(settings, rows, lineOf);
  const { width } = judge;
  const from = (start: number, hasHeader: boolean): Head => ({
    header: hasHeader ? rows[start] : undefined,
    body: rows.slice(start + Number(hasHeader)),
    width,
  });

  // The names are in the fullest of the rows of words that come before the first number.
  const firstData = rows.findIndex(
    (row) =>
      judge.fits(row) &&
      judge.split(row)[0].length > 0 &&
      filledCount(row) > Math.min(1, width - 1),
  );
  const named = rows.slice(0, Math.max(firstData, 0)).filter((row) => judge.hasOnlyWords(row));
  if (named.length > 0 && (given === undefined || given === true))
    return from(
      rows.indexOf(
        named.reduce((best, row) => (filledCount(row) > filledCount(best) ? row : best)),
      ),
      true,
    );

  // A title has one cell, and cannot be the first of a row that is merely short or empty.
  const isTitle = (row: SampleRow, k: number): boolean =>
    width > 1 &&
    k < rows.length - 1 &&
    filledCount(row) === 1 &&
    presentIn([row], 0, settings).some((cell) => !isNumber(cell)) &&
    (judge.numeric.includes(0)
      ? !judge.fits(row) || given !== false
      : lineOf(rows[k + 1]) > lineOf(row) + 1 ||
        (!judge.fits(row) && judge.numeric.length > 0 && given !== false));
  const start = rows.findIndex((row, k) => !isTitle(row, k));
  const first = rows[start];
  const hasHeader = given === undefined ? judge.isHeader(first) : given === true;
  if (!hasHeader || judge.fits(first)) return from(start, hasHeader);
  throw new FormatError(
    `${settings.name}: line ${lineOf(first)}, column ${Math.min(first.cells.length, width) + 1}: the header has ${first.cells.length} cells, but the rows have ${width}; pass delimiter, or skipRows and the names as header`,
  );
}
