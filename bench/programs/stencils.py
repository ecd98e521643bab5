"""Grids that step through time by assigning into slices."""

import numpy as np


def rod(u, steps):
    u, v = u.copy(), u.copy()
    for _ in range(steps):
        v[1:-1] = (u[:-2] + u[1:-1] + u[2:]) / 3
        u[1:-1] = (v[:-2] + v[1:-1] + v[2:]) / 3
    return u


def plate(u, steps):
    u, v = u.copy(), u.copy()
    for _ in range(steps):
        v[1:-1, 1:-1] = 0.2 * (
            u[1:-1, 1:-1] + u[1:-1, :-2] + u[1:-1, 2:] + u[:-2, 1:-1] + u[2:, 1:-1]
        )
        u, v = v, u
    return u


def cube(u, steps):
    u, v = u.copy(), u.copy()
    for _ in range(steps):
        middle = u[1:-1, 1:-1, 1:-1]
        v[1:-1, 1:-1, 1:-1] = (
            middle
            + 0.125 * (u[2:, 1:-1, 1:-1] - 2 * middle + u[:-2, 1:-1, 1:-1])
            + 0.125 * (u[1:-1, 2:, 1:-1] - 2 * middle + u[1:-1, :-2, 1:-1])
            + 0.125 * (u[1:-1, 1:-1, 2:] - 2 * middle + u[1:-1, 1:-1, :-2])
        )
        u, v = v, u
    return u


def waves(h, steps):
    h = h.copy()
    ex, ey = np.zeros_like(h), np.zeros_like(h)
    for step in range(steps):
        ey[0, :] = step / steps
        ey[1:, :] -= 0.5 * (h[1:, :] - h[:-1, :])
        ex[:, 1:] -= 0.5 * (h[:, 1:] - h[:, :-1])
        h[:-1, :-1] -= 0.7 * (ex[:-1, 1:] - ex[:-1, :-1] + ey[1:, :-1] - ey[:-1, :-1])
    return h


def life(seed, steps):
    cells = (seed > 0.4).astype(np.uint8)
    for _ in range(steps):
        rows = cells + np.roll(cells, 1, 0) + np.roll(cells, -1, 0)
        around = rows + np.roll(rows, 1, 1) + np.roll(rows, -1, 1) - cells
        cells = ((around == 3) | ((around == 2) & (cells == 1))).astype(np.uint8)
    return cells.sum(axis=0)
