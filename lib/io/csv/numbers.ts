// Telling from a sample which columns hold numbers, and how those are written.

const SIGN = '[+\\-\u2212]?';
const EXPONENT = '(?:[eE][+-]?\\d+)?';
const SPACES = ' \u00a0\u202f\u2009';

function plainPattern(point: string): RegExp {
  return new RegExp(`^${SIGN}(?:\\d+(?:[${point}]\\d*)?|[${point}]\\d+)${EXPONENT}$`);
}

function groupedPattern(marks: string, points: string): RegExp {
  return new RegExp(
    `^${SIGN}[1-9]\\d{0,2}(?:[${marks}]\\d{2,3})*[${marks}]\\d{3}(?:[${points}]\\d*)?$`,
  );
}

const WHOLE = new RegExp(`^${SIGN}(?:\\d+${EXPONENT}|inf|infinity|nan)$`, 'i');
const PLAIN = { '.': plainPattern('.'), ',': plainPattern(',') };
const GROUPED = {
  ',': groupedPattern(',', '.'),
  '.': groupedPattern('.', ','),
  ' ': groupedPattern(SPACES, '.,'),
  "'": groupedPattern("'\u2019", '.,'),
};
const LONGEST_NUMBER = 2000;

export type Point = keyof typeof PLAIN;
export type Grouping = keyof typeof GROUPED;
const otherOf = (point: Point): Point => (point === '.' ? ',' : '.');

/** Whether the cell is a number in any of the ways to write one. */
export function isNumber(cell: string): boolean {
  if (cell.length > LONGEST_NUMBER) return /^-?[\d.]+$/.test(cell);
  return (
    PLAIN['.'].test(cell) ||
    WHOLE.test(cell) ||
    PLAIN[','].test(cell) ||
    Object.values(GROUPED).some((pattern) => pattern.test(cell))
  );
}

/** As `1,234` and `1.234` are. */
export function isAmbiguous(cell: string): boolean {
  return /^[+\-\u2212]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);
}

/** What stands around a number, as in `$5`, `(3.2)`, `12%` or `4 kg`; or nothing, for any other word. */
export function dressOf(cell: string): string | undefined {
  const [, before, number, after] =
    /^([-(]?\p{Sc}?) ?([\d.,' \u00a0+-]*\d)\s?([-)%]|\p{Sc}|[\p{L}°µ²³/]{1,4})?$/u.exec(
      cell.slice(0, 80).normalize('NFKC'),
    ) ?? [];
  return number && isNumber(number) ? `${before.replace('-', '')}0${after ?? ''}` : undefined;
}

/**
 * Whether cells that are not missing belong to a numeric column. A word among numbers is then an
 * error, so a column is text only if it has more different words than numbers.
 */
export function areNumeric(cells: readonly string[]): boolean {
  const words = cells.filter((cell) => !isNumber(cell));
  // The same unit or currency beside each number does not make text of them.
  const dresses = words.map(dressOf);
  const areDressed = new Set(dresses.filter(Boolean)).size <= 2;
  const bare = areDressed ? words.filter((_, k) => !dresses[k]) : words;
  return cells.length - bare.length >= new Set(bare).size;
}

export interface NumberStyle {
  readonly decimal: Point;
  readonly thousands: Grouping | null;
}

/** By the cells that can be read in one way only. The others then fit that style, or are errors. */
export function styleOf(
  columns: readonly (readonly string[])[],
  given: Partial<NumberStyle>,
): NumberStyle {
  const cells = columns
    .flat()
    .filter((cell) => cell.length <= LONGEST_NUMBER && !WHOLE.test(cell) && !isAmbiguous(cell));
  const count = (fits: (cell: string) => boolean): number => cells.filter(fits).length;
  const votesFor = (point: Point): number =>
    count(
      (cell) =>
        PLAIN[point].test(cell) ||
        GROUPED[otherOf(point)].test(cell) ||
        (cell.includes(point) && (GROUPED[' '].test(cell) || GROUPED["'"].test(cell))),
    );
  const implied =
    given.thousands === '.' || given.thousands === ',' ? otherOf(given.thousands) : undefined;
  const decimal = given.decimal ?? implied ?? (votesFor(',') > votesFor('.') ? ',' : '.');
  const seen = ([otherOf(decimal), ' ', "'"] as const).find((mark) =>
    cells.some((cell) => GROUPED[mark].test(cell)),
  );
  return { decimal, thousands: given.thousands === undefined ? (seen ?? null) : given.thousands };
}

/** A cell such as `1.200` among small whole numbers, in a file where nothing shows what a point means. */
export function doubtfulPoint(columns: readonly (readonly string[])[]): string | undefined {
  if (columns.some((cells) => cells.some((cell) => /[.,]/.test(cell) && !isAmbiguous(cell))))
    return undefined;
  return columns
    .find(
      (cells) =>
        cells.some((cell) => /^-?\d{1,3}$/.test(cell)) && cells.some((cell) => cell.includes('.')),
    )
    ?.find((cell) => cell.includes('.'));
}
