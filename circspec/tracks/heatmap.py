"""A coloured cell for each row, in a ring of its own for each series."""

from collections.abc import Mapping
from typing import Annotated, Any

import numpy as np
import polars as pl

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.ir import Batch, Wedges
from circspec.layout.ring import Ring
from circspec.lower.context import Frame, Look
from circspec.lower.layer import Layer, Marks
from circspec.lower.simplify import column_keys, is_simplified, merge
from circspec.spec.nodes import Node
from circspec.spec.option_types import ScaleKind, doc
from circspec.spec.style import ColorScale, StrokeProperty, StrokeWidthProperty
from circspec.style.cascade import SCALED
from circspec.style.colors import ColorNames
from circspec.style.metrics import BOX_HEIGHT
from circspec.style.properties import STYLE, styled
from circspec.tracks.base.track import Orientation, Scale, Track, outlined
from circspec.tracks.base.value_track import Series, with_values

_TALLEST = 0.5  # of the radius


class Heatmap(Track, frozen=True, tag="heatmap"):
    """Colour by value, of numbers or of categories. Several values make a row each, the first outermost."""

    series: Series = None
    min: Annotated[float | None, doc("The value that gets the first colour.")] = None
    max: Annotated[float | None, doc("The value that gets the last colour.")] = None
    scale: Annotated[ScaleKind | None, doc("Of the colours. Default: `linear`.")] = None
    orientation: Orientation = None
    axis: Annotated[bool, doc("Whether rows are named.")] = True
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None

    fourth_column = "value"
    takes_series = True
    draws_density = True
    takes_turn = "scheme"
    usual_height = 0.05

    def arrange(self, data: Dataset, node: Node) -> Dataset:
        return (
            data
            if isinstance(self.color, ColorScale) and self.color.field
            else with_values(data, node, categories=True)
        )

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        return super().defaults(data, look, color) | outlined(self, look)

    def stated(self, data: Dataset, colors: ColorNames) -> Mapping[str, Any]:
        """`min`, `max` and `scale` belong to the colour scale, however `color` is written."""
        color = self.color
        if isinstance(color, str):
            if colors.find(color) is None and color != "sector":
                color = ColorScale(scheme=color)
            elif color != "sector":
                color = ColorScale(range=[f"{color}_a5", color])
        scale = ColorScale(range=color) if isinstance(color, list) else color or ColorScale()
        if isinstance(scale, ColorScale):
            scale = replace(scale, scale=scale.scale or self.scale, domain=scale.domain or self._domain(data, scale))
        return {**super().stated(data, colors), "color": scale}

    def _domain(self, data: Dataset, scale: ColorScale) -> list[float | str | bool] | None:
        if self.min is None and self.max is None:
            return None
        values = data.column(scale.field or "value", Node(None, data.ledger.places[0](None))).number()
        if self.min is not None and self.max is not None:
            return [self.min, self.max]
        least, most = data.rows.select(low=values.min(), high=values.max()).cast(pl.Float64).fill_null(0).row(0)
        low = self.min if self.min is not None else min(least, (self.max or 0) - 1e-9)
        return [low, self.max if self.max is not None else max(most, low + 1e-9)]

    def grows_inward(self, outside: bool) -> bool:
        return self.orientation != "out"

    def wish(self, layer: Layer, frame: Frame, edge: float, outside: bool) -> float:
        rows = len(layer.data.series) * frame.look.small_font * 1.15
        return float(np.clip(rows, self.usual_height * frame.radius, _TALLEST * frame.radius))

    def scales(self, layer: Layer, ring: Ring, frame: Frame) -> list[Scale]:
        names, look = layer.data.series, frame.look
        if not (self.axis and names):
            return []
        marks = [(float(ring.at((row + 0.5) / len(names))), name) for row, name in enumerate(names)]
        every = _name_step(layer, ring, look)
        return [Scale(marks[::every], look.small_font, look.palette.theme.muted, is_numeric=False)]

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        if self.axis and (every := _name_step(layer, ring, frame.look)) > 1:
            message = f"there is room to name one in {every} of the {len(layer.data.series)} rows"
            hint = "raise 'height' or the figure's 'size', or set 'axis: false'"
            layer.data.ledger.log.note("rows_unnamed", message, layer.node.place, hint)
        marks = layer.spans(frame.axis)
        marks = _simplified(layer, marks, ring) if is_simplified(layer) else marks
        count, row = max(len(layer.data.series), 1), marks.series
        r0, r1 = np.sort([ring.at(row / count), ring.at((row + 1) / count)], axis=0)
        return [Wedges(*marks.extent(ring.middle), r0, r1, marks.filled(seal=True))]


def _name_step(layer: Layer, ring: Ring, look: Look) -> int:
    return int(np.ceil(look.small_font * BOX_HEIGHT * len(layer.data.series) / max(ring.height, 1e-3)))


def _simplified(layer: Layer, marks: Marks, ring: Ring) -> Marks:
    """A column takes the colour of its mean. A cell that a rule or its row has coloured stays apart."""
    keys = column_keys(marks, ring.r1)
    low, high = np.minimum(marks.at_start, marks.at_end), np.maximum(marks.at_start, marks.at_end)
    gather = {"low": (low, "min"), "high": (high, "max")}
    if layer.recolor:
        own_color = pl.when(styled("color") != pl.col(SCALED)).then(styled("color")).alias(STYLE + "color")
        marks = replace(marks, rows=marks.rows.with_columns(own_color))
        # Wide cells cover each other rather than blend.
        keys.append(marks.row * (keys[-1] > 0))
        gather["mean"] = marks.column("value"), "mean"
    merged = merge(layer, marks, keys, gather)
    rows = merged.marks.rows[merged.marks.row]
    if layer.recolor:
        rows = rows.with_columns(styled("color").fill_null(layer.recolor(merged.values["mean"])))
    at_start, at_end = merged.values["low"].to_numpy(), merged.values["high"].to_numpy()
    return replace(merged.marks, rows=rows, row=np.arange(rows.height), at_start=at_start, at_end=at_end)
