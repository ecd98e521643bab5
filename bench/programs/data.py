"""What pipelines do to points, tables and images."""

import numpy as np


def kmeans(points, count, steps):
    centres = points[:count].copy()
    for _ in range(steps):
        labels = ((points[:, None, :] - centres) ** 2).sum(axis=2).argmin(axis=1)
        for k in range(count):
            centres[k] = points[labels == k].mean(axis=0)
    return centres


def rings(values, radius, count):
    means = np.zeros(count)
    for k in range(count):
        means[k] = values[(radius >= k / count) & (radius < (k + 1) / count)].mean()
    return means


def images(pixels):
    mean = np.asarray([0.485, 0.456, 0.406], dtype=np.float32)
    spread = np.asarray([0.229, 0.224, 0.225], dtype=np.float32)
    batch = []
    for image in pixels.astype(np.uint8):
        x = image[8:-8, 8:-8].astype(np.float32) / 255
        x = (x[::2, ::2] + x[1::2, ::2] + x[::2, 1::2] + x[1::2, 1::2]) / 4
        x = np.clip(x * 1.2 - 0.1, 0, 1)
        batch.append(np.moveaxis((x - mean) / spread, 2, 0))
    return np.stack(batch)


def correlations(table):
    scaled = (table - table.mean(axis=0)) / np.sqrt(
        ((table - table.mean(axis=0)) ** 2).mean(axis=0)
    )
    width = table.shape[1]
    found = np.eye(width)
    for i in range(width - 1):
        found[i, i + 1 :] = found[i + 1 :, i] = scaled[:, i] @ scaled[:, i + 1 :] / len(table)
    return found
