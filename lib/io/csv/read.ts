// Reading CSV, whole or in chunks.
import { allocate } from '../../core/allocate.js';
import { readOptions } from '../../core/arguments.js';
import type { Chosen } from '../../core/dtype-types.js';
import { type DType, types } from '../../core/dtype.js';
import { FormatError, MemoryError } from '../../core/errors.js';
import { NDArray } from '../../core/ndarray.js';
import { limits } from '../../core/memory/limits.js';
import { MaskedArray, maskedOver } from '../../masked/array.js';
import { span } from '../../ops/index/slice.js';
import { fitsHeap, listsFitHeap } from '../../ops/output/values.js';
import { any } from '../../ops/reduce/truths.js';
import { joined } from '../../ops/shape/join.js';
import { BLOCK_BYTES } from '../base/bytes.js';
import type { Flow } from '../base/flow.js';
import type { Bytes, ByteStream, Path, ReadOptions } from '../base/given.js';
import { MemorySource, READ_OPTIONS, readFromFile, readInChunks, Source } from '../base/source.js';
import { runNow, type Task } from '../base/task.js';
import { type ChunkOptions, readChunkRows } from '../npy/npy.js';
import { cellText, int32sIn, openText, TextWindow } from './blocks.js';
import type { SampleRow } from './delimiter.js';
import { unguarded } from './formulas.js';
import { faultError } from './messages.js';
import { CSV_OPTIONS, type CsvOptions, type CsvSettings, readCsvSettings } from './options.js';
import { type CsvPlan, planCsv, sampleRows } from './plan.js';

/** A table. */
export interface Csv<Data = NDArray<DType, [number, number]>> {
  /** The numeric columns, with a row for each row of the file. */
  data: Data;
  /** Their names. A column without one has its position. */
  columns: string[];
  /** The other columns, by name. */
  text: Map<string, string[]>;
}

export type CsvOf<T extends DType | undefined, M> = Csv<
  M extends true
    ? MaskedArray<Chosen<T, 'float64'>, [number, number]>
    : NDArray<Chosen<T, 'float64'>, [number, number]>
>;

/** A fault, with the rows from it on, which may show that the first rows were misleading. */
class Misread extends Error {
  constructor(
    readonly error: FormatError,
    readonly rows: readonly SampleRow[],
  ) {
    super(error.message);
  }
}

/** Roughly the heap that a string and its place in a list take, apart from its characters. */
const STRING_BYTES = 32;

/** The rows of a file, in turn. */
class RowReader {
  private rowsRead = 0;

  private constructor(
    private readonly settings: CsvSettings,
    readonly window: TextWindow,
    readonly plan: CsvPlan,
  ) {}

  static *open(
    settings: CsvSettings,
    flow: Flow,
    size?: number,
    most?: number,
    evidence: readonly SampleRow[] = [],
  ): Task<RowReader> {
    const window = yield* openText(settings.name, flow, settings.encoding, size, most);
    try {
      const plan = yield* planCsv(window, settings, evidence);
      window.skip(plan.offset);
      return new RowReader(settings, window, plan);
    } catch (error) {
      window.close();
      throw error;
    }
  }

  *count(): Task<number> {
    let total = 0;
    for (let rows; (rows = yield* this.window.findRows(this.plan)) > 0;) total += rows;
    return total;
  }

  /** Room for so many rows. */
  allocate(rows: number): Filling {
    const { name, type, masked } = this.settings;
    const { columns, texts } = this.plan;
    if (texts.length > 0 && !listsFitHeap([texts.length, rows], STRING_BYTES))
      throw tooMuchText(name);
    return {
      numbers: allocate(name, type, [rows, columns.length]),
      gaps: allocate(name, types.bool, [rows, masked ? columns.length : 0]),
      texts: texts.map(() => []),
      rows: 0,
    };
  }

  /** Finds the next rows. Few at a time, if JavaScript is to make strings of them. */
  find(most = Infinity): Task<number> {
    const { length } = this.plan.texts;
    return this.window.findRows(
      this.plan,
      Math.min(most, length > 0 ? Math.ceil(2 ** 16 / length) : Infinity),
    );
  }

  /** Adds the `rows` that were found. */
  *read(rows: number, into: Filling): Task<void> {
    const { settings, window, plan } = this;
    const { name } = settings;
    const [numbers, gaps] = [into.numbers, into.gaps].map((array) =>
      span(name, array, 0, into.rows, into.rows + rows),
    );
    const spans = allocate(name, types.int32, [rows, 2 * plan.texts.length]);
    const fault = yield* window.parseRows(plan, { numbers, gaps, spans });
    if (fault) {
      const error = faultError(
        settings,
        plan.names,
        plan.dialect,
        fault,
        this.rowsRead === 0 && fault.line === window.line,
      );
      throw new Misread(error, sampleRows(window, plan.dialect, fault.offset));
    }
    const [offsets, { bytes }] = [int32sIn(spans), window];
    if (offsets.length > 0 && !fitsHeap(8 * BLOCK_BYTES + 2 * bytes.length))
      throw tooMuchText(name);
    for (let k = 0; k < offsets.length;) {
      for (const cells of into.texts)
        cells.push(unguarded(cellText(bytes, offsets[k++], offsets[k++], plan.dialect.quote)));
    }
    spans.dispose();
    into.rows += rows;
    this.rowsRead += rows;
  }

  tableOf({ numbers, gaps, texts }: Omit<Filling, 'rows'>): never {
    const { name, masked } = this.settings;
    const { plan } = this;
    const data = masked ? maskedOver(name, numbers, any(gaps) ? gaps : undefined) : numbers;
    return {
      data,
      columns: [...plan.columns],
      text: new Map(plan.texts.map((key, k) => [key, texts[k]])),
    } as never;
  }
}

