"""A glyph on a stem."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import SEQ, SERIES
from circspec.data.query import RowNeeds
from circspec.diagnostics import counted
from circspec.expr import columns_in
from circspec.formats.table import OPTION, WEIGHT
from circspec.ir import NO_COLOR, Style
from circspec.layout.axis import Axis
from circspec.layout.ring import Ring
from circspec.layout.value_ranges import AxisValues
from circspec.lower.context import DrawContext
from circspec.lower.geometry import spokes
from circspec.lower.layer import Drawing, Layer
from circspec.spec.nodes import Node
from circspec.spec.style import Computed
from circspec.style.rules import source_of
from circspec.style.theme import Theme
from circspec.tracks.scatter import Scatter, glyph_positions, glyphs

_ALIKE = "_alike"
_LOOKS = ("color", "fill_color", "opacity", "size", "shape", "glyph", "stroke", "stroke_width", "show")


class Lollipop(Scatter, frozen=True, tag="lollipop"):
    """A point on a stem from the baseline. If the rows have no values, it shows the number of rows at each position."""

    def row_needs(self) -> RowNeeds:
        return replace(super().row_needs(), draws_points=False)

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        if "value" not in data.rows.columns:
            place = [name for name in (SEQ, "start", "end", SERIES) if name in data.rows.columns]
            alike = pl.struct(*place, *(each.alias(f"_{at}") for at, each in enumerate(self._kinds(data, node))))
            rows = data.rows.with_columns(alike.alias(_ALIKE))
            rows = rows.with_columns(pl.sum(WEIGHT).over(_ALIKE), value=pl.len().over(_ALIKE))
            rows = rows.unique(_ALIKE, keep="first", maintain_order=True).drop(_ALIKE)
            if covered := rows.height - rows.n_unique([*place, "value"]):
                message = f"another with the same position and count covers {counted(covered, 'lollipop')}"
                data.ledger.log.note("covered", message, node.place, "use a track for each kind, with 'filter'")
            data = replace(data, rows=rows, value_name="count")
        return super().before_rules(data, node)

    def _kinds(self, data: Dataset, node: Node) -> Iterator[pl.Expr]:
        """Yields what decides how a row looks. Only rows that agree in all of it are counted together."""
        names = [name for name in data.rows.columns if name.startswith(OPTION) and name.removeprefix(OPTION) in _LOOKS]
        yield from map(pl.col, names + ["color"] * (self.color is None and "color" in data.rows.columns))
        sources = [(getattr(self, name, None), node / name) for name in _LOOKS]
        for at, rule in enumerate(self.rules or ()):
            own = node / "rules" / at
            sources += [(Computed(expr=rule.when), own / "when")] if isinstance(rule.when, str) else []
            sources += [(rule.set.get(name), own / "set" / name) for name in _LOOKS]
        for source, place in ((source_of(each), place) for each, place in sources if isinstance(each, Computed)):
            # An expression that reads the count cannot be computed yet, so its other columns stand for it.
            parts = [source] if data.knows(source) else filter(data.knows, columns_in(source, data.scope))
            yield from (data.column(part, place).expr for part in parts)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        defaults = super().style_defaults(data, theme, color)
        return defaults | {"size": defaults["size"] * 1.35}

    def value_axis(self, layer: Layer, axis: Axis) -> AxisValues:
        return replace(super().value_axis(layer, axis), from_baseline=True)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, top = glyph_positions(layer, ring, context)
        style = Style(NO_COLOR, marks.paint("color"), 0.7 * context.theme.unit)
        stems = spokes(marks.at_start, ring.base_radius(marks.sector), top, style)
        return Drawing([stems, glyphs(marks, top)], marks.counts)
