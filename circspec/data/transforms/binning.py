"""Steps that give one row for each bin: `bin`, `coverage` and `link_density`."""

from typing import Annotated, Literal

import numpy as np
import polars as pl

from circspec.common.records import replace
from circspec.data.ledger import FILE, SEQ, SEQ2, SERIES
from circspec.data.series import MAX_SERIES
from circspec.data.transforms.base import Bins, DataContext, Size, Transform
from circspec.data.transforms.grid import Grid
from circspec.data.transforms.statistics import Op, op_for, op_title
from circspec.data.transforms.summary import Summary
from circspec.data.transforms.tally import Tally
from circspec.diagnostics import BadValueError
from circspec.formats.table import LINE, WEIGHT
from circspec.spec.option_types import doc

_SIZE = doc("The size of the bins, such as `1Mb`. `auto` or `true` chooses a size that suits the figure.")
_UNCOUNTED_READS = ("secondary", "qc_fail", "duplicate")
_NEEDED = ("start", "end", *_UNCOUNTED_READS)
_TARGET = "_target"


def holds_reads(rows: pl.DataFrame) -> bool:
    """Whether the rows are from SAM or BAM."""
    return all(rows.schema.get(flag) == pl.Boolean for flag in _UNCOUNTED_READS)


class Tallied(Transform, frozen=True):
    """A step that can take its rows in batches."""

    reads = "intervals"

    def tally(self, context: DataContext, rows: pl.DataFrame) -> Tally | Summary:
        """Returns empty totals for rows with these columns."""
        raise NotImplementedError

    def add(self, tally: Tally | Summary, rows: pl.DataFrame) -> None:
        tally.add(rows)

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        tally = self.tally(context, rows)
        self.add(tally, rows)
        return tally.rows(context.series)


class Bin(Tallied, frozen=True):
    """Counts the rows, or summarises their values, in bins of equal size."""

    bin: Annotated[Size, _SIZE]
    op: Annotated[
        Op | None, doc("How a bin's value is computed. The default is `mean`, or `count` if the rows have no values.")
    ] = None

    @property
    def measures(self) -> bool:
        return self.op == "count"

    @property
    def makes_values(self) -> bool:
        return True

    def tally(self, context: DataContext, rows: pl.DataFrame) -> Tally | Summary:
        op, size = op_for(self.op, rows), context.size(self.bin)
        return Tally(context, size, "count") if op == "count" else Summary(context, size, op)

    def grid(self, context: DataContext) -> Grid:
        return Grid(context.assembly, context.shown, context.size(self.bin), len(context.series))

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        op = op_for(self.op, rows)
        return op_title(op, name) + (f" per {context.size_text(self.bin)}" if op in ("count", "sum") else "")

    def bins(self, rows: pl.DataFrame, context: DataContext) -> Bins:
        return Bins(context.size_text(self.bin), "per {}" if op_for(self.op, rows) in ("count", "sum") else "{} bins")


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

    @property
    def measures(self) -> bool:
        return True

    def tally(self, context: DataContext, rows: pl.DataFrame) -> Tally:
        return Tally(context, context.size(self.coverage), self.op)

    def add(self, tally: Tally | Summary, rows: pl.DataFrame) -> None:
        assert isinstance(tally, Tally)
        split = pl.lit(True) if self.blocks else None
        if holds_reads(rows):
            rows = rows.select(name for name in rows.columns if name in _NEEDED or name.startswith("_"))
            for flag in _UNCOUNTED_READS:
                rows = tally.ledger.drop(rows, pl.col(flag), flag)
            split = pl.col("duplicate").is_not_null() if self.blocks is None else split
        tally.add(rows, split)

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        return "Depth" if self.op == "depth" else "Share covered"

    def bins(self, rows: pl.DataFrame, context: DataContext) -> Bins:
        return Bins(context.size_text(self.coverage), "{} bins")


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
        ends = self._ends(rows, Grid(context.assembly, context.shown, size), context)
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

    def _ends(self, rows: pl.DataFrame, grid: Grid, context: DataContext) -> pl.DataFrame:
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
