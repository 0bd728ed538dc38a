"""Counts how often links cross, with each crossing weighted by the product of the two links' weights."""

import numpy as np

from circspec.common.arrays import Floats


def weighted_crossings(first: Floats, second: Floats, weights: Floats) -> float:
    """`first` and `second` are the places of the ends around the circle. Links that share a place do not cross."""
    low, high = np.minimum(first, second), np.maximum(first, second)
    kept = low < high
    order = np.lexsort((-high[kept], low[kept]))
    low, high, weights = low[kept][order], high[kept][order], weights[kept][order]
    # A link crosses those that start before it and end before it, unless they have ended by the time that it starts.
    by_end = np.argsort(high, kind="stable")
    ended = np.append(0, np.cumsum(weights[by_end]))[np.searchsorted(high[by_end], low, "right")]
    return max(float(weights @ (_earlier_and_lower(high, weights) - ended)), 0.0)


def _earlier_and_lower(values: Floats, weights: Floats) -> Floats:
    """Returns, for each entry, the weight of the earlier ones that have a lower value. It works as a merge sort."""
    index, found = np.arange(len(values)), np.zeros(len(values))
    by_value = np.lexsort((-index, values))
    for bit in range(max(len(values) - 1, 0).bit_length()):
        order = by_value[np.argsort(by_value >> (bit + 1), kind="stable")]
        is_later = (order >> bit) & 1 == 1
        reached = np.cumsum(np.where(is_later, 0, weights[order]))
        before_block = np.append(0, reached)[(index >> (bit + 1)) << (bit + 1)]
        found[order] += np.where(is_later, reached - before_block, 0)
    return found
