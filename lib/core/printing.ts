// The settings by which arrays become text.
import { readOptions, readWhole } from './arguments.js';

/** How arrays are printed. */
export interface PrintOptions {
  /** The most digits after the point, from 0 to 100. 8 at first. */
  precision?: number;
  /** An array with more elements shows only the ends of its axes. 1000 at first, and may be `Infinity`. */
  threshold?: number;
  /** How many items such an end has. 3 at first. */
  edgeitems?: number;
}

export type Printing = Required<PrintOptions>;

export const printing: Printing = { precision: 8, threshold: 1000, edgeitems: 3 };

/** The settings in force, with the given ones in their place. */
export function readPrintOptions(name: string, options: PrintOptions | undefined): Printing {
  const {
    precision = printing.precision,
    threshold = printing.threshold,
    edgeitems = printing.edgeitems,
  } = readOptions(name, options, ['precision', 'threshold', 'edgeitems']);
  return {
    precision: readWhole(name, 'precision', precision, 0, 100),
    threshold: threshold === Infinity ? threshold : readWhole(name, 'threshold', threshold, 0),
    edgeitems: readWhole(name, 'edgeitems', edgeitems, 1),
  };
}