interface Filling {
  readonly numbers: NDArray;
  readonly gaps: NDArray;
  readonly texts: string[][];
  rows: number;
}

function tooMuchText(name: string): MemoryError {
  return new MemoryError(
    `${name}: the text columns are too large for the heap; choose columns, or use csvChunks()`,
  );
}

type Attempt = { table: never } | { plan: string; misread: Misread };

/** The rows are counted first, so that the numbers can go straight to an array of their very size. */
function* loadByPlan(
  source: Source,
  settings: CsvSettings,
  evidence: readonly SampleRow[],
  failed?: { plan: string; error: FormatError },
): Task<Attempt> {
  const open = (): Task<RowReader> =>
    RowReader.open(settings, source.flow(), source.size, limits.maxBytes, evidence);
  let reader = yield* open();
  const plan = JSON.stringify(reader.plan);
  try {
    if (plan === failed?.plan) throw failed.error;
    const total = yield* reader.count();
    reader.window.close();
    reader = yield* open();
    const filling = reader.allocate(total);
    for (let rows; filling.rows <= total && (rows = yield* reader.find()) > 0;) {
      if (filling.rows + rows > total) filling.rows = Infinity;
      else yield* reader.read(rows, filling);
    }
    if (filling.rows !== total)
      throw new FormatError(`${settings.name}: the file changed while it was read`);
    return { table: reader.tableOf(filling) };
  } catch (error) {
    if (error instanceof Misread) return { plan, misread: error };
    throw error;
  } finally {
    reader.window.close();
  }
}

/** Each new plan reads the file again. */
const MOST_PLANS = 8;

function* loadCsv(source: Source, settings: CsvSettings): Task<never> {
  const { onProgress } = source;
  let reached = 0;
  // The bytes are read twice.
  source.total = 2 * source.size;
  source.onProgress = ({ done }) =>
    done > reached && onProgress?.({ done: Math.floor((reached = done) / 2), total: source.size });
  const evidence: SampleRow[] = [];
  let failed: { plan: string; error: FormatError } | undefined;
  for (let turn = 1; ; turn++) {
    source.done = 0;
    const outcome: Attempt = yield* loadByPlan(source, settings, evidence, failed);
    if ('table' in outcome) return ((source.total = source.size), outcome.table);
    if (turn === MOST_PLANS) throw outcome.misread.error;
    failed = { plan: outcome.plan, error: outcome.misread.error };
    evidence.push(...outcome.misread.rows);
  }
}

/**
 * The table in the bytes or the text of a CSV file, in any of the forms that people save.
 *
 * @example
 * nd.io.decodeCsv('town;rain\nKöln;1,5\nBern;2').data; // [[1.5], [2]]
 */
export function decodeCsv<T extends DType | undefined = undefined, M extends boolean = false>(
  bytes: Bytes | string,
  options?: CsvOptions<T, M>,
): CsvOf<T, M> {
  const name = 'decodeCsv';
  const settings = readCsvSettings(name, readOptions(name, options, CSV_OPTIONS));
  if (typeof bytes !== 'string') return runNow(loadCsv(new MemorySource(name, bytes), settings));
  return runNow(
    loadCsv(new MemorySource(name, Buffer.from(bytes)), { ...settings, encoding: 'utf-8' }),
  );
}

/** The table in a CSV file, parsed off the event loop and on all threads. */
export async function readCsv<T extends DType | undefined = undefined, M extends boolean = false>(
  path: Path,
  options?: CsvOptions<T, M> & ReadOptions,
): Promise<CsvOf<T, M>> {
  const name = 'readCsv';
  const given = readOptions(name, options, [...CSV_OPTIONS, ...READ_OPTIONS]);
  const settings = readCsvSettings(name, given);
  return readFromFile(name, path, given, (source) => loadCsv(source, settings));
}

function* nextChunk(name: string, reader: RowReader, most: number): Task<undefined> {
  const pieces: Filling[] = [];
  for (let left = most, rows; left > 0 && (rows = yield* reader.find(left)) > 0; left -= rows) {
    pieces.push(reader.allocate(rows));
    yield* reader.read(rows, pieces[pieces.length - 1]);
  }
  if (pieces.length < 2) return pieces[0] && reader.tableOf(pieces[0]);
  const [numbers, gaps] = (['numbers', 'gaps'] as const).map((part) =>
    joined(
      name,
      pieces.map((piece) => piece[part]),
      0,
    ),
  );
  return reader.tableOf({
    numbers,
    gaps,
    texts: pieces[0].texts.map((_, k) => pieces.flatMap(({ texts }) => texts[k])),
  });
}

/** The rows of a CSV file or stream, a table at a time, in memory that does not grow with the file. The first rows settle its form. */
export function csvChunks<T extends DType | undefined = undefined, M extends boolean = false>(
  from: Path | ByteStream,
  options?: CsvOptions<T, M> & ChunkOptions,
): AsyncGenerator<CsvOf<T, M>, void> {
  const name = 'csvChunks';
  const given = readOptions(name, options, [...CSV_OPTIONS, ...READ_OPTIONS, 'rows']);
  const [settings, rowsFor] = [readCsvSettings(name, given), readChunkRows(name, given.rows)];
  return readInChunks<never>(name, from, given, (flow, source) => {
    let reader: RowReader | undefined;
    return {
      *next() {
        reader ??= yield* RowReader.open(settings, flow, source?.size);
        const { columns, texts } = reader.plan;
        try {
          return yield* nextChunk(
            name,
            reader,
            rowsFor(columns.length * settings.type.itemsize + 2 * STRING_BYTES * texts.length),
          );
        } catch (error) {
          throw error instanceof Misread ? error.error : error;
        }
      },
      close: () => reader?.window.close(),
    };
  });
}
