// The namespace `nd.affine`: arrays of linear expressions, and models that HiGHS solves.
export { Expression } from './expression.js';
export {
  concatenateExpressions as concatenate,
  hstackExpressions as hstack,
  vstackExpressions as vstack,
} from './join.js';
export { Model, type ModelSolution, type SolveOptions, type VariableOptions } from './model.js';
export { type Status } from './problem.js';
