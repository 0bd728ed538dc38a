"""Annotations in a cell's own coordinates: points, segments, rectangles, arrows, thresholds and text."""

from typing import Annotated, Any, Literal, get_args

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats
from circspec.common.records import replace
from circspec.data.broadcast import broadcast_to_sectors
from circspec.data.dataset import Dataset
from circspec.data.query import RowNeeds, RowQuery
from circspec.data.transforms import DataContext
from circspec.data.value_column import drop_off_scale, values_as_numbers
from circspec.diagnostics import error, suggest
from circspec.formats.table import Table
from circspec.inputs.files import Files, Input
from circspec.inputs.inline import inline_frame
from circspec.ir import Arcs, Batch, Paths, Wedges, to_xy
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext
from circspec.lower.geometry import outlines
from circspec.lower.layer import Drawing, Layer
from circspec.lower.marks import Marks
from circspec.lower.text import UnplacedText, around
from circspec.spec.nodes import Node
from circspec.spec.option_types import Color, Facing, Fraction, Length, Options, Position, Text, doc
from circspec.spec.source import DataSource
from circspec.spec.style import (
    FontSizeProperty,
    Shape,
    ShapeProperty,
    SizeProperty,
    StrokeProperty,
    StrokeWidthProperty,
)
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import outline_defaults
from circspec.tracks.base.value_track import ValueTrack
from circspec.tracks.scatter import glyphs

Kind = Literal["point", "segment", "rect", "arrow", "threshold", "text"]


class Annotation(Options, frozen=True):
    """One shape in a `shapes` track."""

    type: Annotated[Kind, doc("The type of the shape. A `threshold` is a dashed line at `value`.")] = "point"
    chrom: Annotated[Text | None, doc("The sector of the shape. Default: every sector of the track.")] = None
    start: Annotated[
        Position | None, doc("The position where the shape starts. Default: it covers the whole sector.")
    ] = None
    end: Annotated[Position | None, doc("The position where the shape ends. Default: the same as `start`.")] = None
    value: Annotated[
        float | None,
        doc("The value of the shape at `start`. Default: the middle of the ring, or the low edge for a `rect`."),
    ] = None
    value2: Annotated[
        float | None,
        doc("The value of the shape at `end`. Default: the same as `value`, or the high edge for a `rect`."),
    ] = None
    label: Annotated[Text | None, doc("The text of a `text` shape. `*stars*` make italics.")] = None
    color: Annotated[Color | None, doc("The colour of the shape.")] = None
    opacity: Annotated[Fraction | None, doc("The opacity of the shape, from 0 (invisible) to 1 (solid).")] = None
    stroke: Annotated[Color | None, doc("The outline colour of a `point` or a `rect`.")] = None
    stroke_width: Annotated[Length | None, doc("The width of the shape's line or outline.")] = None
    size: Annotated[Length | None, doc("The diameter of a `point`, or the length of an arrowhead.")] = None
    shape: Annotated[Shape | None, doc("The glyph shape of a `point`.")] = None
    font_size: Annotated[Length | None, doc("The font size of a `text` shape.")] = None


