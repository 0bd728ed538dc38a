"""Steps that give one row for each bin: `bin`, `coverage` and `link_density`."""

from typing import Annotated, Literal, cast

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.data.ledger import FILE, SEQ, SEQ2, SERIES
from circspec.data.series import MAX_SERIES
from circspec.data.transforms.base import Bins, DataContext, Size, Transform, is_automatic
from circspec.data.transforms.grid import BinGrid
from circspec.data.transforms.statistics import Op, op_for, op_title
from circspec.data.transforms.summary import Summary
from circspec.data.transforms.tally import Measure, Tally
from circspec.data.transforms.windows import Windows, without_short_peaks
from circspec.diagnostics import BadValueError
from circspec.formats.table import LINE, WEIGHT
from circspec.spec.option_types import Distance, distance, doc

_SIZE = doc("The size of the bins, such as `1Mb`. `auto` or `true` chooses a size that suits the figure.")
_Window = Annotated[
    Distance | None,
    doc("The size of a sliding window around each bin, which gives its value. It is a multiple of the bin."),
]
_UNCOUNTED_READS = ("secondary", "qc_fail", "duplicate")
_NEEDED = ("start", "end", *_UNCOUNTED_READS)
_TARGET = "_target"


def holds_reads(rows: pl.DataFrame) -> bool:
    """Whether the rows are from SAM or BAM."""
    return all(rows.schema.get(flag) == pl.Boolean for flag in _UNCOUNTED_READS)


class Totals(Struct):
    """What a step has gathered for each bin, or for each part of its windows."""

    tally: Tally | Summary
    op: Op  # how the values of a window's parts are combined
    size: float
    windows: Windows | None
    context: DataContext

    @property
    def grid(self) -> BinGrid:
        return self.tally.grid

    def rows(self, series: tuple[str, ...]) -> pl.DataFrame:
        rows = self.tally.rows(series)
        if self.windows is None:
            return without_short_peaks(rows, self.size, self.context) if self.op == "mean" else rows
        if isinstance(self.tally, Summary):
            return self.windows.rows(rows, self.grid, self.op, *self.tally.condensed())
        weights = (rows["end"] - rows["start"]).to_numpy() if self.op == "mean" else np.ones(rows.height)
        return self.windows.rows(rows, self.grid, self.op, np.arange(rows.height), rows["value"].to_numpy(), weights)


class Tallied(Transform, frozen=True):
    """A step that can take its rows in batches."""

    reads = "intervals"

    def tally(self, context: DataContext, rows: pl.DataFrame) -> Totals:
        """Returns empty totals for rows with these columns."""
        raise NotImplementedError

    def add(self, totals: Totals, rows: pl.DataFrame) -> None:
        totals.tally.add(rows)

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        totals = self.tally(context, rows)
        self.add(totals, rows)
        return totals.rows(context.series)


def _totals(measure: Measure | Op, bins: Size, window: float | str | None, context: DataContext) -> Totals:
    size = context.size(bins)
    if window is not None and is_automatic(bins):
        size = distance(window) / max(round(distance(window) / size), 1)
    windows = None if window is None else Windows(size, distance(window), context)
    own, part = (windows.context, windows.part) if windows else (context, size)
    if measure in ("count", "depth", "share"):
        return Totals(Tally(own, part, measure), "sum" if measure == "count" else "mean", size, windows, context)
    return Totals(Summary(own, part, cast(Op, measure)), cast(Op, measure), size, windows, context)


class Bin(Tallied, frozen=True):
    """Counts the rows, or summarises their values, in bins of equal size."""

    bin: Annotated[Size, _SIZE]
    op: Annotated[
        Op | None, doc("How a bin's value is computed. The default is `mean`, or `count` if the rows have no values.")
    ] = None
    window: _Window = None

    @property
    def measures(self) -> bool:
        return self.op == "count"

    @property
    def makes_values(self) -> bool:
        return True

    def tally(self, context: DataContext, rows: pl.DataFrame) -> Totals:
        return _totals(op_for(self.op, rows), self.bin, self.window, context)

    def grid(self, context: DataContext) -> BinGrid:
        return BinGrid(context.assembly, context.shown, context.size(self.bin), len(context.series))

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        op = op_for(self.op, rows)
        size = context.size_text(self.window or self.bin)
        return op_title(op, name) + (f" per {size}" if op in ("count", "sum") else "")

    def bins(self, rows: pl.DataFrame, context: DataContext) -> Bins:
        form = "per {}" if op_for(self.op, rows) in ("count", "sum") else "{} windows" if self.window else "{} bins"
        return Bins(context.size_text(self.window or self.bin), form)


