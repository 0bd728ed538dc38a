"""Array types, and index arithmetic that several passes need."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Sides = NDArray[np.int8]  # -1 below a range, 0 in it, and 1 above it
Bools = NDArray[np.bool_]


def counting(sizes: Ints) -> Ints:
    """Counts from 0 up to each size: [2, 3] gives 0 1 0 1 2."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def has_row(rows: Ints, count: int) -> Bools:
    """Says, for each of `count` rows, whether its index is in `rows`."""
    return np.bincount(rows, minlength=count) > 0


def within_finite(values: Floats) -> Floats:
    """Moves infinities to the lowest or highest finite value, if there is one, so that they do not swamp a mean."""
    if not np.isinf(values).any() or not len(finite := values[np.isfinite(values)]):
        return values
    return np.clip(values, finite.min(), finite.max())