class Shapes(ValueTrack, frozen=True, tag="shapes"):
    """Shapes that are placed by position and value, usually as an overlay. They come from `shapes` or from `data`."""

    shapes: Annotated[list[Annotation] | None, doc("The list of shapes to draw.")] = None
    facing: Annotated[Facing, doc("The text direction of `text` shapes.")] = "tangential"
    size: SizeProperty = None
    shape: ShapeProperty = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    font_size: FontSizeProperty = None

    def row_needs(self) -> RowNeeds:
        return replace(super().row_needs(), takes_series=False, directed=True, whole_sectors=True)

    def read(self, query: RowQuery, files: Files) -> list[Input]:
        inputs = super().read(query, files) if self.data is not None or self.shapes is None else []
        if self.shapes is not None:
            own = query.node / "shapes"
            places = {shape.place.line: shape.place for shape in own.value}
            table = Table(inline_frame(own, files.style_keys))
            inputs.append(Input(table, DataSource(), own, lambda line: places.get(line, own.place)))
        return inputs

    def after_sectors(self, node: Node, context: DataContext) -> list[Input]:
        return broadcast_to_sectors(context)

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        def column(name: str, dtype: type[pl.DataType]) -> pl.Expr:
            return (pl.col(name) if name in data.rows.columns else pl.lit(None)).cast(dtype, strict=False).alias(name)

        rows = data.rows.with_columns(
            column("type", pl.String).fill_null("point"),
            column("value", pl.Float64),
            column("value2", pl.Float64),
            pl.coalesce(column("label", pl.String), column("name", pl.String)),
        )
        for row in rows.unique("type", maintain_order=True).iter_rows(named=True):
            if row["type"] not in get_args(Kind):
                hint = suggest(row["type"], get_args(Kind), "types")
                raise error("bad_value", f"unknown shape '{row['type']}'", data.ledger.place(row), hint)
        for kind, key in (("text", "label"), ("threshold", "value")):
            for row in rows.filter(pl.col("type") == kind, pl.col(key).is_null()).head(1).iter_rows(named=True):
                raise error("missing_key", f"a {kind} needs '{key}'", data.ledger.place(row), "add it")
        return data.with_rows(rows)

    def style_traits(self) -> StyleTraits:
        return StyleTraits("line", thin=True, color_cycle=None)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        own = {"size": 5 * theme.unit, "shape": 0, "font_size": theme.label_font}
        return (
            super().style_defaults(data, theme, theme.palette.ink)
            | outline_defaults(self.stroke_width, theme, 0.8)
            | own
        )

    def after_rules(self, data: Dataset, node: Node) -> Dataset:
        return drop_off_scale(values_as_numbers(data, node), pl.min_horizontal("value", "value2"), self.scale)

    def reached_values(self, layer: Layer, marks: Marks) -> list[Floats]:
        return [marks.column("value"), marks.column("value2")]

    def ring_traits(self) -> RingTraits:
        return replace(super().ring_traits(), has_text=True)

    def value_places(self, layer: Layer, ring: Ring, context: DrawContext) -> Marks:
        marks = layer.spans(context.axis)
        return marks.slots(np.where(np.isin(marks.column("type"), ("point", "text")), 0.0, 1.0), 1)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        spans, anchors = layer.spans(context.axis), layer.anchors(context.axis)

        def of(kind: str, marks: Marks) -> Marks:
            return marks.take(marks.column("type") == kind)

        rects, points, texts = of("rect", spans), of("point", anchors), of("text", anchors)
        r0, r1 = np.sort(
            [_radius(rects, "value", ring, ring.at(0.0)), _radius(rects, "value2", ring, ring.at(1.0))], axis=0
        )
        levels = of("threshold", spans)
        dashed = replace(levels.stroked(), dash=(3 * context.theme.unit, 2 * context.theme.unit))
        words = UnplacedText.of(
            texts.column("label"), texts.style("font_size"), texts.text_style(), marked=self.data is None
        )
        placed_text = around(words, texts.middle, _radius(texts, "value", ring, ring.middle), self.facing, 0)
        batches: list[Batch] = [
            Wedges(*rects.extent(ring.middle), r0, r1, rects.filled()),
            Arcs(*levels.extent(ring.middle), _radius(levels, "value", ring, ring.middle), dashed),
            outlines(_ends(of("segment", spans), ring)[0], of("segment", spans).stroked(), closed=False),
            *_arrows(of("arrow", spans), ring),
            glyphs(replace(points, at_start=points.middle), _radius(points, "value", ring, ring.middle)),
            placed_text.admitted(context.placer, force=True).texts,
        ]
        return Drawing(batches)


def _radius(marks: Marks, column: str, ring: Ring, default: Floats | float) -> Floats:
    found = ring.radius(marks.column(column), marks.sector)
    return np.where(np.isnan(found), default, found)


def _ends(marks: Marks, ring: Ring) -> tuple[list[tuple[Floats, Floats]], Bools]:
    """Returns the first and last point of each visible piece, and whether the last is the shape's real end."""
    start, end = marks.column("start"), marks.column("end")
    first = _radius(marks, "value", ring, ring.middle)
    last = _radius(marks, "value2", ring, first)
    radial = start == end
    edges = np.array([marks.start, marks.end]) + marks.origin_offset
    along = np.where(radial, [[0], [1]], (edges - start) / np.where(radial, 1, end - start))
    angles = np.array([marks.at_start, marks.at_end])
    along, angles = (np.where(start > end, pair[::-1], pair) for pair in (along, angles))
    return [(angles[at], first + along[at] * (last - first)) for at in (0, 1)], along[1] > 1 - 1e-9


def _arrows(marks: Marks, ring: Ring) -> list[Batch]:
    ends, whole = _ends(marks, ring)
    (a0, r0), (a1, r1) = ends
    # The head lies along the last part of the shaft, which follows the circle.
    sideways, outward = np.radians(a1 - a0) * r1, r1 - r0
    size = marks.style("size")
    short = np.clip(1 - 0.8 * size / np.maximum(np.hypot(sideways, outward), 1e-9), 0, 1) ** whole
    neck = a0 + (a1 - a0) * short, r0 + (r1 - r0) * short
    heading = a1 + np.degrees(np.arctan2(sideways, outward))
    x, y = to_xy(a1, r1)
    barbs = [corner for spread in (-157, 157) for corner in np.add((x, y), to_xy(heading + spread, size * 1.1))]
    heads = Paths("MLLZ", np.column_stack([x, y, *barbs]), marks.text_style()).take(whole)
    return [outlines([ends[0], neck], marks.stroked(), closed=False), heads]
