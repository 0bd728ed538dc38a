"""Distances between the rows of a matrix that may have missing values, as R's `dist` and `cor` treat those."""

import numpy as np
import polars as pl

from circspec.common.arrays import Floats
from circspec.spec.ideograms import Metric

_SCIPY_NAMES = {"manhattan": "cityblock", "maximum": "chebyshev", "binary": "jaccard", "spearman": "correlation"}


def standardised(matrix: Floats) -> Floats:
    counts = np.maximum(np.isfinite(matrix).sum(axis=1, keepdims=True), 1)
    centred = matrix - np.nansum(matrix, axis=1, keepdims=True) / counts
    spread = np.sqrt(np.nansum(centred**2, axis=1, keepdims=True) / np.maximum(counts - 1, 1))
    return centred / np.where(spread > 0, spread, 1)


def distances(matrix: Floats, metric: Metric) -> Floats:
    """Returns the distance of each pair, in SciPy's order. It is NaN for a pair that cannot be compared."""
    from scipy.spatial.distance import pdist

    if metric == "spearman":
        matrix = _ranked(matrix)
    with np.errstate(all="ignore"):
        if not np.isnan(matrix).any():
            return np.maximum(pdist(matrix != 0 if metric == "binary" else matrix, _SCIPY_NAMES.get(metric, metric)), 0)
        values, present = np.nan_to_num(matrix), (~np.isnan(matrix)).astype(float)
        return np.concatenate([_to_later_rows(values, present, row, metric) for row in range(len(matrix))])


def _ranked(matrix: Floats) -> Floats:
    ranks = pl.Series(matrix).arr.to_list().list.eval(pl.element().fill_nan(None).rank())
    return ranks.list.to_array(matrix.shape[1]).to_numpy().astype(float)


def _to_later_rows(values: Floats, present: Floats, row: int, metric: Metric) -> Floats:
    """Each pair uses the columns that both have. A sum is scaled up to the number of all columns."""
    own, has_own, others, has_other = values[row], present[row], values[row + 1 :], present[row + 1 :]
    shared = has_other @ has_own
    shared[shared == 0] = np.nan
    if metric in ("manhattan", "maximum"):
        differences = np.abs(others - own) * has_other * has_own
        return (
            differences.sum(axis=1) * len(own) / shared
            if metric == "manhattan"
            else differences.max(axis=1) + 0 * shared
        )
    if metric == "binary":
        both, either = (others != 0) @ (own != 0).astype(float), (((others != 0) | (own != 0)) * has_other) @ has_own
        return 1 - np.where(either > 0, both / either, 1) + 0 * shared
    product, own_squares, other_squares = others @ own, has_other @ own**2, others**2 @ has_own
    if metric == "euclidean":
        return np.sqrt(np.maximum(own_squares + other_squares - 2 * product, 0) * len(own) / shared)
    if metric != "cosine":
        own_sum, other_sum = has_other @ own, others @ has_own
        product = product - own_sum * other_sum / shared
        own_squares, other_squares = own_squares - own_sum**2 / shared, other_squares - other_sum**2 / shared
    found = 1 - product / np.sqrt(own_squares * other_squares)
    return np.where(np.isfinite(found), np.clip(found, 0, 2), np.nan)
