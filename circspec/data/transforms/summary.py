"""The mean, sum, median, lowest or highest value in each bin, from a batch of rows at a time."""

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, Ints
from circspec.data.ledger import GAP
from circspec.data.transforms.base import DataContext
from circspec.data.transforms.grid import BinGrid, BinWeights, series_of
from circspec.data.transforms.statistics import Op, reduced, total, with_numbers
from circspec.data.transforms.tally import fractions
from circspec.formats.io.parts import WholeFileNeededError
from circspec.formats.table import FILLED


class Summary:
    """The values in each bin of each series. Those of earlier batches are reduced to one, except for a median."""

    def __init__(self, context: DataContext, size: float, op: Op) -> None:
        self.grid = BinGrid(context.assembly, context.shown, size, len(context.series))
        self.ledger, self.op = context.ledger, op
        self.account = BinWeights(0)
        self.batches: list[tuple[Ints, Floats, Floats]] = []  # cells, values and weights
        self.has_infinities = False

    def add(self, rows: pl.DataFrame) -> None:
        grid, ledger = self.grid, self.ledger
        rows = with_numbers(rows, f"'op: {self.op}'")
        if rows["value"].has_nulls():
            unseen = ~pl.int_range(pl.len()).is_in(pl.Series(grid.parts(rows).row).implode())
            missing = "it has no value", "to avoid this warning, use 'filter: not is_missing(value)'"
            rows = ledger.drop(rows, unseen, "hidden")
            rows = ledger.drop(rows, pl.col("value").is_null(), "missing_value", lambda _: missing)
        series = series_of(rows)
        self._make_room(int(series.max(initial=0)) + 1)
        overlaps = grid.overlaps(grid.parts(rows))
        cells = series[overlaps.row] * len(grid) + overlaps.bin
        ledger.count(self.account.add(rows, overlaps.row, cells), "hidden")
        if self.op == "sum":
            weights = fractions(rows, overlaps.row, overlaps.length)
            if GAP in rows.columns:  # its value is that of each of its bases
                weights = np.where(rows[GAP].to_numpy()[overlaps.row], overlaps.length, weights)
        else:
            weights = np.where(overlaps.length > 0, overlaps.length, min(1.0, grid.size))
        if FILLED in rows.columns:
            weights = weights * rows[FILLED].fill_null(1).to_numpy()[overlaps.row]
        values = rows["value"].to_numpy()[overlaps.row]
        self.has_infinities |= bool(np.isinf(values).any())
        if self.batches and self.op != "median":
            self.batches[-1] = self._condensed(*self.batches[-1])
        self.batches.append((cells, values, weights))

    def rows(self, series: tuple[str, ...]) -> pl.DataFrame:
        self._make_room(max(len(series), 1))
        return self.grid.rows(series, reduced(self.op, *self.values(), len(self.account.weight)), self.account)

    def values(self) -> tuple[Ints, Floats, Floats]:
        cells, values, weights = (np.concatenate(each) for each in zip(*self.batches, strict=True))
        return cells, values, weights

    def condensed(self) -> tuple[Ints, Floats, Floats]:
        """Returns as few values as give the same result for any set of cells."""
        return self.values() if self.op == "median" or self.has_infinities else self._condensed(*self.values())

    def _make_room(self, series: int) -> None:
        self.grid.check_series(series)
        self.account.grow(max(series * len(self.grid), len(self.account.weight)))

    def _condensed(self, cells: Ints, values: Floats, weights: Floats) -> tuple[Ints, Floats, Floats]:
        if self.has_infinities and self.op in ("sum", "mean"):
            raise WholeFileNeededError  # an infinity counts as the highest of all the values
        used, group = np.unique(cells, return_inverse=True)
        weight = total(group, weights, len(used)) if self.op == "mean" else np.ones(len(used))
        return used, reduced(self.op, group, values, weights, len(used)), weight
