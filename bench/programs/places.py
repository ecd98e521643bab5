"""The job of examples/nearest-airport."""

import numpy as np

# The fastest of the powers of two from 16 to 4096. The products of a chunk stay in the cache.
CHUNK_ROWS = 64


def unit_vectors(degrees):
    latitude, longitude = np.deg2rad(degrees).T
    radius = np.cos(latitude)
    return np.stack([radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)], 1)


def nearest(places, airports):
    places, airports = unit_vectors(places), unit_vectors(airports)
    columns = np.ascontiguousarray(airports.T)
    starts = range(0, len(places), CHUNK_ROWS)
    found = np.concatenate([(places[k : k + CHUNK_ROWS] @ columns).argmax(1) for k in starts])
    return 6371 * np.arccos(np.clip((places * airports[found]).sum(1), -1, 1))
