"""A coloured cell for each row, in a ring of its own for each series."""

from typing import Annotated, Any

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, within_finite
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import GAP, RowCounts
from circspec.data.query import RowNeeds
from circspec.data.value_column import with_values
from circspec.diagnostics import Log
from circspec.guides.ring_names import AxisLabels
from circspec.guides.value_axis import row_labels
from circspec.ir import Batch, Wedges
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.clamp_marks import cell_signs
from circspec.lower.context import MIN_WIDTH, DrawContext, degrees
from circspec.lower.layer import Drawing, Layer
from circspec.lower.marks import Marks
from circspec.lower.simplify import GRAIN, column_keys, is_simplified, merge
from circspec.lower.widening import Widening, widening
from circspec.spec.nodes import Node
from circspec.spec.option_types import ScaleKind, Text, doc
from circspec.spec.style import ColorScale, StrokeProperty, StrokeWidthProperty
from circspec.spec.track_options import Orientation, Series
from circspec.style.cascade import OFF_SCALE, SCALED
from circspec.style.metrics import BOX_HEIGHT
from circspec.style.properties import STYLE, styled
from circspec.style.scale_use import ColorRange
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import outline_defaults
from circspec.tracks.base.track import Track

_TALLEST = 0.5  # of the radius


class Heatmap(Track, frozen=True, tag="heatmap"):
    """A heat map of numbers or categories. Each series has its own row, and the first row is the outermost."""

    series: Series = None
    min: Annotated[
        float | None, doc("The value that gets the first colour. Default: the lowest value that is not an outlier.")
    ] = None
    max: Annotated[
        float | None, doc("The value that gets the last colour. Default: the highest value that is not an outlier.")
    ] = None
    share_scale: Annotated[
        bool | Text | None,
        doc(
            "The id of a heat map to share the range with, or `true` for the heat map before this one. Default: it is "
            "shared with the layers that show the same field, unless this is `false`."
        ),
    ] = None
    scale: Annotated[ScaleKind | None, doc("The type of the colour scale. Default: `linear`.")] = None
    orientation: Orientation = None
    axis: Annotated[bool, doc("Whether each row of the heat map is labelled with the name of its series.")] = True
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None

    def row_needs(self) -> RowNeeds:
        return RowNeeds(
            fourth_column="value",
            value_channel="color",
            takes_series=True,
            series=self.series,
            draws_density=True,
            spreads=True,
        )

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        field = self.color.field if isinstance(self.color, ColorScale) else None
        if isinstance(self.color, ColorScale) and self.color.domain:
            for key in (key for key in ("min", "max") if getattr(self, key) is not None):
                message = f"'{key}' has no effect, because the 'domain' of 'color' gives the range"
                data.ledger.log.note("no_effect", message, (node / key).place, "keep one of them")
        data = data if field else with_values(data, node, categories=True)
        is_sorted = any("sort" in step for step in self.transform or ())
        if (field or self.value) == "identity" and "identity" in data.rows.columns and not is_sorted:
            # BLAST lists the best hits first, so the weak hits of a repeat would cover them.
            return data.with_rows(data.rows.sort("identity", maintain_order=True))
        return data

    def style_traits(self) -> StyleTraits:
        return StyleTraits(color_cycle="schemes", color_range=ColorRange(self.min, self.max, self.share_scale))

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        return super().style_defaults(data, theme, color) | outline_defaults(self.stroke_width, theme)

    def style_overrides(self, data: Dataset, theme: Theme) -> dict[str, Any]:
        """Makes a colour scale from every form of `color`, and moves `scale` into it."""
        color = self.color
        if isinstance(color, str):
            if theme.color_names.find(color) is None and color != "sector":
                color = ColorScale(scheme=color)
            elif color != "sector":
                color = ColorScale(range=[f"{color}_a5", color])
        scale = ColorScale(range=color) if isinstance(color, list) else color or ColorScale()
        if isinstance(scale, ColorScale):
            scale = replace(scale, scale=scale.scale or self.scale)
        return super().style_overrides(data, theme) | {"color": scale}

    def ring_traits(self) -> RingTraits:
        return RingTraits(0.05, orientation=self.orientation or "in")

    def preferred_height(self, layer: Layer, context: DrawContext, edge: float, outside: bool) -> float:
        # Where the sectors are the rows of a matrix, the heat map is the figure.
        tree = layer.data.assembly.tree
        is_main = not layer.data.assembly.origin.has_positions and (tree is None or "height" in tree.columns)
        rows = len(layer.data.series) * context.theme.small_font * (2.2 if is_main else 1.15)
        return float(np.clip(rows, self.ring_traits().height * context.radius, _TALLEST * context.radius))

    def axis_labels(self, layer: Layer, ring: Ring, context: DrawContext) -> list[AxisLabels]:
        names, theme = layer.data.series, context.theme
        if not (self.axis and names):
            return []
        marks = [(float(ring.at((row + 0.5) / len(names))), name) for row, name in enumerate(names)]
        return [row_labels(marks, ring, theme.small_font, theme.palette.muted)]

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        log = Log()
        if self.axis and (every := _name_step(layer, ring, context.theme)) > 1:
            message = f"there is room to label only one in every {every} of the {len(layer.data.series)} rows"
            hint = "increase 'height' or the figure's 'size', or set 'axis: false'"
            log.note("rows_unnamed", message, layer.node.place, hint)
        marks = layer.spans(context.axis)
        widened = widening(layer, marks, np.mean(_radii(layer, marks, ring), axis=0), context)
        least = widened.of(marks)
        if is_simplified(layer):
            marks, least = _simplified(layer, marks, ring, widened)
        r0, r1 = _radii(layer, marks, ring)
        # A seal would undo the narrowing.
        style = marks.filled(seal=least == MIN_WIDTH, seal_width=context.theme.conventions.cell_outline)
        cells = Wedges(*marks.extent(ring.middle, least), r0, r1, style)
        return Drawing([cells], marks.counts + widened.counts + RowCounts(diagnostics=tuple(log.diagnostics)))

    def clamp_marks(self, layer: Layer, ring: Ring, context: DrawContext) -> list[Batch]:
        marks = layer.spans(context.axis)
        marks = marks.take(marks.column(OFF_SCALE) != 0)
        return cell_signs(marks, marks.column(OFF_SCALE), *_radii(layer, marks, ring), ring, context)


