"""Joins links that run side by side."""

from collections import defaultdict
from typing import Annotated

import numpy as np
import polars as pl

from circspec.common.arrays import Ints
from circspec.data.ledger import SEQ2
from circspec.data.scope import inverted, runs_opposite
from circspec.data.transforms.base import DataContext, Size, Transform
from circspec.data.transforms.merge import GROUP, GroupBy, GroupOp, combined, group_title, with_keys
from circspec.data.transforms.order import group_span, lines_of
from circspec.formats.table import FLIPPED
from circspec.spec.option_types import Count, doc

_ENDS = ("", "2")
_SLOTS = 512  # the most buckets that second ends are indexed in, which limits the cost of a long end
_INVERTED = "_inverted"


class Bundle(Transform, frozen=True):
    """Joins links that have the same orientation and are close at both ends. Each new link has a `count`."""

    bundle: Annotated[
        Size,
        doc("The largest gap between joined links at each end, such as `1Mb`. `auto` or `true` is one automatic bin."),
    ]
    min_count: Annotated[Count, doc("Bundles with fewer links than this are dropped.")] = 1
    op: GroupOp = None
    by: GroupBy = None

    reads = "links"

    @property
    def measures(self) -> bool:
        return self.op == "count"

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        rows, shared = with_keys(rows, self.by, context)
        keys = [*lines_of(rows), SEQ2, _INVERTED, *shared]
        rows = rows.with_columns(inverted(rows).alias(_INVERTED), *_extents()).sort(*keys, *_EXTENTS)
        pair = rows.select(pl.struct(keys).rle_id()).to_series()
        rows = rows.with_columns(pl.Series(GROUP, _bundles(pair, rows.select(_EXTENTS), context.size(self.bundle))))
        bundles = combined(rows, self.op, *group_span(""), *group_span("2"), *_strands(rows), pl.first(_INVERTED))
        bundles = bundles.with_columns((runs_opposite(bundles) ^ pl.col(_INVERTED)).alias(FLIPPED)).drop(_INVERTED)
        return context.ledger.drop(bundles, pl.col("count") < self.min_count, "small_bundle")

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str | None:
        return group_title(self.op, name, rows)


_EXTENTS = ("_low", "_low2", "_high", "_high2")


def _extents() -> list[pl.Expr]:
    ways = (("_low", pl.min_horizontal), ("_high", pl.max_horizontal))
    return [pick(f"start{end}", f"end{end}").alias(name + end) for name, pick in ways for end in _ENDS]


def _strands(rows: pl.DataFrame) -> list[pl.Expr]:
    """Returns strands that give a bundle the orientation of its links, however each link specifies it."""
    minus = pl.col("strand").cast(pl.String).eq_missing("-") if "strand" in rows.columns else False
    if "strand2" not in rows.columns:
        # With a single strand, a backwards second end already shows the inversion.
        minus = minus & (pl.col("start2") <= pl.col("end2"))
    first = ((pl.col("start") > pl.col("end")) | minus).all()
    facing = pl.first(FLIPPED).fill_null(False) if FLIPPED in rows.columns else False
    signs = {"strand": first, "strand2": first ^ pl.first(_INVERTED) ^ facing}
    return [pl.when(is_minus).then(pl.lit("-")).otherwise(pl.lit("+")).alias(name) for name, is_minus in signs.items()]


def _bundles(pair: pl.Series, extents: pl.DataFrame, gap: float) -> Ints:
    """In order of their first ends, each link joins the oldest bundle that it is near at both ends, or starts one.

    Each link changes the bundle that the next is measured against, so this cannot be done a column at a time.
    """
    low2, high2 = pl.col("_low2"), pl.col("_high2")
    width = pl.max_horizontal((high2.max() - low2.min()) / _SLOTS, gap)
    slots = extents.select(first=(low2 - low2.min()) // width, last=(high2 - low2.min()) // width).cast(pl.Int64)
    found: list[int] = []
    reach: list[float] = []  # for each bundle: how far its first end goes, and its second end's extent and slots
    spans: list[tuple[float, float, int, int]] = []
    filed: defaultdict[int, list[int]] = defaultdict(list)
    current = None
    for own, low, start, high, end, first, last in pair.to_frame().hstack(extents).hstack(slots).iter_rows():
        if own != current:
            current = own
            filed.clear()
        best = len(reach)
        for slot in range(first - 1, last + 2):
            if near := filed.get(slot):
                near[:] = [each for each in near if reach[each] + gap >= low]
                for each in near:
                    if each < best and spans[each][0] - gap <= end and start <= spans[each][1] + gap:
                        best = each
        if best == len(reach):
            reach.append(high)
            spans.append((start, end, first, first - 1))
        least, most, old_first, old_last = spans[best]
        for slot in (*range(first, old_first), *range(old_last + 1, last + 1)):
            filed[slot].append(best)
        reach[best] = max(reach[best], high)
        spans[best] = min(least, start), max(most, end), min(old_first, first), max(old_last, last)
        found.append(best)
    return np.array(found, np.int64)
