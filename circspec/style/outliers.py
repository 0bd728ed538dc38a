"""The extent of values without their outliers, which would leave all the others in one colour."""

import math

import numpy as np

from circspec.common.arrays import Bools, Floats
from circspec.common.ranges import Range

# The fewest values that a test needs, the fraction at each end that may be outliers, and how many times the spread of
# the rest they must lie beyond it. The first test finds a few stray values, and the second more that are far away.
_TESTS = ((20, 0.02, 1.5), (5, 0.1, 12.0))
_SAMPLE = 20_000
_FEWEST_IN_SIGNAL = 10


def usual_extent(values: Floats, span: Range) -> tuple[float, float]:
    """`values` are finite, and `span` is their whole range. Each end that is returned is one of the values."""
    sample = values if len(values) <= _SAMPLE else values[np.random.default_rng(0).integers(len(values), size=_SAMPLE)]
    ordered = np.sort(span.fraction(sample))
    common = ordered[len(ordered) // 2]
    # In sparse data most values are equal, and the others are the signal.
    is_sparse = 2 * np.count_nonzero(ordered == common) > len(ordered)
    ordered = ordered[ordered != common] if is_sparse else ordered
    low, high = 0.0, 1.0
    for fewest, tail, reach in _TESTS:
        if len(ordered) >= fewest:
            skipped = math.ceil(tail * (len(ordered) - 1))
            first, last = min(ordered[skipped], common), max(ordered[-1 - skipped], common)
            if first < last:
                low, high = max(low, first - reach * (last - first)), min(high, last + reach * (last - first))
    if (low, high) != (0, 1):
        fractions = span.fraction(values)
        is_usual = (fractions >= low) & (fractions <= high)
        values = values[is_usual | _has_other_sign(values, is_usual)]
    return float(values.min()), float(values.max())


def _has_other_sign(values: Floats, is_usual: Bools) -> Bools:
    """Marks the values on the other side of zero if they are the signal, as in the z-scores of sparse counts."""
    usual = values[is_usual]
    is_other = values > 0 if usual.max() < 0 else values < 0 if usual.min() > 0 else np.zeros_like(is_usual)
    others = values[is_other]
    # One negative value many times, such as -999, stands for missing ones.
    is_signal = len(others) >= _FEWEST_IN_SIGNAL and (others[0] > 0 or np.ptp(others) > 0)
    return is_other & is_signal
