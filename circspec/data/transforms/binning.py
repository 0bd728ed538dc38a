"""Steps that give a row for each bin: of values, of coverage, and of the ends of links."""

from typing import Annotated, Literal

import numpy as np
import polars as pl

from circspec.common.records import replace
from circspec.data.ledger import FILE, SEQ, SEQ2, SERIES
from circspec.data.series import MAX_SERIES
from circspec.data.transforms.base import DataContext, Size, Transform
from circspec.data.transforms.grid import Account, Grid, series_of
from circspec.data.transforms.statistics import Op, op_for, op_title, reduced, with_numbers
from circspec.data.transforms.tally import Tally, fractions
from circspec.diagnostics import BadValueError
from circspec.formats.table import FILLED, LINE, WEIGHT
from circspec.spec.option_types import doc

_SIZE = doc("The size of the bins, such as `1Mb`, or `auto` or `true` for one that suits the figure.")
_UNCOUNTED_READS = ("secondary", "qc_fail", "duplicate")
_NEEDED = ("start", "end", *_UNCOUNTED_READS)
_TARGET = "_target"


def holds_reads(rows: pl.DataFrame) -> bool:
    """Whether the rows are from SAM or BAM."""
    return all(rows.schema.get(flag) == pl.Boolean for flag in _UNCOUNTED_READS)


class Tallied(Transform, frozen=True):
    """A step that can take its rows in batches."""

    reads = "intervals"

    def tally(self, context: DataContext) -> Tally:
        raise NotImplementedError

    def add(self, tally: Tally, rows: pl.DataFrame) -> None:
        tally.add(rows)

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        tally = self.tally(context)
        self.add(tally, rows)
        return tally.rows(context.series)


class Bin(Tallied, frozen=True):
    """Counts rows, or sums up their values, in bins of one size."""

    bin: Annotated[Size, _SIZE]
    op: Annotated[Op | None, doc("What a bin's value is. Default: `mean` if the rows have values, else `count`.")] = (
        None
    )

    @property
    def measures(self) -> bool:
        return self.op == "count"

    @property
    def makes_values(self) -> bool:
        return True

    def tally(self, context: DataContext) -> Tally:
        return Tally(context, context.size(self.bin), "count")

    def grid(self, context: DataContext) -> Grid:
        return Grid(context.assembly, context.shown, context.size(self.bin), len(context.series))

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        op = op_for(self.op, rows)
        if op == "count":
            return super().apply(rows, context)
        grid, ledger = self.grid(context), context.ledger
        rows = with_numbers(rows, f"'op: {op}'")
        if rows["value"].has_nulls():
            unseen = ~pl.int_range(pl.len()).is_in(pl.Series(grid.parts(rows).row).implode())
            missing = "it has no value", "leave such rows out on purpose with 'filter: not is_missing(value)'"
            rows = ledger.drop(rows, unseen, "hidden")
            rows = ledger.drop(rows, pl.col("value").is_null(), "missing_value", lambda _: missing)
        pieces = grid.pieces(grid.parts(rows))
        cells = series_of(rows)[pieces.row] * len(grid) + pieces.bin
        count = len(grid) * max(len(context.series), 1)
        account = Account(count)
        ledger.count(account.add(rows, pieces.row, cells), "hidden")
        if op == "sum":
            weights = fractions(rows, pieces.row, pieces.overlap)
        else:
            weights = np.where(pieces.overlap > 0, pieces.overlap, min(1.0, grid.size))
        if FILLED in rows.columns:
            weights = weights * rows[FILLED].fill_null(1).to_numpy()[pieces.row]
        values = rows["value"].to_numpy()[pieces.row]
        return grid.rows(context.series, reduced(op, cells, values, weights, count), account)

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        op = op_for(self.op, rows)
        return op_title(op, name) + (f" per {context.size_text(self.bin)}" if op in ("count", "sum") else "")


class Coverage(Tallied, frozen=True):
    """How deeply, or how much of, each bin is covered by intervals or reads."""

    coverage: Annotated[Size, _SIZE]
    op: Annotated[
        Literal["depth", "share"],
        doc("`depth` is the mean number of rows over a position; `share` is how much of the bin has any, from 0 to 1."),
    ] = "depth"
    blocks: Annotated[
        bool | None, doc("Whether only a row's blocks cover, and not its introns and deletions. Default: for reads.")
    ] = None

    @property
    def measures(self) -> bool:
        return True

    def tally(self, context: DataContext) -> Tally:
        return Tally(context, context.size(self.coverage), self.op)

    def add(self, tally: Tally, rows: pl.DataFrame) -> None:
        split = pl.lit(True) if self.blocks else None
        if holds_reads(rows):
            rows = rows.select(name for name in rows.columns if name in _NEEDED or name.startswith("_"))
            for flag in _UNCOUNTED_READS:
                rows = tally.ledger.drop(rows, pl.col(flag), flag)
            split = pl.col("duplicate").is_not_null() if self.blocks is None else split
        tally.add(rows, split)

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        return "Depth" if self.op == "depth" else "Share covered"


class LinkDensity(Transform, frozen=True):
    """Turns links into bins for a track, by where their ends lie."""

    link_density: Annotated[Size, _SIZE]
    op: Annotated[
        Literal["count", "bases"],
        doc("`count` is how many ends reach the bin; `bases` adds up their overlaps with it."),
    ] = "count"
    ends: Annotated[Literal["both", "first", "second"], doc("Which ends of each link count.")] = "both"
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
                raise BadValueError("the rows are in series already", "remove 'by', or the layer's 'series'")
            targets = ends[_TARGET].unique().sort()
            if len(targets) > MAX_SERIES:
                message = f"these links lead to {len(targets):,} sectors, and the most series is {MAX_SERIES:,}"
                raise BadValueError(message, "remove 'by', or filter the links")
            ends = ends.with_columns((pl.col(_TARGET).rank("dense") - 1).alias(SERIES))
            context = replace(context, series=tuple(map(context.assembly.names.qualified, targets)))
        tally = Tally(context, size, "touches" if self.op == "count" else "bases")
        tally.add(ends)
        return tally.rows(context.series)

    def _ends(self, rows: pl.DataFrame, grid: Grid, context: DataContext) -> pl.DataFrame:
        """A row for each end that reaches a bin. The first such end of a link has its weight."""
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
