// The options of reading delimited text.
import { isList, readChoice, readFlag, readWhole } from '../../core/arguments.js';
import { type DType, readDType, REALS, requireKind, TypeInfo, types } from '../../core/dtype.js';
import { show, ValueError } from '../../core/errors.js';
import { readEncoding } from './encoding.js';

/** A column, by its name or its position from 0. */
export type Column = string | number;

/** The options of reading CSV. Whatever is left out is told from the file. */
export interface CsvOptions<T = DType | undefined, M = boolean> {
  /** The only columns to read, in this order. */
  columns?: readonly Column[];
  /** Columns to read as text, even if they look like numbers. */
  text?: readonly Column[];
  /** That of the numbers: any real dtype, and float64 by default. */
  dtype?: T;
  /** Whether the first row has the names; or the names, for a file that has none. */
  header?: boolean | readonly string[];
  /** One character. A space stands for any run of spaces and tabs, and `null` for a single column. */
  delimiter?: string | null;
  decimal?: '.' | ',';
  /** What groups the digits. A space also stands for the no-break ones. */
  thousands?: ',' | '.' | ' ' | "'" | null;
  /** `'"'` by default. With `null`, quotes are characters like any other. */
  quote?: string | null;
  /** Lines that start with this character are left out. By default, those that start with `#` and cannot be rows. */
  comment?: string | null;
  /** A name that TextDecoder knows. By default UTF-8 or UTF-16, and otherwise Windows-1252. */
  encoding?: string;
  /** How many lines to leave out at the top. */
  skipRows?: number;
  /** More marks of a missing number, beside an empty cell, NA, N/A, n/a, #N/A, null, NULL and None. */
  missing?: string | number | readonly (string | number)[];
  /** Gives a masked array, in place of NaN for the missing numbers. */
  masked?: M;
}

export const CSV_OPTIONS = [
  'columns',
  'text',
  'dtype',
  'header',
  'delimiter',
  'decimal',
  'thousands',
  'quote',
  'comment',
  'encoding',
  'skipRows',
  'missing',
  'masked',
] as const;

const USUAL_MARKS = ['NA', 'N/A', 'n/a', '#N/A', 'null', 'NULL', 'None'];

/** The options, checked and copied. */
export interface CsvSettings extends Omit<CsvOptions, 'dtype' | 'missing'> {
  readonly name: string;
  readonly type: TypeInfo;
  readonly marks: readonly (string | number)[];
  readonly quote: string | null;
  readonly skipRows: number;
  readonly masked: boolean;
}

export function readCharacter<T extends null | undefined>(
  name: string,
  what: string,
  value: string | T,
): string | T {
  if (
    value === undefined ||
    value === null ||
    (typeof value === 'string' && /^[\t -/:-@[-`{-~]$/.test(value))
  )
    return value;
  throw new ValueError(
    `${name}: ${what} must be one ASCII character that is no letter or digit, got ${show(value)}`,
  );
}

function readListOf<T>(
  name: string,
  what: string,
  given: unknown,
  kinds: readonly string[],
): T[] | undefined {
  if (given === undefined || (isList(given) && given.every((item) => kinds.includes(typeof item))))
    return given && ([...given] as T[]);
  throw new ValueError(
    `${name}: ${what} must be a list of ${kinds.map((kind) => `${kind}s`).join(' or ')}, got ${show(given)}`,
  );
}

export function readCsvSettings(name: string, options: CsvOptions): CsvSettings {
  const { header, decimal, thousands, missing = [], encoding, quote = '"' } = options;
  const type = readDType(name, options.dtype, types.float64);
  requireKind(name, type, REALS);
  const [columns, text, marks = []] = Object.entries({
    columns: options.columns,
    text: options.text,
    missing: isList(missing) ? missing : [missing],
  }).map(([what, given]) => readListOf<Column>(name, what, given, ['string', 'number']));
  if (marks.some((mark) => /[\r\n]/.test(String(mark))))
    throw new ValueError(`${name}: a mark of a missing value cannot have a line end`);
  if (decimal !== undefined && decimal === thousands)
    throw new ValueError(`${name}: decimal and thousands cannot both be ${show(decimal)}`);
  if (quote !== null && quote === options.delimiter)
    throw new ValueError(`${name}: quote and delimiter cannot both be ${show(quote)}`);
  return {
    name,
    type,
    columns,
    text,
    marks: [...USUAL_MARKS, ...marks],
    header:
      typeof header === 'boolean'
        ? header
        : readListOf<string>(name, 'header, unless it is true or false,', header, ['string']),
    delimiter: readCharacter(name, 'delimiter', options.delimiter),
    decimal: decimal === undefined ? decimal : readChoice(name, 'decimal', decimal, ['.', ',']),
    thousands:
      thousands === undefined || thousands === null
        ? thousands
        : readChoice(name, 'thousands', thousands, [',', '.', ' ', "'"]),
    quote: readCharacter(name, 'quote', quote),
    comment: readCharacter(name, 'comment', options.comment),
    encoding: encoding === undefined ? encoding : readEncoding(name, encoding),
    skipRows: readWhole(name, 'skipRows', options.skipRows ?? 0, 0),
    masked: readFlag(name, 'masked', options.masked),
  };
}
