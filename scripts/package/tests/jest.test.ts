import * as nd from 'ndlane';
import { register } from 'ndlane/cluster';

test('a typed function is tested', () => {
  const twice = <D extends nd.FloatDType>(x: nd.NDArray<D>): nd.NDArray<D> => x.add(x);
  expect(twice(nd.array([1, 2]))).toEqual(nd.array([2, 4]));
  expect(twice(nd.array([1, 2]))).not.toEqual(nd.array([2, 5]));
  expect(register).toBeInstanceOf(Function);
});
