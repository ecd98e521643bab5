// Runs HiGHS in a worker, as its WebAssembly build blocks its thread until it is done.
import { createRequire } from 'node:module';
import { parentPort, workerData } from 'node:worker_threads';

import type { Assignment, Outcome, Problem } from './problem.js';

/** The little that is used of the package highs. */
interface Highs {
  readonly constants: { readonly modelStatus: Record<string, number> };
  withModel<T>(use: (model: HighsModel) => T): T;
}

interface HighsModel {
  readonly options: { set(options: Assignment['options']): void };
  readonly info: { get(name: string): number | bigint };
  passModel(problem: Problem): void;
  run(): void;
  getModelStatus(): number;
  getSolution(): { colValue: Float64Array };
}

const FEASIBLE = 2;

function solve(highs: Highs, problem: Problem, options: Assignment['options']): Outcome {
  const [status, values] = highs.withModel((model) => {
    model.options.set(options);
    model.passModel(problem);
    model.run();
    const statuses = highs.constants.modelStatus;
    const found = Number(model.info.get('primal_solution_status')) === FEASIBLE;
    return [
      Object.keys(statuses).find((key) => statuses[key] === model.getModelStatus()),
      found ? model.getSolution().colValue : undefined,
    ] as const;
  });
  if (status === 'optimal' || status === 'timeLimit') return { status, values };
  if (status === 'infeasible' || status === 'unbounded') return { status };
  if (status !== 'unboundedOrInfeasible') throw new Error(`it ended with the status ${status}`);
  // Without a cost, nothing is unbounded.
  const { status: feasibility } = solve(
    highs,
    { ...problem, colCost: new Float64Array(problem.numCols) },
    options,
  );
  return { status: feasibility === 'optimal' ? 'unbounded' : feasibility };
}

const { solver, problem, options } = workerData as Assignment;
const load = createRequire(import.meta.url)(solver) as () => Promise<Highs>;
void load().then((highs) => {
  if (!highs.withModel) throw new Error('it is older than version 1.15');
  parentPort?.postMessage(solve(highs, problem, options));
});
