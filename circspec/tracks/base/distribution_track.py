"""The base of the tracks that show the distribution of values in each sector or window."""

from typing import Annotated, Any

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.common.columns import evaluate
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import RowCounts
from circspec.data.query import RowNeeds, names_in
from circspec.diagnostics import Diagnostic
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext, degrees
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.spec.nodes import Node
from circspec.spec.option_types import Distance, Fraction, doc, position
from circspec.spec.style import ColorScale, StrokeProperty, StrokeWidthProperty
from circspec.style.rules import source_of
from circspec.style.theme import Theme
from circspec.tracks.base.value_track import ValueTrack

_WIDEST = 26.0  # px, unless a width is specified
_KIND = "_kind"  # the rank of the row's category in the field that colours it
_MOST_KINDS = 26


class Distributions(Struct, frozen=True):
    """The values of each sector or window, as fractions of the ring's height."""

    marks: Marks  # the median row of each group, at the group's own angles
    fractions: Floats  # sorted within each group
    group: Ints  # the group of each fraction
    first: Ints
    count: Ints
    members: Marks  # the row of each fraction
    counts: RowCounts

    def quantile(self, q: float) -> Floats:
        return np.interp(self.first + q * (self.count - 1), np.arange(len(self.fractions)), self.fractions)

    def across(self, fraction: Floats | float) -> Floats:
        """Returns the angle at a fraction of the way from each group's middle to its clockwise side."""
        return self.marks.middle + fraction * np.abs(self.marks.at_end - self.marks.at_start) / 2


class DistributionTrack(ValueTrack, frozen=True):
    """A track that shows how the values in each sector or window are distributed."""

    window: Annotated[
        Distance | None, doc("The size of the windows in which rows are grouped. Default: one window for each sector.")
    ] = None
    width: Annotated[Fraction | None, doc("The fraction of the sector or window that the marks fill.")] = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None

    def row_needs(self) -> RowNeeds:
        return replace(super().row_needs(), spreads=False, whole_sectors=True)

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        data, color = super().before_rules(data, node), self.color
        if not isinstance(color, ColorScale) or "value" in names_in(source := source_of(color)):
            return data
        term = data.column(source, node / "color" / ("expr" if color.expr else "field"))
        if term.kind == "number" and color.scale != "category" and not isinstance(color.range, dict):
            return data
        kinds = evaluate(data.rows, term.expr.rank("dense").fill_null(0).cast(pl.Int64)).alias(_KIND)
        return data.with_rows(data.rows.with_columns(kinds)) if kinds.n_unique() <= _MOST_KINDS else data

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        own = {"stroke": theme.palette.ink, "stroke_width": 0.6 * theme.unit}
        return super().style_defaults(data, theme, color) | own

    def ring_traits(self) -> RingTraits:
        return replace(super().ring_traits(), height=0.2)

    def value_places(self, layer: Layer, ring: Ring, context: DrawContext) -> Marks:
        groups = self.distributions(layer, ring, context)
        middle = groups.marks.middle[groups.group]
        return replace(groups.members, at_start=middle, at_end=middle)

    def distributions(self, layer: Layer, ring: Ring, context: DrawContext) -> Distributions:
        marks, selection = layer.anchors(context.axis), context.axis.selection
        start, end = selection.start[marks.stretch], selection.end[marks.stretch]
        if self.window is not None:
            size = position(self.window)
            window = np.floor(np.minimum((marks.start + marks.end) / 2, np.nextafter(end, -np.inf)) / size) * size
            start, end = np.maximum(start, window), np.minimum(end, window + size)
        fractions = ring.scale.fractions(marks.column("value"), marks.sector)
        slot, series = _slots(layer, marks, start)
        order = np.lexsort((fractions, slot, start, marks.stretch))
        keys = np.array([marks.stretch, start, slot])[:, order]
        opens = np.append(True, (np.diff(keys) != 0).any(axis=0))
        first = np.flatnonzero(opens)
        count = np.diff(first, append=len(order))
        medians = order[first + (count - 1) // 2]
        own = marks.take(medians)
        whole = replace(
            own,
            at_start=context.axis.angle(own.stretch, start[medians]),
            at_end=context.axis.angle(own.stretch, end[medians]),
        )
        widest = degrees(_WIDEST * series, ring.middle) / np.maximum(np.abs(whole.at_end - whole.at_start), 1e-12)
        slots = whole.slots(np.minimum(0.75, widest) if self.width is None else self.width, series, slot[medians])
        slots = slots.slots(0.86 if series > 1 else 1, 1)
        group, members = np.cumsum(opens) - 1, marks.take(order)
        is_mixed = layer.style.value_colors is None and np.any(members.style("color") != own.take(group).style("color"))
        counts = RowCounts(diagnostics=(_mixed_colors(layer),) if is_mixed else ())
        return Distributions(slots, fractions[order], group, first, count, members, counts)


def _slots(layer: Layer, marks: Marks, window: Floats) -> tuple[Ints, int]:
    """Returns each mark's place in its window, and the number of places.

    Each series has one. So has each category of the layer's colour, if any would otherwise be pooled.
    """
    if _KIND in marks.rows.columns:
        groups = pl.DataFrame({"stretch": marks.stretch, "window": window, "series": marks.series})
        kinds = marks.column(_KIND)
        if groups.n_unique() < groups.with_columns(kind=pl.Series(kinds)).n_unique():
            pairs, slot = np.unique(marks.series * (_MOST_KINDS + 1) + kinds, return_inverse=True)
            return slot, len(pairs)
    return marks.series, max(len(layer.data.series), 1)


def _mixed_colors(layer: Layer) -> Diagnostic:
    message = "rows of different colours are in one distribution, which has the colour of its median row"
    return Diagnostic("note", "mixed_colors", message, layer.node.place, "'series' gives each kind its own")
