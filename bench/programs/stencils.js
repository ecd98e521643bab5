// Grids that step through time by assigning into slices.
import * as nd from '../../dist/bundle/index.js';

export function rod(start, steps) {
  const [u, v] = [start.copy(), start.copy()];
  for (let step = 0; step < steps; step++) {
    v.slice('1:-1').assign(u.slice(':-2').add(u.slice('1:-1')).add(u.slice('2:')).div(3));
    u.slice('1:-1').assign(v.slice(':-2').add(v.slice('1:-1')).add(v.slice('2:')).div(3));
  }
  return u;
}

export function plate(start, steps) {
  let [u, v] = [start.copy(), start.copy()];
  for (let step = 0; step < steps; step++) {
    v.slice('1:-1, 1:-1').assign(
      nd.mul(
        0.2,
        u
          .slice('1:-1, 1:-1')
          .add(u.slice('1:-1, :-2'))
          .add(u.slice('1:-1, 2:'))
          .add(u.slice(':-2, 1:-1'))
          .add(u.slice('2:, 1:-1')),
      ),
    );
    [u, v] = [v, u];
  }
  return u;
}

export function cube(start, steps) {
  let [u, v] = [start.copy(), start.copy()];
  for (let step = 0; step < steps; step++) {
    const middle = u.slice('1:-1, 1:-1, 1:-1');
    const bend = (after, before) =>
      u.slice(after).sub(middle.mul(2)).add(u.slice(before)).mul(0.125);
    v.slice('1:-1, 1:-1, 1:-1').assign(
      middle
        .add(bend('2:, 1:-1, 1:-1', ':-2, 1:-1, 1:-1'))
        .add(bend('1:-1, 2:, 1:-1', '1:-1, :-2, 1:-1'))
        .add(bend('1:-1, 1:-1, 2:', '1:-1, 1:-1, :-2')),
    );
    [u, v] = [v, u];
  }
  return u;
}

export function waves(start, steps) {
  const h = start.copy();
  const [ex, ey] = [nd.zerosLike(h), nd.zerosLike(h)];
  for (let step = 0; step < steps; step++) {
    ey.slice(0, ':').assign(step / steps);
    ey.slice('1:, :').subInPlace(h.slice('1:, :').sub(h.slice(':-1, :')).mul(0.5));
    ex.slice(':, 1:').subInPlace(h.slice(':, 1:').sub(h.slice(':, :-1')).mul(0.5));
    h.slice(':-1, :-1').subInPlace(
      ex
        .slice(':-1, 1:')
        .sub(ex.slice(':-1, :-1'))
        .add(ey.slice('1:, :-1'))
        .sub(ey.slice(':-1, :-1'))
        .mul(0.7),
    );
  }
  return h;
}

export function life(seed, steps) {
  let cells = seed.gt(0.4).astype('uint8');
  for (let step = 0; step < steps; step++) {
    const rows = cells.add(nd.roll(cells, 1, 0)).add(nd.roll(cells, -1, 0));
    const around = rows
      .add(nd.roll(rows, 1, 1))
      .add(nd.roll(rows, -1, 1))
      .sub(cells);
    cells = around
      .eq(3)
      .bitwiseOr(around.eq(2).bitwiseAnd(cells.eq(1)))
      .astype('uint8');
  }
  return cells.sum(0);
}
