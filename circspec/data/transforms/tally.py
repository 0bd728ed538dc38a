"""Counts and coverage in bins, added up a batch of rows at a time, so that a file need not fit in memory."""

from typing import Literal

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, Ints
from circspec.data.ledger import SEQ, SERIES
from circspec.data.transforms.base import DataContext
from circspec.data.transforms.grid import BinGrid, BinWeights, Parts, series_of
from circspec.data.transforms.statistics import total
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS

# count    each row adds 1, divided among its bins by overlap
# touches  each row adds 1 to every bin that it reaches
# bases    each row adds its overlap
# depth    bases, over the bin's length
# share    as depth, with overlapping rows counted once
Measure = Literal["count", "touches", "bases", "depth", "share"]

_ROW = "_row"
_DECIMALS = 9  # so that 0.1 + 0.2 + 0.7 of a row is one row


class Tally:
    """The running totals of one measure, for each bin of each series."""

    def __init__(self, context: DataContext, size: float, measure: Measure) -> None:
        self.grid = BinGrid(context.assembly, context.shown, size, len(context.series))
        self.ledger, self.measure = context.ledger, measure
        self.account = BinWeights(0)
        self.amount = np.zeros(0)
        # The change from each cell to the next in the number of intervals that span the whole cell.
        self.through = np.zeros(1, np.int64)
        self.covered: list[pl.DataFrame] = []

    def add(self, rows: pl.DataFrame, split: pl.Expr | None = None) -> None:
        """Rows for which `split` is true count by their blocks."""
        series = series_of(rows)
        self._make_room(int(series.max(initial=0)) + 1)
        parts = self.grid.parts(rows)
        hidden = self.account.add(rows, parts.row, series[parts.row] * len(self.grid) + parts.first)
        self.ledger.count(hidden, "hidden")
        if split is not None and BLOCK_STARTS in rows.columns:
            rows = _blocks(rows, split)
            series, parts = series_of(rows), self.grid.parts(rows)
        offset = series[parts.row] * len(self.grid)
        if self.measure == "count":
            self._count(rows, parts, series)
        elif self.measure == "touches":
            self._span(offset + parts.first, offset + parts.stop)
        elif self.measure == "share":
            self._remember(parts, offset)
        else:
            self._cover(parts, offset)

    def rows(self, series: tuple[str, ...]) -> pl.DataFrame:
        count = max(len(series), 1)
        self._make_room(count)
        if self.covered:
            union = _union(self.covered)
            start, end, first, stop, offset = (union[name].to_numpy() for name in _UNION_COLUMNS)
            self._cover(Parts(offset, start, end, first, stop), offset)
        length, through = np.tile(self.grid.end - self.grid.start, count), np.cumsum(self.through)[:-1]
        if self.measure in ("count", "touches"):
            value = np.round(self.amount, _DECIMALS) + through
        else:
            value = (self.amount + through * length) / (1 if self.measure == "bases" else length)
        return self.grid.rows(series, value, self.account)

    def _make_room(self, series: int) -> None:
        self.grid.check_series(series)
        if (more := series * len(self.grid) - len(self.amount)) > 0:
            self.amount, self.through = np.pad(self.amount, (0, more)), np.pad(self.through, (0, more))
            self.account.grow(len(self.amount))

    def _count(self, rows: pl.DataFrame, parts: Parts, series: Ints) -> None:
        overlaps = self.grid.overlaps(parts)
        self._gain(series[overlaps.row] * len(self.grid) + overlaps.bin, fractions(rows, overlaps.row, overlaps.length))

    def _cover(self, parts: Parts, offset: Ints) -> None:
        self._gain(offset + parts.first, self.grid.overlap(parts.first, parts.start, parts.end))
        long = np.flatnonzero(parts.stop - parts.first > 1)
        last = parts.stop[long] - 1
        self._gain(offset[long] + last, self.grid.overlap(last, parts.start[long], parts.end[long]))
        self._span(offset[long] + parts.first[long] + 1, offset[long] + last)

    def _gain(self, cells: Ints, amounts: Floats) -> None:
        if len(cells):
            low, high = int(cells.min()), int(cells.max()) + 1
            self.amount[low:high] += total(cells - low, amounts, high - low)

    def _span(self, first: Ints, stop: Ints) -> None:
        np.add.at(self.through, first, 1)
        np.add.at(self.through, stop, -1)

    def _remember(self, parts: Parts, offset: Ints) -> None:
        columns = parts.start, parts.end, parts.first, parts.stop, offset
        batch = pl.DataFrame(dict(zip(_UNION_COLUMNS, columns, strict=True)) | {SEQ: self.grid.seq[parts.first]})
        self.covered.append(_union([batch]))
        # Joined whenever they have doubled, which keeps an unsorted file's cost at n log n.
        if sum(each.height for each in self.covered) > 2 * self.covered[0].height:
            self.covered = [_union(self.covered)]


_UNION_COLUMNS = ("start", "end", "first", "stop", "offset")


def fractions(rows: pl.DataFrame, row: Ints, overlap: Floats) -> Floats:
    """Returns each overlap as a fraction of its row's length. A point lies entirely in its bin."""
    length = (rows["end"] - rows["start"]).to_numpy()[row]
    return np.divide(overlap, length, out=np.ones(len(row)), where=length > 0)


def opens_run(keys: list[str], gap: float = 0) -> pl.Expr:
    """Says whether each row starts over `gap` after all earlier rows end. Rows are sorted by `keys` and `start`."""
    return (pl.col("start") > pl.col("end").cum_max().shift().over(keys) + gap).fill_null(True)


def _union(batches: list[pl.DataFrame]) -> pl.DataFrame:
    keys = ["offset", SEQ]
    return (
        pl.concat(batches)
        .sort(*keys, "start")
        .group_by(opens_run(keys).cum_sum().alias(_ROW), maintain_order=True)
        .agg(pl.col("start", "first", *keys).min(), pl.col("end", "stop").max())
        .select(*_UNION_COLUMNS, SEQ)
    )


def _blocks(rows: pl.DataFrame, split: pl.Expr) -> pl.DataFrame:
    """Returns a row for each block, clipped to the ends of its row, which may have been trimmed."""
    kept = [name for name in (SEQ, SERIES) if name in rows.columns]
    has_blocks = (split & (pl.col(BLOCK_STARTS).list.len() > 0)).fill_null(False)
    blocks = (
        rows.filter(has_blocks)
        .select(*kept, "start", "end", BLOCK_STARTS, BLOCK_ENDS)
        .explode(BLOCK_STARTS, BLOCK_ENDS, empty_as_null=False)
        .select(
            *kept,
            start=pl.col(BLOCK_STARTS).cast(pl.Float64).clip("start", "end"),
            end=pl.col(BLOCK_ENDS).cast(pl.Float64).clip("start", "end"),
        )
    )
    return pl.concat([rows.filter(~has_blocks).select(*kept, "start", "end"), blocks])
