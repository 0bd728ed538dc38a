"""Reads the zoom levels of a bigWig, and checks them against its records where writers are known to be wrong.

For example, pybigtools extends the record after a gap back over the gap. Its zoom levels then have flat summaries where
the file has no data, and means that are biased towards that record.
"""

import math
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from circspec.formats.signals.bigwig_file import RUN, BigWig
from circspec.formats.table import FILLED, Span

_SUMMARIES_TO_CHECK = 10_000
_BASES_TOLERANCE = 0.01


def runs_frame(runs: NDArray[Any]) -> pl.DataFrame:
    # Cast through text, a 32-bit 0.1 becomes 0.1 and not 0.10000000149.
    numbers = pl.col(pl.Float32).cast(pl.String).cast(pl.Float64)
    return pl.DataFrame(runs).with_columns(pl.when(numbers.is_finite() | (numbers == -math.inf)).then(numbers))


def read_spans(track: BigWig, spans: list[Span], means: bool) -> list[pl.DataFrame]:
    """Reads each span from the coarsest zoom level that it allows, or from its records. A record has no `low`."""
    levels = track.levels
    usable = not (means and any(min(levels, default=math.inf) <= span.grain < math.inf for span in spans))
    usable = usable or _has_true_means(track)
    frames = []
    for span in spans:
        level = max((level for level in levels if level <= span.grain), default=None)
        if level is None or not (usable or math.isinf(span.grain)):
            frames.append(runs_frame(track.records(span)))
            continue
        summaries, records = _summaries(track, span, level)
        bases = pl.col("bases")
        filled, mean = bases / (pl.col("end") - pl.col("start")), (pl.col("total") / bases).clip("low", "high")
        rows = runs_frame(summaries).select("start", "end", "low", "high", filled.alias(FILLED), value=mean)
        rows = pl.concat([rows, runs_frame(records)], how="diagonal").sort("start") if len(records) else rows
        frames.append(rows.with_columns(pl.col("start", "end").clip(span.start, span.end)))
    return frames


def _summaries(track: BigWig, span: Span, level: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Returns the summaries that can be trusted, and the records that replace the others."""
    found = track.summaries(span, level)
    if not len(found):
        return found, track.records(span)
    # One NaN or infinity among the records spoils their summary.
    doubtful = ~np.isfinite(found["total"])
    if math.isfinite(span.grain):
        doubtful |= (found["low"] == found["high"]) & (found["bases"] >= level)
    edges = np.flatnonzero(np.diff(doubtful, prepend=False, append=False))
    starts, ends = found["start"][edges[::2]].clip(span.start), found["end"][edges[1::2] - 1].clip(0, span.end)
    # Records past the last summary are looked for too, which costs little and guards against a truncated level.
    regions = [*zip(starts.tolist(), ends.tolist(), strict=True), (int(found["end"].max()), span.end)]
    records = [track.records(Span(span.name, start, end)) for start, end in regions if start < end]
    return found[~doubtful], np.concatenate([np.empty(0, RUN), *records])


def _has_true_means(track: BigWig) -> bool:
    """Whether coarse levels cover as many bases as the header says the records do. One alone may do so by chance."""
    lengths, declared, levels = track.lengths, track.bases_covered, track.levels
    coarse = [level for level in levels if level * _SUMMARIES_TO_CHECK >= sum(lengths.values())]
    for level in coarse[:2] or levels[-1:]:
        parts = [_summaries(track, Span(name, 0, length, level), level) for name, length in lengths.items()]
        bases = sum(
            summaries["bases"].sum() + (records["end"] - records["start"]).sum() for summaries, records in parts
        )
        if abs(bases - declared) > _BASES_TOLERANCE * declared:
            return False
    return True
