import * as nd from '../../dist/index.js';
import { readInput } from '../inputs.js';
import { sample, serve } from './serve.js';

await serve(nd.info().version, (row, inputs) => {
  const given = Object.fromEntries(
    inputs.map((input) => [
      input.name,
      nd.fromBuffer(readInput(input), { dtype: input.dtype, shape: input.shape }).copy(),
    ]),
  );
  const arrays = row.setup?.(given, nd) ?? given;
  const plain = () => row.ours(arrays, undefined, nd);
  const result = plain();
  const discarding = () => void plain();
  const calls = { plain };
  if (row.baseline) calls.baseline = row.baseline(arrays, nd);
  else calls.scope = () => nd.scope(discarding);
  if (row.takesOut) {
    const options = { out: nd.zerosLike(result) };
    calls.out = () => row.ours(arrays, options, nd);
  }
  return { calls, sample: sample(nd.array(row.check?.(result) ?? result).toTypedArray()) };
});
