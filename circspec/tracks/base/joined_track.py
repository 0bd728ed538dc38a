"""The base of lines and areas, which join rows into unbroken runs of one style."""

from typing import Annotated

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import GAP, RowCounts
from circspec.data.query import RowNeeds
from circspec.data.value_column import values_as_numbers
from circspec.formats.table import WEIGHT
from circspec.ir import Glyphs, Style, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.lower.simplify import extremes, is_simplified
from circspec.spec.nodes import Node
from circspec.spec.option_types import Distance, doc, position
from circspec.style.properties import STYLE
from circspec.tracks.base.line_breaks import absent_between
from circspec.tracks.base.value_track import ValueTrack

_MOST_PROBES = 5000
_PROBE_SIZE = 6.0  # px


class Runs(Struct, frozen=True):
    """The points of unbroken lines, as in `Polylines`."""

    angle: Floats
    r: Floats
    offsets: Ints
    marks: Marks  # the first mark of each run
    probes: Glyphs
    counts: RowCounts


class JoinedTrack(ValueTrack, frozen=True):
    """A track that joins its rows in order of position."""

    max_gap: Annotated[
        Distance | None,
        doc(
            "The largest distance between two rows that are joined. By default, the line breaks at a wide gap only if "
            "the rows otherwise touch or are evenly spaced."
        ),
    ] = None

    def row_needs(self) -> RowNeeds:
        return replace(super().row_needs(), draws_density=True)

    def after_rules(self, data: Dataset, node: Node) -> Dataset:
        """Counts the rows that cannot be drawn as dropped, but keeps them with no value so that the line breaks."""
        data = values_as_numbers(data, node)
        drawable = super().after_rules(data, node)
        if drawable.rows.height == data.rows.height:
            return drawable
        value = pl.col("value")
        gaps = data.rows.filter(value.is_null() | ((value <= 0) & (self.scale == "log")))
        gaps = gaps.with_columns(pl.lit(0, pl.Int64).alias(WEIGHT), value=pl.lit(None, pl.Float64))
        return data.with_rows(pl.concat([drawable.rows, gaps]))

    def runs(self, layer: Layer, ring: Ring, context: DrawContext) -> Runs:
        marks = _in_order(layer, context)
        r = ring.radius(marks.column("value"), marks.sector)
        neighbours = (np.diff(marks.stretch) == 0) & (np.diff(marks.series) == 0)
        joined = neighbours & ~np.isnan(r[:-1] + r[1:])
        if self.max_gap is not None:
            joined &= marks.start[1:] - marks.end[:-1] <= position(self.max_gap)
        elif not context.theme.conventions.joins_across_gaps:
            joined &= ~absent_between(marks, neighbours, ring.r1)
        present = ~np.isnan(r)
        # From here on, `joined[i]` says that mark i is joined to the one before it.
        marks, r, joined = marks.take(present), r[present], np.append(False, joined)[: len(r)][present]
        restyled = joined & _style_changes(marks)
        alone = ~joined & ~np.append(joined[1:], False)[: len(r)]

        # A change of style gets a point that both runs share, and a row on its own is drawn from end to end.
        angle, changes = marks.middle, np.flatnonzero(restyled)
        fraction = _change_fraction(r[changes - 1], r[changes], ring.base_radius(marks.sector[changes]))
        counts = 1 + 2 * restyled + alone
        first = np.cumsum(counts) - counts
        all_angles, all_radii = np.repeat(angle, counts), np.repeat(r, counts)
        for values, points in ((angle, all_angles), (r, all_radii)):
            points[first[changes]] = points[first[changes] + 1] = values[changes - 1] + fraction * (
                values[changes] - values[changes - 1]
            )
        all_angles[first[alone]], all_angles[first[alone] + 1] = marks.take(alone).extent(r[alone], 1.5)
        opens = ~joined | restyled
        offsets = np.append((first + restyled)[opens], len(all_angles))
        total = len(all_angles)
        if is_simplified(layer) and len(all_angles):
            kept = extremes(all_angles, all_radii, offsets, ring.r1)
            all_angles, all_radii, offsets = all_angles[kept], all_radii[kept], np.searchsorted(kept, offsets)
        sample = np.arange(0, len(marks), len(marks) // _MOST_PROBES + 1)
        probes = Glyphs(
            *to_xy(angle[sample], r[sample]), _PROBE_SIZE, 0, 0.0, Style(details=marks.take(sample).details)
        )
        return Runs(
            all_angles, all_radii, offsets, marks.take(opens), probes, RowCounts(merged=total - len(all_angles))
        )


def _in_order(layer: Layer, context: DrawContext) -> Marks:
    marks = layer.spans(context.axis)
    middle, series = marks.start + marks.end, marks.series
    rising = (np.diff(marks.stretch) > 0) | ((np.diff(marks.stretch) == 0) & (np.diff(middle) > 0))
    if series.any() or not rising.all():
        marks = marks.take(np.lexsort((marks.column("value"), middle, marks.stretch, series)))
    if GAP in marks.rows.columns:
        marks = _with_both_ends_of_gaps(marks)
    return _closed_around(marks) if context.axis.closed and len(marks) > 2 else marks


def _with_both_ends_of_gaps(marks: Marks) -> Marks:
    """Gives a run of zero depth a point at its first base and one at its last, as if each base had a row."""
    is_long = marks.column(GAP) & (marks.end - marks.start > 1)
    firsts = np.flatnonzero(is_long) + np.arange(is_long.sum())
    marks = marks.take(np.repeat(np.arange(len(marks)), 1 + is_long))
    start, end, at_start, at_end = (each.copy() for each in (marks.start, marks.end, marks.at_start, marks.at_end))
    inner = start[firsts] + 1, end[firsts] - 1
    # The two halves still touch, so that `max_gap` does not part them. Only their angles are those of one base.
    end[firsts] = start[firsts + 1] = (start[firsts] + end[firsts]) / 2
    at_end[firsts], at_start[firsts + 1] = (marks.axis.angle(marks.stretch[firsts], edge) for edge in inner)
    return replace(marks, start=start, end=end, at_start=at_start, at_end=at_end)


def _closed_around(marks: Marks) -> Marks:
    """On a closed ring, repeats the first point at the end of each series that goes all the way around."""
    firsts = np.flatnonzero(np.diff(marks.series, prepend=-1))
    stops = np.append(firsts[1:], len(marks))
    angle = marks.middle
    left_over = 360 - np.abs(angle[stops - 1] - angle[firsts])
    goes_around = left_over <= 2.01 * (360 - left_over) / np.maximum(stops - firsts - 1, 1)
    firsts, stops = firsts[goes_around], stops[goes_around]
    closed = marks.take(np.insert(np.arange(len(marks)), stops, firsts))
    repeats = stops + np.arange(len(stops))
    selection, axis = marks.axis.selection, marks.axis
    for angles in (closed.at_start, closed.at_end):
        angles[repeats] += axis.at_end[0] - axis.at_start[0]
    for positions in (closed.start, closed.end):
        positions[repeats] += selection.end[0] - selection.start[0]
    return closed


def _style_changes(marks: Marks) -> Bools:
    changed = np.zeros(len(marks), bool)
    for name in (column.removeprefix(STYLE) for column in marks.rows.columns if column.startswith(STYLE)):
        if isinstance(values := marks.style(name), np.ndarray):
            changed[1:] |= values[1:] != values[:-1]
    return changed


def _change_fraction(before: Floats, after: Floats, base: Floats) -> Floats:
    """Returns how far between two points the style changes: where the line crosses the baseline, or else halfway."""
    crosses = (before - base) * (after - base) < 0
    return np.where(crosses, (base - before) / np.where(crosses, after - before, 1), 0.5)
