"""Smooths depths that have gaps. A gap counts by its length, at a cost that does not depend on that length."""

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, counting
from circspec.data.ledger import GAP, SEQ
from circspec.data.transforms.order import lines_of
from circspec.genome.assembly import Assembly

_PIECES = 32  # at each end of a gap, for the slope from its neighbours down to zero
_SAMPLES = 256  # in a window for a median, unless every base can be taken
_FEW_SAMPLES = 1_000_000


def smoothed_depths(rows: pl.DataFrame, before: int, after: int, op: str, assembly: Assembly) -> pl.DataFrame:
    """Gives each row the mean or the median of the bases from `before` ahead of its middle to `after` past it."""
    line = lines_of(rows)
    rows = _in_pieces(rows, max(before, after)).sort(*line, "start", maintain_order=True)
    seq, start, end = (rows[name].to_numpy() for name in (SEQ, "start", "end"))
    values = rows["value"].to_numpy()
    smooth = values.copy()
    sizes = rows.select(pl.struct(line).rle().struct.field("len")).to_series().to_numpy().astype(np.int64)
    for first, size in zip(np.cumsum(sizes) - sizes, sizes, strict=True):
        own = first + np.flatnonzero(np.isfinite(values[first : first + size]))
        if len(own) < 2:
            continue
        middles = np.floor((start[own] + end[own]) / 2)
        low, high = middles - before, middles + after + 1
        runs = start[own], end[own], values[own]
        if assembly.circular[seq[first]]:
            origin, last = assembly.starts[seq[first]], assembly.ends[seq[first]]
            if before + after >= last - origin:
                low, high = np.full(len(own), origin), np.full(len(own), last)
            else:
                runs = _wrapped(*runs, last - origin, origin - before, last + after)
        smooth[own] = (_means if op == "mean" else _medians)(*runs, low, high)
    return rows.with_columns(value=pl.Series(smooth, nan_to_null=True))


def _in_pieces(rows: pl.DataFrame, reach: int) -> pl.DataFrame:
    """Cuts each gap into short pieces within `reach` of its ends. Between those, all windows are alike."""
    gaps = rows.filter(GAP)
    start, end = gaps["start"].to_numpy(), gaps["end"].to_numpy()
    step = max(1, -(-reach // _PIECES))
    per_end = np.minimum(-(-reach // step), (end - start) // (2 * step)).astype(np.int64)
    counts = 2 * per_end + 1
    gap, piece = np.repeat(np.arange(gaps.height), counts), counting(counts)

    def edge(nth: np.ndarray) -> Floats:
        return np.where(nth <= per_end[gap], start[gap] + nth * step, end[gap] - (counts[gap] - nth) * step)

    pieces = gaps[gap].with_columns(start=edge(piece), end=edge(piece + 1)).filter(pl.col("start") < pl.col("end"))
    return pl.concat([pieces, rows.filter(~pl.col(GAP))])


def _wrapped(
    start: Floats, end: Floats, values: Floats, length: float, low: float, high: float
) -> tuple[Floats, Floats, Floats]:
    """On a circular sequence, the rows near each end are also seen from the other."""
    start, end = (np.concatenate([edge - length, edge, edge + length]) for edge in (start, end))
    near = (end > low) & (start < high)
    return start[near], end[near], np.tile(values, 3)[near]


def _means(start: Floats, end: Floats, values: Floats, low: Floats, high: Floats) -> Floats:
    edges = np.concatenate([start, end])
    order = np.argsort(edges, kind="stable")
    edges = edges[order]

    def within(heights: Floats) -> Floats:
        level = np.cumsum(np.concatenate([heights, -heights])[order])
        area = np.append(0, np.cumsum(level[:-1] * np.diff(edges)))
        return np.interp(high, edges, area) - np.interp(low, edges, area)

    # The rounding removes what a running sum keeps from earlier values.
    return np.clip(np.round(within(values) / within(np.ones(len(values))), 9), values.min(), values.max())


def _medians(start: Floats, end: Floats, values: Floats, low: Floats, high: Floats) -> Floats:
    """Takes a running median of bases at even steps, on an axis where no row is longer than two windows."""
    width = int(high[0] - low[0])
    # Rows alternate with the holes between them, which a filter may have made. Overlapping rows are cut short.
    edges = np.column_stack([start, np.minimum(end, np.append(start[1:], np.inf))]).ravel()
    heights = np.column_stack([values, np.full(len(values), np.nan)]).ravel()
    whole = bool((low == low[0]).all())
    short = np.append(0, np.cumsum(np.minimum(np.diff(edges), np.inf if whole else 2 * width)))
    step = 1 if short[-1] <= max(_FEW_SAMPLES, 2 * len(values)) else max(1, width // _SAMPLES)
    places = np.arange(0, short[-1], step) + step / 2
    samples = pl.Series(heights[np.searchsorted(short, places, "right") - 1], nan_to_null=True)
    if whole:
        return np.full(len(low), samples.median(), float)
    count = max(1, round(width / step))
    # A rolling window ends at its row, so the samples are padded for the windows that pass the last base.
    medians = samples.extend_constant(None, count).rolling_median(count, min_samples=1).to_numpy()
    middles = np.interp(np.floor((low + high - 1) / 2) + 0.5, edges, short)
    found = medians[np.minimum(middles // step + count // 2, len(medians) - 1).astype(np.int64)]
    # A row that is shorter than a step may be alone in its window, and missed.
    return np.where(np.isnan(found), values[np.searchsorted(start, (low + high - 1) / 2, "right") - 1], found)
