"""Merges marks that lie within half a px of each other. Marks of different styles never merge."""

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.data.ledger import COPIES, SERIES, RowCounts
from circspec.ir import Wedges
from circspec.lower.context import MIN_WIDTH, arc_px
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.style.properties import STYLE, varies

LARGE = 20_000  # rows; `auto` leaves a smaller layer exact
GRAIN = 0.5  # px
_SPOTS_PER_MARK = 8
_RARE = 0.002  # of a layer's marks
_MOST_RARE = 100  # marks


def is_simplified(layer: Layer) -> bool:
    rows = layer.data.rows
    is_large = rows.height > LARGE or COPIES in rows.columns
    return is_large if layer.options.simplify == "auto" else bool(layer.options.simplify)


def snapped(px: Floats) -> Ints:
    return np.floor(px / GRAIN).astype(np.int32)


class Merged(Struct, frozen=True):
    """Groups of marks that look the same on the page."""

    marks: Marks  # the last of each group, in drawing order
    values: pl.DataFrame  # a row for each group: the index of that mark as `last`, and the gathered columns


def merge(marks: Marks, keys: list[Ints], gather: dict[str, tuple[Floats, str]] | None = None) -> Merged:
    """Keeps one mark for each set of keys and style. `gather` has arrays, each with its aggregate, such as `min`."""
    gather = gather or {}
    style = _style_numbers(marks)
    columns = {f"key{at}": key for at, key in enumerate(keys)} | ({} if style is None else {"style": style})
    table = pl.DataFrame(columns | {name: values for name, (values, _) in gather.items()}, nan_to_null=True)
    combined = (getattr(pl.col(name), how)() for name, (_, how) in gather.items())
    count = pl.len() if marks.copies is None else pl.sum("len")
    table = table if marks.copies is None else table.with_columns(len=pl.Series(marks.copies))
    groups = table.with_row_index("last").group_by(list(columns)).agg(pl.max("last"), count, *combined).sort("last")
    groups = groups if style is None else _rare_on_top(groups, marks)
    kept = replace(marks.take(groups["last"].to_numpy()), copies=groups["len"].to_numpy())
    return Merged(kept, groups)


def merge_spots(marks: Marks, x: Floats, y: Floats) -> Merged:
    """Keeps one mark for each spot on the page and style."""
    column, row = (snapped(px).astype(np.int64) for px in (x, y))
    column, row = column - column.min(initial=0), row - row.min(initial=0)
    spot = column * (row.max(initial=0) + 1) + row
    if spot.max(initial=0) > _SPOTS_PER_MARK * len(marks) or _varying_styles(marks.rows):
        return merge(marks, [spot])
    # A table with a place for every spot is quicker than hashing.
    counts = np.bincount(spot, marks.copies).astype(np.int64, copy=False)
    last = np.zeros(len(counts), np.int64)
    np.maximum.at(last, spot, np.arange(len(marks)))
    last = np.sort(last[counts > 0])
    return Merged(replace(marks.take(last), copies=counts[spot[last]]), pl.DataFrame({"last": last}))


def _rare_on_top(groups: pl.DataFrame, marks: Marks) -> pl.DataFrame:
    """A rare style goes over the common ones of its z, so that one row in a million is not hidden."""
    z = pl.Series(np.broadcast_to(marks.style("z"), len(marks))[groups["last"].to_numpy()])
    groups = groups.with_columns(z=z, rare=pl.sum("len").over("style") <= max(_RARE * float(groups["len"].sum()), 1))
    return groups.sort("z", "rare", maintain_order=True) if 0 < groups["rare"].sum() < groups.height / 10 else groups


def has_rare_style(marks: Marks) -> Bools:
    """Returns which marks are the few that stand out by their style. If many do, none does."""
    if (style := _style_numbers(marks)) is None:
        return np.zeros(len(marks), bool)
    rare = np.bincount(style)[style] <= max(_RARE * len(marks), 1)
    return rare & (rare.sum() <= _MOST_RARE)


def _varying_styles(rows: pl.DataFrame) -> list[str]:
    return [name for name in rows.columns if (name.startswith(STYLE) or name == SERIES) and varies(rows[name])]


def _style_numbers(marks: Marks) -> Ints | None:
    """Returns a number for each mark's style, or None if all marks have the same style."""
    rows = marks.rows
    if not (names := _varying_styles(rows)):
        return None
    first_alike = rows.select(names).with_row_index().select(pl.first("index").over(names))
    return first_alike.to_series().to_numpy()[marks.row]


def column_keys(marks: Marks, radius: float) -> list[Ints]:
    """Returns keys that are equal for narrow marks in one half-px column, and for wider marks that coincide."""
    width = snapped(arc_px(np.abs(marks.at_end - marks.at_start), radius))
    return [marks.sector, snapped(arc_px(marks.middle, radius)), width]


def wedges(
    layer: Layer,
    marks: Marks,
    r0: Floats,
    r1: Floats,
    radius: Floats | float,
    least: Floats | float = MIN_WIDTH,
    bars: bool = False,
) -> tuple[Wedges, RowCounts]:
    """Makes wedges, at least `least` px wide at `radius`. `bars` in one column merge whatever their heights."""
    a0, a1 = marks.extent(radius, least)
    if is_simplified(layer):
        keys = column_keys(marks, float(r1.max()))
        lanes = [snapped(edge) * (keys[-1] > 0 if bars else 1) for edge in (r0, r1)]
        edges = {"a0": (a0, "min"), "a1": (a1, "max"), "r0": (r0, "min"), "r1": (r1, "max")}
        merged = merge(marks, keys + lanes, edges)
        marks, (a0, a1, r0, r1) = merged.marks, (merged.values[name].to_numpy() for name in edges)
    # A seal would show a bar of no height as a line.
    return Wedges(a0, a1, r0, r1, marks.filled(seal=bars and (r1 > r0))), marks.counts


def extremes(angle: Floats, r: Floats, offsets: Ints, radius: float) -> Ints:
    """Returns the points that keep the shape of lines: their ends, and the extremes of each half-px column."""
    opens = np.diff(snapped(arc_px(angle, radius)), prepend=np.iinfo(np.int32).min) != 0
    opens[offsets[:-1]] = True
    firsts, column = np.flatnonzero(opens), np.cumsum(opens) - 1
    kept = np.zeros(len(angle), bool)
    kept[offsets[:-1]] = kept[offsets[1:] - 1] = True
    # A line leaves a column from its last point, which matters where the next is far off.
    apart = np.flatnonzero(arc_px(np.abs(np.diff(angle)), radius) > GRAIN)
    kept[apart] = kept[apart + 1] = True
    for extreme in (np.minimum, np.maximum):
        at_extreme = np.flatnonzero(r == extreme.reduceat(r, firsts)[column])
        kept[at_extreme[np.diff(column[at_extreme], prepend=-1) > 0]] = True
    return np.flatnonzero(kept)