class Coverage(Tallied, frozen=True):
    """Measures how intervals or reads cover each bin: the mean depth, or the fraction that is covered."""

    coverage: Annotated[Size, _SIZE]
    op: Annotated[
        Literal["depth", "share"],
        doc("`depth` is the mean number of rows that cover a position. `share` is the covered fraction of the bin."),
    ] = "depth"
    blocks: Annotated[
        bool | None,
        doc("Whether only a row's blocks count, without introns and deletions. The default is true only for reads."),
    ] = None
    window: _Window = None

    @property
    def measures(self) -> bool:
        return True

    def tally(self, context: DataContext, rows: pl.DataFrame) -> Totals:
        return _totals(self.op, self.coverage, self.window, context)

    def add(self, totals: Totals, rows: pl.DataFrame) -> None:
        tally = totals.tally
        assert isinstance(tally, Tally)
        split = pl.lit(True) if self.blocks else None
        if holds_reads(rows):
            rows = rows.select(name for name in rows.columns if name in _NEEDED or name.startswith("_"))
            for flag in _UNCOUNTED_READS:
                rows = tally.ledger.drop(rows, pl.col(flag), flag)
            split = pl.col("duplicate").is_not_null() if self.blocks is None else split
        tally.add(rows, split)

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        return "Depth" if self.op == "depth" else "Fraction covered"

    def bins(self, rows: pl.DataFrame, context: DataContext) -> Bins:
        return Bins(context.size_text(self.window or self.coverage), "{} windows" if self.window else "{} bins")


class LinkDensity(Transform, frozen=True):
    """Counts the ends of links in bins, so that a track can draw them."""

    link_density: Annotated[Size, _SIZE]
    op: Annotated[
        Literal["count", "bases"],
        doc("`count` is the number of link ends that overlap the bin. `bases` is the total length of the overlaps."),
    ] = "count"
    ends: Annotated[Literal["both", "first", "second"], doc("Which ends of each link are counted.")] = "both"
    by: Annotated[Literal["target"] | None, doc("`target` makes a series for each sector that links lead to.")] = None

    reads = "links"
    gives = "intervals"

    @property
    def measures(self) -> bool:
        return True

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        size = context.size(self.link_density)
        ends = self._ends(rows, BinGrid(context.assembly, context.shown, size), context)
        if self.by:
            if context.series:
                raise BadValueError("the rows already have series", "remove 'by', or the layer's 'series'")
            targets = ends[_TARGET].unique().sort()
            if len(targets) > MAX_SERIES:
                message = f"these links lead to {len(targets):,} sectors, but the limit is {MAX_SERIES:,} series"
                raise BadValueError(message, "remove 'by', or filter the links")
            ends = ends.with_columns((pl.col(_TARGET).rank("dense") - 1).alias(SERIES))
            context = replace(context, series=tuple(map(context.assembly.names.qualified, targets)))
        tally = Tally(context, size, "touches" if self.op == "count" else "bases")
        tally.add(ends)
        return tally.rows(context.series)

    def _ends(self, rows: pl.DataFrame, grid: BinGrid, context: DataContext) -> pl.DataFrame:
        """Returns a row for each end that overlaps a bin. The first such end of a link carries its weight."""
        sides, placed = [], np.zeros(rows.height, bool)
        for own, other in {"both": (("", SEQ2), ("2", SEQ)), "first": (("", SEQ2),), "second": (("2", SEQ),)}[
            self.ends
        ]:
            side = rows.select(
                *(name for name in (FILE, LINE, SERIES) if name in rows.columns),
                pl.col(SEQ + own).alias(SEQ),
                pl.col(other).alias(_TARGET),
                pl.col(WEIGHT) * pl.Series(~placed),
                start=pl.min_horizontal(f"start{own}", f"end{own}"),
                end=pl.max_horizontal(f"start{own}", f"end{own}"),
            )
            reaching = np.unique(grid.parts(side).row)
            placed[reaching] = True
            sides.append(side[reaching])
        context.ledger.count(rows.filter(~placed), "hidden")
        return pl.concat(sides)

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        return f"{'Link ends' if self.op == 'count' else 'Linked bases'} per {context.size_text(self.link_density)}"

    def bins(self, rows: pl.DataFrame, context: DataContext) -> Bins:
        return Bins(context.size_text(self.link_density), "per {}")
