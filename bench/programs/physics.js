// A flow in a box, a fractal, gravity and option prices.
import * as nd from '../../dist/bundle/index.js';

export function flow(n, steps) {
  const [u, v, p] = [nd.zeros([n, n]), nd.zeros([n, n]), nd.zeros([n, n])];
  const h = 2 / (n - 1);
  const [dt, viscosity] = [h * h, 0.1];
  const [INNER, EAST, WEST] = ['1:-1, 1:-1', '1:-1, 2:', '1:-1, :-2'];
  const [NORTH, SOUTH] = ['2:, 1:-1', ':-2, 1:-1'];
  const slope = (f, after, before) =>
    f
      .slice(after)
      .sub(f.slice(before))
      .div(2 * h);
  const ddx = (f) => slope(f, EAST, WEST);
  const ddy = (f) => slope(f, NORTH, SOUTH);
  const around = (f) => f.slice(EAST).add(f.slice(WEST)).add(f.slice(NORTH)).add(f.slice(SOUTH));
  function moved(f, push) {
    const here = f.slice(INNER);
    const carried = nd.add(
      u.slice(INNER).mul(here.sub(f.slice(WEST))),
      v.slice(INNER).mul(here.sub(f.slice(SOUTH))),
    );
    return here
      .sub(carried.mul(dt / h))
      .sub(push.mul(dt))
      .add(around(f).sub(here.mul(4)).mul(viscosity));
  }

  for (let step = 0; step < steps; step++) {
    const source = ddx(u)
      .add(ddy(v))
      .div(dt)
      .sub(ddx(u).pow(2))
      .sub(ddy(u).mul(2).mul(ddx(v)))
      .sub(ddy(v).pow(2));
    for (let turn = 0; turn < 10; turn++) {
      p.slice(INNER).assign(nd.sub(around(p), source.mul(h * h)).div(4));
      p.slice(':, -1').assign(p.slice(':, -2'));
      p.slice(':, 0').assign(p.slice(':, 1'));
      p.slice('0, :').assign(p.slice('1, :'));
      p.slice('-1, :').assign(0);
    }
    const [nextU, nextV] = [moved(u, ddx(p)), moved(v, ddy(p))];
    u.slice(INNER).assign(nextU);
    v.slice(INNER).assign(nextV);
    u.slice('-1, :').assign(1);
  }
  return u;
}

export function fractal(n, steps) {
  const c = nd
    .linspace(-2, 0.6, n)
    .add(nd.linspace(-1.2, 1.2, n).slice(':, None').mul({ re: 0, im: 1 }));
  const z = nd.zerosLike(c);
  const counts = nd.zeros([n, n], { dtype: 'int32' });
  for (let step = 0; step < steps; step++) {
    const inside = z.abs().lt(2);
    counts.assignAt([inside], step);
    z.assignAt([inside], z.pick(inside).pow(2).add(c.pick(inside)));
  }
  return counts.sum(0);
}

export function bodies(start, mass, steps) {
  const [place, speed] = [start.copy(), nd.zerosLike(start)];
  for (let step = 0; step < steps; step++) {
    const [x, y, z] = [place.slice(':, 0:1'), place.slice(':, 1:2'), place.slice(':, 2:3')];
    const [dx, dy, dz] = [x.T.sub(x), y.T.sub(y), z.T.sub(z)];
    const pull = dx.pow(2).add(dy.pow(2)).add(dz.pow(2)).add(0.01).pow(-1.5);
    speed.addInPlace(nd.hstack([dx, dy, dz].map((d) => d.mul(pull).matmul(mass))).mul(0.001));
    place.addInPlace(speed.mul(0.001));
  }
  return speed;
}

export function options(spot, strike, years) {
  function below(x) {
    const k = nd.div(1, nd.add(1, x.abs().mul(0.33267)));
    const tail = nd
      .mul(0.39894228, x.mul(-0.5).mul(x).exp())
      .mul(k)
      .mul(nd.add(0.4361836, k.mul(k.mul(0.937298).sub(0.1201676))));
    return nd.where(x.gt(0), nd.sub(1, tail), tail);
  }

  const [rate, volatility] = [0.02, 0.3];
  const spread = years.sqrt().mul(volatility);
  const d = nd.add(spot.div(strike).log(), years.mul(rate + volatility ** 2 / 2)).div(spread);
  return spot.mul(below(d)).sub(strike.mul(years.mul(-rate).exp()).mul(below(d.sub(spread))));
}
