"""A flow in a box, a fractal, gravity and option prices."""

import numpy as np


def flow(n, steps):
    u, v, p = np.zeros((n, n)), np.zeros((n, n)), np.zeros((n, n))
    h = 2 / (n - 1)
    dt, viscosity = h * h, 0.1

    def ddx(f):
        return (f[1:-1, 2:] - f[1:-1, :-2]) / (2 * h)

    def ddy(f):
        return (f[2:, 1:-1] - f[:-2, 1:-1]) / (2 * h)

    def around(f):
        return f[1:-1, 2:] + f[1:-1, :-2] + f[2:, 1:-1] + f[:-2, 1:-1]

    def moved(f, push):
        here = f[1:-1, 1:-1]
        carried = u[1:-1, 1:-1] * (here - f[1:-1, :-2]) + v[1:-1, 1:-1] * (here - f[:-2, 1:-1])
        return here - dt / h * carried - dt * push + viscosity * (around(f) - 4 * here)

    for _ in range(steps):
        source = (ddx(u) + ddy(v)) / dt - ddx(u) ** 2 - 2 * ddy(u) * ddx(v) - ddy(v) ** 2
        for _ in range(10):
            p[1:-1, 1:-1] = (around(p) - h * h * source) / 4
            p[:, -1] = p[:, -2]
            p[:, 0] = p[:, 1]
            p[0, :] = p[1, :]
            p[-1, :] = 0
        u[1:-1, 1:-1], v[1:-1, 1:-1] = moved(u, ddx(p)), moved(v, ddy(p))
        u[-1, :] = 1
    return u


def fractal(n, steps):
    c = np.linspace(-2, 0.6, n) + np.linspace(-1.2, 1.2, n)[:, None] * 1j
    z = np.zeros_like(c)
    counts = np.zeros((n, n), dtype=np.int32)
    for step in range(steps):
        inside = np.abs(z) < 2
        counts[inside] = step
        z[inside] = z[inside] ** 2 + c[inside]
    return counts.sum(axis=0)


def bodies(place, mass, steps):
    place, speed = place.copy(), np.zeros_like(place)
    for _ in range(steps):
        x, y, z = place[:, 0:1], place[:, 1:2], place[:, 2:3]
        dx, dy, dz = x.T - x, y.T - y, z.T - z
        pull = (dx**2 + dy**2 + dz**2 + 0.01) ** -1.5
        speed += 0.001 * np.hstack([(dx * pull) @ mass, (dy * pull) @ mass, (dz * pull) @ mass])
        place += 0.001 * speed
    return speed


def options(spot, strike, years):
    def below(x):
        k = 1 / (1 + 0.33267 * np.abs(x))
        tail = 0.39894228 * np.exp(-0.5 * x * x) * k * (0.4361836 + k * (0.937298 * k - 0.1201676))
        return np.where(x > 0, 1 - tail, tail)

    rate, volatility = 0.02, 0.3
    spread = volatility * np.sqrt(years)
    d = (np.log(spot / strike) + (rate + volatility**2 / 2) * years) / spread
    return spot * below(d) - strike * np.exp(-rate * years) * below(d - spread)
