// Works out the views, sums and products of an Einstein summation, from shapes alone.
import { type NDArray, typeOf } from '../../core/arrays/ndarray.js';
import { sameShape, type Shape, sizeOf } from '../../core/arrays/shape.js';
import { diagonalOf, permuted, reshaped } from '../base/views.js';
import { mul } from '../elementwise/arithmetic.js';
import { sum } from '../reduce/totals.js';
import { multiplied } from './matmul.js';
import type { Steps } from './path.js';
import type { Labels, Subscripts } from './subscripts.js';

const NAME = 'einsum';

/** With sums shorter than this, a stack of dot products is faster as a product and a reduction. */
const SHORT_SUM = 32;

/** Computes an array from the operands. The result may be one of them, or a view of one. */
export type Recipe = (operands: readonly NDArray[]) => NDArray;

/** An array with a distinct label for each axis. */
interface Term {
  readonly make: Recipe;
  readonly labels: Labels;
  /** The position of the first operand that went into it. */
  readonly origin: number;
}

function reshaping(make: Recipe, from: Shape, to: Shape): Recipe {
  return sameShape(from, to) ? make : (operands) => reshaped(NAME, make(operands), to);
}

/** Takes the diagonals of repeated labels, and drops the axes of length 1, which may broadcast. */
function simplified({ make, labels, origin }: Term, shape: Shape): Term {
  const second = labels.findIndex((label, axis) => labels.indexOf(label) < axis);
  if (second < 0) {
    const isLong = (_: unknown, axis: number): boolean => shape[axis] !== 1;
    return {
      make: reshaping(make, shape, shape.filter(isLong)),
      labels: labels.filter(isLong),
      origin,
    };
  }
  const first = labels.indexOf(labels[second]);
  const isOther = (_: unknown, axis: number): boolean => axis !== first && axis !== second;
  return simplified(
    {
      make: (operands) => diagonalOf(NAME, make(operands), 0, first, second),
      labels: [...labels.filter(isOther), labels[first]],
      origin,
    },
    [...shape.filter(isOther), shape[first]],
  );
}

function summed(term: Term, needed: Set<string>): Term {
  const axis = term.labels.flatMap((label, k) => (needed.has(label) ? [] : [k]));
  if (axis.length === 0) return term;
  return {
    make(operands) {
      const array = term.make(operands);
      return sum(array, { axis, dtype: typeOf(array).name });
    },
    labels: term.labels.filter((label) => needed.has(label)),
    origin: term.origin,
  };
}

class Contraction {
  private terms: Term[];

  constructor(
    shapes: readonly Shape[],
    private readonly subscripts: Subscripts,
  ) {
    this.terms = subscripts.inputs.map((labels, origin) =>
      simplified({ make: (operands) => operands[origin], labels, origin }, shapes[origin]),
    );
  }

  follow(steps: Steps): Recipe {
    const { output } = this.subscripts;
    this.terms.forEach((term, k, terms) => (terms[k] = summed(term, this.neededBesides(term))));
    for (const step of steps) {
      const factors = step.map((k) => this.terms[k]).sort((a, b) => a.origin - b.origin);
      const last = factors.reduce((a, b) =>
        this.replaced([a, b], this.multiply(a, b, this.neededBesides(a, b))),
      );
      this.replaced([last], last);
    }
    return this.arranged(this.terms[0], output, this.lengthsOf(output));
  }

  /** Takes terms off the list, and puts another at its end. */
  private replaced(old: readonly Term[], term: Term): Term {
    this.terms = [...this.terms.filter((each) => !old.includes(each)), term];
    return term;
  }

  private lengthsOf(labels: Labels): Shape {
    return labels.map((label) => this.subscripts.lengths.get(label) as number);
  }

  private sizeOf(labels: Labels): number {
    return sizeOf(this.lengthsOf(labels));
  }

  private neededBesides(...taken: Term[]): Set<string> {
    return new Set([
      ...this.subscripts.output,
      ...this.terms.flatMap((term) => (taken.includes(term) ? [] : term.labels)),
    ]);
  }

  /** The term with its axes in the order that they have in `wanted`, and then as `shape`. */
  private arranged({ make, labels }: Term, wanted: Labels, shape: Shape): Recipe {
    const own = wanted.filter((label) => labels.includes(label));
    const axes = own.map((label) => labels.indexOf(label));
    const inOrder: Recipe = axes.every((axis, k) => axis === k)
      ? make
      : (operands) => permuted(NAME, make(operands), axes);
    return reshaping(inOrder, this.lengthsOf(own), shape);
  }

  private multiply(a: Term, b: Term, needed: Set<string>): Term {
    const shared = a.labels.filter((label) => b.labels.includes(label));
    const batch = shared.filter((label) => needed.has(label));
    const inner = shared.filter((label) => !needed.has(label));
    const [rows, columns] = [a, b].map(({ labels }) =>
      labels.filter((label) => !shared.includes(label)),
    );
    const labels = [...batch, ...rows, ...columns];
    const { origin } = a;
    if (
      inner.length === 0 ||
      (rows.length + columns.length === 0 && this.sizeOf(inner) < SHORT_SUM)
    ) {
      const all = [...labels, ...inner];
      const [x, y] = [a, b].map((term) =>
        this.arranged(
          term,
          all,
          this.lengthsOf(all).map((length, k) => (term.labels.includes(all[k]) ? length : 1)),
        ),
      );
      const make: Recipe = (operands) => mul(x(operands), y(operands));
      return summed({ make, labels: all, origin }, needed);
    }
    const stackShape = (down: Labels, across: Labels): Shape => [
      ...this.lengthsOf(batch),
      this.sizeOf(down),
      this.sizeOf(across),
    ];
    const left = this.arranged(a, [...batch, ...rows, ...inner], stackShape(rows, inner));
    const right = this.arranged(b, [...batch, ...inner, ...columns], stackShape(inner, columns));
    const make = reshaping(
      (operands) => multiplied(NAME, left(operands), right(operands)),
      stackShape(rows, columns),
      this.lengthsOf(labels),
    );
    return { make, labels, origin };
  }
}

/** How to contract operands of these shapes, by these steps. */
export function recipeFor(shapes: readonly Shape[], subscripts: Subscripts, steps: Steps): Recipe {
  return new Contraction(shapes, subscripts).follow(steps);
}
