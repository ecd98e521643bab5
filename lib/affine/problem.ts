// What passes between a model and the thread that solves it.

/** Minimises `cost·x`, where `rowLower <= a·x <= rowUpper` and `colLower <= x <= colUpper`, in the words of HiGHS. */
export interface Problem {
  readonly numCols: number;
  readonly numRows: number;
  readonly colCost: Float64Array;
  readonly colLower: Float64Array;
  readonly colUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly matrix: {
    format: 'csr';
    numRows: number;
    numCols: number;
    starts: Int32Array;
    indices: Int32Array;
    values: Float64Array;
  };
  readonly integrality?: Int32Array;
}

export interface Assignment {
  /** The path of the package highs. */
  readonly solver: string;
  readonly problem: Problem;
  readonly options: Readonly<Record<string, number | boolean>>;
}

/** How solving ended. At the time limit, there are values if any that fit the constraints were found. */
export type Status = 'optimal' | 'infeasible' | 'unbounded' | 'timeLimit';

export interface Outcome {
  readonly status: Status;
  readonly values?: Float64Array;
}
