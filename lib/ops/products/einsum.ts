// Einstein summation, as a sequence of matrix products.
import { readOut } from '../../core/allocate.js';
import { isPlainObject, readOptions } from '../../core/arguments.js';
import type { Chosen } from '../../core/dtype-types.js';
import { computeType, type DType, readDType } from '../../core/dtype.js';
import { isScalar } from '../../core/elements.js';
import { ValueError } from '../../core/errors.js';
import type { ArrayInput, CommonOfAll, Made, Result } from '../../core/input-types.js';
import { type NDArray, shapeOf, stateOf, typeOf } from '../../core/ndarray.js';
import { promote, requireCast } from '../../core/promotion.js';
import { composed } from '../../core/scope.js';
import { type Shape, sizeOf } from '../../core/shape.js';
import { castTo, contiguousAs, copyAs } from '../base/copy.js';
import { delivered } from '../base/destination.js';
import { readArray } from '../base/operands.js';
import { diagonalOf, permuted, reshaped } from '../base/views.js';
import { mul } from '../elementwise/arithmetic.js';
import { withoutNames } from '../names/layer.js';
import { sum } from '../reduce/totals.js';
import { multiplied } from './matmul.js';
import { type Labels, readSubscripts, type Subscripts } from './subscripts.js';

const NAME = 'einsum';

/** NumPy's limit. Choosing each pair takes time in the square of their number. */
const MOST_OPERANDS = 64;

/** With sums shorter than this, a stack of dot products is faster as a product and a reduction. */
const SHORT_SUM = 32;

/** An array with a distinct label for each axis. */
interface Term {
  readonly array: NDArray;
  readonly labels: Labels;
}

class Contraction {
  private readonly terms: Term[];

  constructor(
    operands: readonly NDArray[],
    private readonly subscripts: Subscripts,
  ) {
    this.terms = operands.map((array, k) =>
      this.simplified({ array, labels: subscripts.inputs[k] }),
    );
  }

  run(): NDArray {
    const {
      terms,
      subscripts: { output },
    } = this;
    terms.forEach((term, k) => (terms[k] = this.summed(term, this.neededBesides(term))));
    while (terms.length > 1) {
      const [a, b] = this.cheapestPair();
      const product = this.multiply(a, b, this.neededBesides(a, b));
      terms.splice(terms.indexOf(b), 1);
      terms[terms.indexOf(a)] = product;
    }
    return reshaped(NAME, this.arranged(terms[0], output), this.lengthsOf(output));
  }

  private lengthsOf(labels: Labels): Shape {
    return labels.map((label) => this.subscripts.lengths.get(label) as number);
  }

  private sizeOf(labels: Labels): number {
    return sizeOf(this.lengthsOf(labels));
  }

  /** Takes the diagonals of repeated labels, and drops the axes of length 1, which may broadcast. */
  private simplified({ array, labels }: Term): Term {
    const second = labels.findIndex((label, axis) => labels.indexOf(label) < axis);
    if (second >= 0) {
      const first = labels.indexOf(labels[second]);
      const others = labels.filter((_, axis) => axis !== first && axis !== second);
      return this.simplified({
        array: diagonalOf(NAME, array, 0, first, second),
        labels: [...others, labels[first]],
      });
    }
    const shape = shapeOf(array);
    return {
      array: reshaped(
        NAME,
        array,
        shape.filter((length) => length !== 1),
      ),
      labels: labels.filter((_, axis) => shape[axis] !== 1),
    };
  }

  private neededBesides(...taken: Term[]): Set<string> {
    return new Set([
      ...this.subscripts.output,
      ...this.terms.flatMap((term) => (taken.includes(term) ? [] : term.labels)),
    ]);
  }

  private summed({ array, labels }: Term, needed: Set<string>): Term {
    const axis = labels.flatMap((label, k) => (needed.has(label) ? [] : [k]));
    return {
      array: axis.length > 0 ? sum(array, { axis, dtype: typeOf(array).name }) : array,
      labels: labels.filter((label) => needed.has(label)),
    };
  }

  /** Greedily, the pair that shrinks the data most; one that shares a label, if any does. */
  private cheapestPair(): [Term, Term] {
    const { terms } = this;
    if (terms.length === 2) return [terms[0], terms[1]];
    const pairs = terms.flatMap((a, k) =>
      terms.slice(k + 1).map((b) => {
        const needed = this.neededBesides(a, b);
        const both = [...new Set([...a.labels, ...b.labels])];
        const growth =
          this.sizeOf(both.filter((label) => needed.has(label))) -
          this.sizeOf(a.labels) -
          this.sizeOf(b.labels);
        return {
          a,
          b,
          apart: Number(both.length === a.labels.length + b.labels.length),
          growth,
          work: this.sizeOf(both),
        };
      }),
    );
    const [{ a, b }] = pairs.sort(
      (x, y) => x.apart - y.apart || x.growth - y.growth || x.work - y.work,
    );
    return [a, b];
  }

