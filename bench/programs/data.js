// What pipelines do to points, tables and images.
import * as nd from '../../dist/bundle/index.js';

export function kmeans(points, count, steps) {
  const centres = points.slice(nd.range(0, count)).copy();
  for (let step = 0; step < steps; step++) {
    const labels = points.slice(':, None, :').sub(centres).pow(2).sum(2).argmin(1);
    for (let k = 0; k < count; k++) centres.slice(k).assign(points.pick(labels.eq(k)).mean(0));
  }
  return centres;
}

export function rings(values, radius, count) {
  const means = nd.zeros(count);
  for (let k = 0; k < count; k++)
    means.set(k, values.pick(radius.ge(k / count).bitwiseAnd(radius.lt((k + 1) / count))).mean());
  return means;
}

export function images(pixels) {
  const mean = nd.asarray([0.485, 0.456, 0.406], { dtype: 'float32' });
  const spread = nd.asarray([0.229, 0.224, 0.225], { dtype: 'float32' });
  const batch = [];
  for (const image of pixels.astype('uint8')) {
    let x = image.slice('8:-8, 8:-8').astype('float32').div(255);
    x = x
      .slice('::2, ::2')
      .add(x.slice('1::2, ::2'))
      .add(x.slice('::2, 1::2'))
      .add(x.slice('1::2, 1::2'))
      .div(4);
    x = nd.clip(x.mul(1.2).sub(0.1), 0, 1);
    batch.push(nd.moveaxis(x.sub(mean).div(spread), 2, 0));
  }
  return nd.stack(batch);
}

export function correlations(table) {
  const scaled = table.sub(table.mean(0)).div(table.sub(table.mean(0)).pow(2).mean(0).sqrt());
  const [length, width] = table.shape;
  const found = nd.eye(width);
  for (let i = 0; i < width - 1; i++) {
    const later = nd.range(i + 1);
    const row = scaled.slice(':', i).matmul(scaled.slice(':', later)).div(length);
    found.slice(i, later).assign(row);
    found.slice(later, i).assign(row);
  }
  return found;
}
