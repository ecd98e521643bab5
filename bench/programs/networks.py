"""Neural networks, written out by hand."""

import numpy as np


def softmax(x):
    e = np.exp(x - np.amax(x, axis=-1, keepdims=True))
    return e / e.sum(axis=-1, keepdims=True)


def train(x, wanted, first, second, steps):
    first, second, targets = first.copy(), second.copy(), softmax(8 * wanted)
    bias = np.zeros_like(first[0])
    for _ in range(steps):
        hidden = np.maximum(x @ first + bias, 0)
        error = (softmax(hidden @ second) - targets) / len(x)
        back = (error @ second.T) * (hidden > 0)
        second -= 0.1 * (hidden.T @ error)
        first -= 0.1 * (x.T @ back)
        bias -= 0.1 * back.sum(axis=0)
    return second


def decode(words, attend, expand, steps):
    def norm(x):
        return x / np.sqrt((x * x).mean() + 1e-5)

    layers, width, heads = len(attend), words.shape[1], 4
    keys = np.zeros((layers, heads, steps, width // heads), dtype=np.float32)
    values = np.zeros_like(keys)
    token = 0
    for t in range(steps):
        x = words[token]
        for k in range(layers):
            query, key, value = (norm(x) @ attend[k, :3]).reshape(3, heads, -1)
            keys[k, :, t], values[k, :, t] = key, value
            scores = (keys[k, :, : t + 1] @ query[:, :, None])[:, :, 0] / (width / heads) ** 0.5
            x = x + (softmax(scores)[:, None] @ values[k, :, : t + 1]).reshape(-1) @ attend[k, 3]
            hidden = norm(x) @ expand[k, 0]
            x = x + expand[k, 1] @ (hidden / (1 + np.exp(-hidden)))
        token = int((words @ norm(x)).argmax())
    return x


def convolve(images, weights):
    count, height, width, _ = images.shape
    side, channels = weights.shape[0], weights.shape[3]
    found = np.zeros((count, height - side + 1, width - side + 1, channels), dtype=np.float32)
    for i in range(height - side + 1):
        for j in range(width - side + 1):
            window = images[:, i : i + side, j : j + side, :, None]
            found[:, i, j, :] = np.sum(window * weights, axis=(1, 2, 3))
    return found