  /** The array with its axes in the order of those of `wanted` that it has. */
  private arranged({ array, labels }: Term, wanted: Labels): NDArray {
    return permuted(
      NAME,
      array,
      wanted.map((label) => labels.indexOf(label)).filter((axis) => axis >= 0),
    );
  }

  private multiply(a: Term, b: Term, needed: Set<string>): Term {
    const shared = a.labels.filter((label) => b.labels.includes(label));
    const batch = shared.filter((label) => needed.has(label));
    const inner = shared.filter((label) => !needed.has(label));
    const [rows, columns] = [a, b].map(({ labels }) =>
      labels.filter((label) => !shared.includes(label)),
    );
    const labels = [...batch, ...rows, ...columns];
    if (
      inner.length === 0 ||
      (rows.length + columns.length === 0 && this.sizeOf(inner) < SHORT_SUM)
    ) {
      const all = [...labels, ...inner];
      const [x, y] = [a, b].map((term) =>
        reshaped(
          NAME,
          this.arranged(term, all),
          this.lengthsOf(all).map((length, k) => (term.labels.includes(all[k]) ? length : 1)),
        ),
      );
      return this.summed({ array: mul(x, y), labels: all }, needed);
    }
    const stackOf = (term: Term, down: Labels, across: Labels): NDArray =>
      reshaped(NAME, this.arranged(term, [...batch, ...down, ...across]), [
        ...this.lengthsOf(batch),
        this.sizeOf(down),
        this.sizeOf(across),
      ]);
    return {
      array: reshaped(
        NAME,
        multiplied(NAME, stackOf(a, rows, inner), stackOf(b, inner, columns)),
        this.lengthsOf(labels),
      ),
      labels,
    };
  }
}

/** The options of {@link einsum}. */
export interface EinsumOptions<T = DType | undefined, Out = NDArray | undefined> {
  /** The dtype to compute in and to give. */
  dtype?: T;
  out?: Out;
}

/**
 * Multiplies the operands, and sums over the labels that the result lacks. A repeated label takes a
 * diagonal, and `...` stands for axes that broadcast. The result is always a new array.
 *
 * @example
 * nd.einsum('ij,j->i', [[1, 2], [3, 4]], [1, 1]); // [3, 7]
 * nd.einsum('ii', [[1, 2], [3, 4]]); // 5
 */
export function einsum<const List extends readonly ArrayInput[]>(
  subscripts: string,
  ...operands: List
): Made<CommonOfAll<List>, Shape>;
export function einsum<
  const List extends readonly ArrayInput[],
  T extends DType | undefined = undefined,
  Out extends NDArray | undefined = undefined,
>(
  subscripts: string,
  ...given: [...operands: List, options: EinsumOptions<T, Out>]
): Result<Out, Chosen<T, CommonOfAll<List>>, Shape>;
export function einsum(spec: string, ...given: unknown[]): NDArray {
  const hasOptions = isPlainObject(given.at(-1)) && !isScalar(given.at(-1));
  const { dtype, out } = readOptions(
    NAME,
    hasOptions ? (given.pop() as EinsumOptions) : undefined,
    ['dtype', 'out'],
  );
  if (given.length > MOST_OPERANDS)
    throw new ValueError(
      `${NAME}: ${given.length} operands are more than the limit of ${MOST_OPERANDS}`,
    );
  // The subscripts say which axes meet, whatever their names are.
  const operands = given.map((operand) => withoutNames(NAME, readArray(NAME, operand)));
  const subscripts = readSubscripts(spec, operands.map(shapeOf));
  const common = operands.map(typeOf).reduce(promote);
  const type = readDType(NAME, dtype, common);
  requireCast(NAME, common, type, 'same_kind');
  const result = composed(NAME, () => {
    const found = new Contraction(
      operands.map((operand) => castTo(NAME, operand, computeType(type))),
      subscripts,
    ).run();
    const isView = operands.some((operand) => stateOf(operand).storage === stateOf(found).storage);
    return (isView ? copyAs : contiguousAs)(NAME, found, type);
  });
  return delivered(NAME, result, readOut(NAME, out));
}
