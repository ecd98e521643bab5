// From a sample of a file to the way in which all of it is read.
import { isList } from '../../core/arguments.js';
import { FormatError, IndexError, MemoryError, ShapeError, show } from '../../core/errors.js';
import { allAxes, readIndex } from '../../core/shape.js';
import type { Task } from '../base/task.js';
import { countLines, type Dialect, type Reading, TextWindow } from './blocks.js';
import { detectDelimiter, type SampleRow } from './delimiter.js';
import { unguarded } from './formulas.js';
import { findHead, type Head, presentIn } from './header.js';
import { ambiguity } from './messages.js';
import { areNumeric, doubtfulPoint, isNumber, type NumberStyle, styleOf } from './numbers.js';
import type { Column, CsvSettings } from './options.js';

const SAMPLE_ROWS = 1000;
const SAMPLE_CELLS = 20_000;
const DELIMITER_ROWS = 100;
/** A sample must have a few rows, however wide they are. */
const LEAST_ROWS = 4;
const MOST_COLUMNS = 2 ** 20;

export interface CsvPlan extends Reading {
  /** The name of each column of the file. */
  readonly names: readonly string[];
  /** Those of the numbers and of the texts, in the order of the result. */
  readonly columns: readonly string[];
  readonly texts: readonly string[];
  /** The bytes of the window that come before the first row of data. */
  readonly offset: number;
}

function dialectFor(
  { quote, comment }: CsvSettings,
  delimiter: string | null,
  style: NumberStyle = { decimal: '.', thousands: null },
): Dialect {
  return {
    delimiter,
    quote,
    comment: comment === undefined ? '#' : comment,
    commentsAreSure: comment !== undefined,
    ...style,
  };
}

/** The rows that are not blank, from `offset` on. */
export function sampleRows(
  window: TextWindow,
  dialect: Dialect,
  offset = 0,
  mostRows = SAMPLE_ROWS,
): SampleRow[] {
  const some = window.cellsFrom(dialect, offset, mostRows, SAMPLE_CELLS);
  const rows =
    some.length >= LEAST_ROWS
      ? some
      : window.cellsFrom(dialect, offset, LEAST_ROWS, LEAST_ROWS * MOST_COLUMNS);
  return rows.filter(({ cells }) => cells.some(Boolean));
}

/** Lines that start as comments do may be the rows, if there are no others. */
function withoutComments(
  window: TextWindow,
  rows: readonly SampleRow[],
  { comment, commentsAreSure }: Dialect,
): SampleRow[] {
  const { bytes } = window;
  const startOf = ({ offset }: SampleRow): string =>
    bytes.toString('latin1', offset, offset + 40).trimStart();
  const others = rows.filter((row) => startOf(row)[0] !== comment);
  return commentsAreSure || others.length > 1
    ? others
    : rows.filter(
        (row) =>
          !/^#[\s#]/.test(startOf(row)) &&
          !(others.length > 0 && row.offset < others[0].offset && startOf(row)[0] === '#'),
      );
}

/** As `numpy.savetxt` writes them: in a comment just above the first row. */
function commentedNames(
  rows: readonly SampleRow[],
  { body, width }: Head,
  { delimiter, comment }: Dialect,
): readonly string[] | undefined {
  const cells = rows[rows.indexOf(body[0]) - 1]?.cells;
  if (
    delimiter === ' ' ||
    width < 2 ||
    cells?.length !== width ||
    cells[0][0] !== comment ||
    cells.some(isNumber)
  )
    return undefined;
  return cells.with(0, cells[0].slice(1).trim() || cells[0]);
}

/** A column without a name has its position, and a name that comes again gets a number. */
function distinctNames(given: readonly string[], width: number): string[] {
  const names = allAxes(width).map((column) => unguarded(given[column]?.trim() || String(column)));
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name) => {
    let count = counts.get(name) ?? 0;
    while (count > 0 && taken.has(`${name}.${count}`)) count++;
    counts.set(name, count + 1);
    return count === 0 ? name : `${name}.${count}`;
  });
}

function positionsOf(name: string, columns: readonly Column[], names: readonly string[]): number[] {
  const byName = new Map(names.map((each, position) => [each.normalize(), position]));
  const positions = columns.map((column) =>
    typeof column === 'number'
      ? readIndex(name, column, names.length, 1)
      : byName.get(column.normalize()),
  );
  const odd = positions.indexOf(undefined);
  if (odd >= 0)
    throw new IndexError(
      `${name}: there is no column ${show(columns[odd])}; the columns are ${show(names)}`,
    );
  if (new Set(positions).size < positions.length)
    throw new IndexError(`${name}: a column comes twice in ${show(columns)}`);
  return positions as number[];
}

