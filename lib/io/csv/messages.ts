// What to say of a cell or a row that cannot be read.
import { FormatError, show } from '../../core/errors.js';
import { escaped } from '../../ops/output/print.js';
import type { Dialect, Fault } from './blocks.js';
import { dressOf, isAmbiguous, isNumber } from './numbers.js';
import type { CsvSettings } from './options.js';

export function ambiguity(cell: string): string {
  const mark = show(cell.includes(',') ? ',' : '.');
  return `${show(cell)} may be a fraction or thousands; pass { decimal: ${mark} } or { thousands: ${mark} }`;
}

function aboutWord(
  cell: string,
  column: string,
  startsLine: boolean,
  { decimal }: Dialect,
): string {
  const asText = `{ text: [${show(column)}] } to read the column as text`;
  if (isAmbiguous(cell)) return ambiguity(cell);
  if (isNumber(cell))
    return `${show(cell)} is not written as the other numbers are, with ${show(decimal)} before the fraction; pass decimal and thousands, or ${asText}`;
  if (dressOf(cell))
    return `${show(cell)} has a unit, a sign or digits that no plain number has; pass ${asText}`;
  const asComment =
    startsLine && /^[#%;/!]/.test(cell)
      ? `{ comment: '${cell[0]}' } to leave such lines out, `
      : '';
  return `${show(escaped(cell))} is not a number; pass ${asComment}{ missing: ${show(escaped(cell))} } if it marks a missing one, or ${asText}`;
}

/** `isFirst` is whether the fault is in the first row of data. */
export function faultError(
  { name, type }: CsvSettings,
  names: readonly string[],
  dialect: Dialect,
  fault: Fault,
  isFirst: boolean,
): FormatError {
  const { kind, line, column, cell } = fault;
  const delimiter =
    dialect.delimiter === null
      ? 'no delimiter'
      : `the delimiter ${JSON.stringify(dialect.delimiter)}`;
  const counted = `the table has ${names.length} with ${delimiter}; mend the row, or pass delimiter, comment or skipRows`;
  const cause = {
    short: `the row has ${column} ${column === 1 ? 'cell' : 'cells'}, but ${counted}`,
    long: `the row has a cell ${show(escaped(cell))} too many, as ${counted}`,
    quote: `the quote before ${show(escaped(cell))} is not closed at the end of its cell; pass { quote: null } to read quotes as text`,
    word: `${aboutWord(cell.trim(), names[column], column === 0, dialect)}${isFirst ? '; if this row is a part of the header, pass skipRows and the names as header' : ''}`,
    range: `${type.name} cannot hold ${show(cell)}; pass another dtype`,
    missing: `a value is missing, and ${type.name} has no NaN; pass { masked: true }, or a float dtype`,
  }[kind];
  return new FormatError(
    `${name}: line ${line}, column ${column + 1}${column < names.length ? ` (${show(escaped(names[column]))})` : ''}: ${cause}`,
  );
}
