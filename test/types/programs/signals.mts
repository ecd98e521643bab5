// Images and time series.
import * as nd from 'ndlane';

type Image = nd.NDArray<'uint8', [number, number, 3]>;
type Series = nd.NDArray<'float64', [number]>;

export const fromPixels = (data: Uint8Array, height: number, width: number): Image =>
  nd.asarray(data, { shape: [height, width, 3] });

export const cropped = (image: Image, side: number): Image =>
  image.slice(nd.range(0, side), nd.range(0, side)).flip(1);

export function forNetwork(images: Image[]): nd.NDArray<'float32', [number, 3, 224, 224]> {
  const mean = nd.array([0.485, 0.456, 0.406], { dtype: 'float32' });
  const batch = nd.stack(images.map((image) => cropped(image, 224)));
  return batch.astype('float32').div(255).sub(mean).transpose([0, 3, 1, 2]);
}

export const brightened = (image: Image, gain: number): Image =>
  image.mul(gain).clip(0, 255).astype('uint8');

export const rolling = (x: Series, window: number): Series =>
  nd.slidingWindowView(x, window).mean(-1);

export function drawdown(prices: number[]): { worst: number; returns: Series } {
  const x = nd.array(prices);
  let returns = nd.diff(x.log());
  returns = returns.pick(returns.isfinite());
  const low = returns.cumsum().argmin();
  const before = x.slice(nd.range(0, low));
  return { worst: x.get(low) / before.max().item() - 1, returns: rolling(returns, 5) };
}

export const period = (x: Series): number =>
  x.length / (1 + nd.fft.rfft(x.sub(x.mean())).abs().slice('1:').argmax().item());
