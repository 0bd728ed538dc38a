"""Sliding windows over bins, and the care that a short last bin needs."""

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, Ints
from circspec.common.records import replace
from circspec.data.ledger import FILE, SEQ, SERIES
from circspec.data.transforms.base import DataContext
from circspec.data.transforms.grid import BinGrid
from circspec.data.transforms.statistics import Op, reduced
from circspec.diagnostics import BadValueError, counted
from circspec.formats.table import LINE, WEIGHT
from circspec.spec.option_types import number_text

MAX_WINDOW_PARTS = 50_000_000
_SHORT = 0.25  # of a bin
_FEWEST_BINS = 6


class Windows:
    """A window around each bin. It is made of whole parts, which are bins or halves of bins."""

    def __init__(self, size: float, window: float, context: DataContext) -> None:
        bins = round(window / size)
        if bins < 1 or abs(bins * size - window) > 1e-9 * window:
            message = f"a window of {number_text(window)} is not a whole number of bins of {number_text(size)}"
            raise BadValueError(message, f"try 'window: {max(bins, 2) * size:.15g}'")
        self.size, self.parts_in_bin = size, 2 - bins % 2
        self.part, self.reach = size / self.parts_in_bin, (bins - 1) * self.parts_in_bin // 2
        seq, assembly = context.shown[SEQ].to_numpy(), context.assembly
        margin = np.where(assembly.circular[seq], np.inf, window / 2 + size)
        start = np.maximum(np.floor((context.shown["start"].to_numpy() - margin) / size) * size, assembly.starts[seq])
        end = np.minimum(np.ceil((context.shown["end"].to_numpy() + margin) / size) * size, assembly.ends[seq])
        # The rows beside a region that is shown count for the windows at its ends.
        self.context = replace(context, shown=context.shown.with_columns(start=start, end=end))

    def rows(
        self, parts: pl.DataFrame, grid: BinGrid, op: Op, cells: Ints, values: Floats, weights: Floats
    ) -> pl.DataFrame:
        """`parts` has a row for each cell of the `grid` of parts. The last three are what `reduced` takes."""
        offsets = np.arange(-self.reach, self.reach + self.parts_in_bin)
        if (total := len(cells) * len(offsets) // self.parts_in_bin) > MAX_WINDOW_PARTS:
            message = f"these windows need {total:,} sums, but the limit is {MAX_WINDOW_PARTS:,}"
            raise BadValueError(message, "use larger bins or a smaller 'window'")
        keys = [name for name in (SERIES, SEQ) if name in parts.columns]
        number = (pl.col("start") / self.part + 1e-9).floor().cast(pl.Int64)
        parts = parts.with_columns(_number=number, _bin=pl.struct(*keys, number // self.parts_in_bin).rle_id())
        numbers, bins = parts["_number"].to_numpy(), parts["_bin"].to_numpy().astype(np.int64)
        line = parts.select(pl.struct(keys).rle_id()).to_series().to_numpy()
        first, stop = np.searchsorted(line, line), np.searchsorted(line, line, "right")
        is_ring = grid.assembly.circular[parts[SEQ].to_numpy()]
        centres = np.flatnonzero(np.diff(bins, prepend=-1))
        low, count = first[centres], (stop - first)[centres]
        order = np.argsort(cells, kind="stable")
        bounds = np.searchsorted(cells[order], np.arange(len(numbers) + 1))
        targets, sources = [], []
        for nth, offset in enumerate(offsets.tolist()):
            moved = centres - low + offset - numbers[centres] % self.parts_in_bin
            is_inside = np.where(is_ring[centres], nth < count, (moved >= 0) & (moved < count))
            part = (low + moved % count)[is_inside]
            sizes = bounds[part + 1] - bounds[part]
            targets.append(np.repeat(bins[centres][is_inside], sizes))
            sources.append(order[np.repeat(bounds[part] - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())])
        source = np.concatenate(sources)
        value = reduced(op, np.concatenate(targets), values[source], weights[source], len(centres))
        carrier = pl.col(FILE, LINE).sort_by(WEIGHT).last()
        rest = pl.exclude("start", "end", "value", "_number", WEIGHT, FILE, LINE).first()
        found = parts.group_by("_bin", maintain_order=True).agg(
            rest, pl.min("start"), pl.max("end"), pl.sum(WEIGHT), carrier
        )
        return found.drop("_bin").with_columns(value=pl.Series(value, nan_to_null=True))


def without_short_peaks(rows: pl.DataFrame, size: float, context: DataContext) -> pl.DataFrame:
    """A mean over a sequence's last few bases is noisy. If it is above all others, it is taken over a whole bin."""
    length, value = (rows["end"] - rows["start"]).to_numpy(), rows["value"].to_numpy()
    is_short = length < _SHORT * size
    if not is_short.any() or np.isfinite(value[~is_short]).sum() < _FEWEST_BINS:
        return rows
    follows = np.append(False, (rows["start"].to_numpy()[1:] == rows["end"].to_numpy()[:-1]) & ~is_short[:-1])
    peaks = np.flatnonzero(is_short & follows & (value > np.nanmax(value[~is_short])) & np.isfinite(np.roll(value, 1)))
    if not len(peaks):
        return rows
    share = length[peaks] / size
    message = f"{counted(len(peaks), 'short last bin')} would be the highest, so the bin before is averaged in"
    context.ledger.log.note("short_bin", message, context.node.place, f"the first is on {rows['chrom'][int(peaks[0])]}")
    return rows.with_columns(
        rows["value"].clone().scatter(peaks, share * value[peaks] + (1 - share) * value[peaks - 1])
    )