/** Leaves the window after the lines to skip, and with enough of the file in it. Gives the delimiter that Excel's `sep=` names. */
function* prepare(window: TextWindow, settings: CsvSettings): Task<string | undefined> {
  yield* window.refill();
  for (let k = 0; k < settings.skipRows && (yield* window.takeLine()) !== undefined; k++);
  const named = /^"?sep=([\t,;|])"?[\r\n]/i.exec(window.bytes.toString('latin1', 0, 9))?.[1];
  if (named) yield* window.takeLine();
  const dialect = dialectFor(settings, named ?? settings.delimiter ?? ',');
  while (!window.ended) {
    const rows = window.cellsFrom({ ...dialect, delimiter: null }, 0, SAMPLE_ROWS, SAMPLE_ROWS);
    const first = rows.findIndex(({ cells }) => cells[0] !== '' && cells[0][0] !== dialect.comment);
    if (
      first < 0 &&
      rows.length === SAMPLE_ROWS &&
      rows.slice(0, -1).every(({ cells }) => /^(?:$|#[\s#])/.test(cells[0]))
    )
      window.skip(rows[SAMPLE_ROWS - 1].offset);
    else if (rows.length >= LEAST_ROWS) break;
    else yield* window.refill();
  }
  return named;
}

/** `evidence` has rows from further on, at which an earlier plan failed. */
export function* planCsv(
  window: TextWindow,
  settings: CsvSettings,
  evidence: readonly SampleRow[],
): Task<CsvPlan> {
  const { name, header: given } = settings;
  const named = yield* prepare(window, settings);
  const rowsBy = (each: string | null): SampleRow[] =>
    withoutComments(
      window,
      sampleRows(window, dialectFor(settings, each), 0, DELIMITER_ROWS),
      dialectFor(settings, each),
    );
  const delimiter =
    settings.delimiter === undefined
      ? (named ?? detectDelimiter(settings, rowsBy))
      : settings.delimiter;
  const plain = dialectFor(settings, delimiter);
  const all = sampleRows(window, plain);
  const head = findHead(
    settings,
    [...withoutComments(window, all, plain), ...evidence],
    ({ offset }) => window.line + countLines(window.bytes.subarray(0, offset)),
  );
  const { header, body, width } = head;
  if (width === 0)
    throw new FormatError(
      `${name}: there is no table, as the data has no row that is not blank or a comment`,
    );
  if (width > MOST_COLUMNS)
    throw new MemoryError(`${name}: ${width} columns are more than the limit of ${MOST_COLUMNS}`);
  if (isList(given) && given.length !== width)
    throw new ShapeError(
      `${name}: header has ${given.length} names, but the rows have ${width} cells`,
    );
  const commented = header || given !== undefined ? undefined : commentedNames(all, head, plain);
  const names = distinctNames(isList(given) ? given : (header?.cells ?? commented ?? []), width);

  const forced = new Set(positionsOf(name, settings.text ?? [], names));
  const chosen = settings.columns ? positionsOf(name, settings.columns, names) : allAxes(width);
  const samples = new Map(
    chosen
      .filter((column) => !forced.has(column))
      .map((column) => [column, presentIn(body, column, settings)]),
  );
  for (const [column, cells] of samples) if (!areNumeric(cells)) samples.delete(column);
  const style = styleOf([...samples.values()], settings);
  const doubt =
    delimiter === ';' &&
    settings.decimal === undefined &&
    settings.thousands === undefined &&
    doubtfulPoint([...samples.values()]);
  if (doubt) {
    const row = body.find(({ cells }) => cells.includes(doubt)) ?? body[0];
    const line = window.line + countLines(window.bytes.subarray(0, row.offset));
    throw new FormatError(
      `${name}: line ${line}, column ${row.cells.indexOf(doubt) + 1}: ${ambiguity(doubt)}`,
    );
  }

  const [numeric, texts] = [true, false].map((isNumeric) =>
    chosen.filter((column) => samples.has(column) === isNumeric),
  );
  const roles = new Array<number>(width).fill(-1);
  numeric.forEach((column, k) => (roles[column] = k));
  texts.forEach((column, k) => (roles[column] = -2 - k));
  return {
    dialect: dialectFor(settings, delimiter, style),
    roles,
    marks: settings.marks.map((mark) =>
      typeof mark === 'number' ? String(mark).replace('.', style.decimal) : mark,
    ),
    names,
    columns: numeric.map((column) => names[column]),
    texts: texts.map((column) => names[column]),
    offset: dataOffset(window, all, head, plain, commented !== undefined),
  };
}

/** The data starts on the line after the header or the title. Rows that only look like comments may come first. */
function dataOffset(
  window: TextWindow,
  all: readonly SampleRow[],
  { header, body }: Head,
  dialect: Dialect,
  hasCommentedNames: boolean,
): number {
  const first = all.indexOf(body[0]);
  const above =
    header ??
    all
      .slice(0, Math.max(first, 0))
      .findLast(
        ({ cells }, k) => cells[0][0] !== dialect.comment || (hasCommentedNames && k === first - 1),
      );
  if (!above) return 0;
  const [, next] = window.cellsFrom(dialect, above.offset, 2, 3 * MOST_COLUMNS);
  return next?.offset ?? window.bytes.length;
}