def _radii(layer: Layer, marks: Marks, ring: Ring) -> tuple[Floats, Floats]:
    count, row = max(len(layer.data.series), 1), marks.series
    r0, r1 = np.sort([ring.at(row / count), ring.at((row + 1) / count)], axis=0)
    return r0, r1


def _name_step(layer: Layer, ring: Ring, theme: Theme) -> int:
    return int(np.ceil(theme.small_font * BOX_HEIGHT * len(layer.data.series) / max(ring.height, 1e-3)))


def _simplified(layer: Layer, marks: Marks, ring: Ring, widened: Widening) -> tuple[Marks, Floats | float]:
    """Gives each px column the colour of its mean, and returns the marks with their least widths.

    A mark that a rule or its row has coloured is kept separate.
    """
    has_gaps = GAP in marks.rows.columns
    marks = _cut_at_columns(marks, ring.r1) if has_gaps else marks
    scale, keys = layer.style.value_colors, column_keys(marks, ring.r1)
    low, high = np.minimum(marks.at_start, marks.at_end), np.maximum(marks.at_start, marks.at_end)
    gather = {"low": (low, "min"), "high": (high, "max")}
    if scale:
        own_color = pl.when(styled("color") != pl.col(SCALED)).then(styled("color")).alias(STYLE + "color")
        marks = replace(marks, rows=marks.rows.with_columns(own_color))
        # Wide cells cover each other rather than blend.
        keys.append(marks.row * (keys[-1] > 0))
        # A gap in a depth file counts once for each of its bases.
        weights = high - low if has_gaps else np.ones(len(marks))
        values = within_finite(marks.column("value"))
        gather["total"], gather["weight"] = (values * weights, "sum"), (weights * ~np.isnan(values), "sum")
    merged = merge(marks, keys, gather)
    rows = merged.marks.rows[merged.marks.row]
    if scale:
        means = merged.values["total"] / merged.values["weight"]
        rows = rows.with_columns(styled("color").fill_null(scale.apply(means)))
    at_start, at_end = merged.values["low"].to_numpy(), merged.values["high"].to_numpy()
    cells = replace(merged.marks, rows=rows, row=np.arange(rows.height), at_start=at_start, at_end=at_end)
    return cells, widened.of(merged.marks)


def _cut_at_columns(marks: Marks, radius: float) -> Marks:
    """Cuts from each gap the parts that share a px column with its neighbours, so that they count in its mean."""
    column = degrees(GRAIN, radius)
    low, high = np.minimum(marks.at_start, marks.at_end), np.maximum(marks.at_start, marks.at_end)
    first = np.minimum(np.ceil(low / column) * column, high)
    last = np.maximum(np.floor(high / column) * column, first)
    gaps, others = np.flatnonzero(marks.column(GAP)), np.flatnonzero(~marks.column(GAP))
    at_start = np.concatenate([first[gaps], low[gaps], last[gaps], low[others]])
    at_end = np.concatenate([last[gaps], first[gaps], high[gaps], high[others]])
    cut = replace(marks.take(np.concatenate([gaps, gaps, gaps, others])), at_start=at_start, at_end=at_end)
    return cut.take(at_start < at_end).by_z()
