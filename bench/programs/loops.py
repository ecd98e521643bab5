"""Algorithms written as loops over rows, columns and planes."""

import numpy as np


def smooth(image):
    rows, columns = image.shape
    across, down = image.copy(), np.zeros_like(image)
    for j in range(2, columns):
        across[:, j] = 0.3 * image[:, j] + 0.9 * across[:, j - 1] - 0.2 * across[:, j - 2]
    for i in range(2, rows):
        down[i, :] = 0.3 * across[i, :] + 0.9 * down[i - 1, :] - 0.2 * down[i - 2, :]
    return down


def lu(a):
    a = a.copy()
    for k in range(len(a)):
        a[k, k:] -= a[k, :k] @ a[:k, k:]
        a[k + 1 :, k] -= a[k + 1 :, :k] @ a[:k, k]
        a[k + 1 :, k] /= a[k, k]
    return a


def cholesky(a):
    a = np.tril(a)
    for i in range(len(a)):
        for j in range(i):
            a[i, j] = (a[i, j] - np.dot(a[i, :j], a[j, :j])) / a[j, j]
        a[i, i] = np.sqrt(a[i, i] - np.dot(a[i, :i], a[i, :i]))
    return a


def orthogonalise(a):
    a = a.copy()
    for k in range(a.shape[1]):
        a[:, k] /= np.sqrt(np.dot(a[:, k], a[:, k]))
        for j in range(k + 1, a.shape[1]):
            a[:, j] -= a[:, k] * np.dot(a[:, k], a[:, j])
    return a


def gram(a):
    n, depth = a.shape
    c = np.zeros((n, n))
    for i in range(n):
        for k in range(depth):
            c[i, : i + 1] += a[: i + 1, k] * a[i, k]
    return c


def sweeps(below, right):
    depth = right.shape[2]
    upper, x = np.zeros_like(right), np.zeros_like(right)
    for k in range(1, depth):
        pivot = 1 / (4 - below[:, :, k] * upper[:, :, k - 1])
        upper[:, :, k] = (below[:, :, k] + below[:, :, k - 1]) * pivot
        x[:, :, k] = (right[:, :, k] - below[:, :, k] * x[:, :, k - 1]) * pivot
    for k in range(depth - 2, -1, -1):
        x[:, :, k] -= upper[:, :, k] * x[:, :, k + 1]
    return x


def paths(lengths):
    d = lengths.astype(np.int32)
    for k in range(len(d)):
        d[:] = np.minimum(d, d[:, k, None] + d[k])
    return d
