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
from circspec.ir import Arcs, Batch, Style, Wedges, to_xy
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext, degrees
from circspec.lower.geometry import arrowheads, outlines
from circspec.lower.layer import Drawing, Layer
from circspec.lower.marks import Marks
from circspec.lower.text import UnplacedText, around
from circspec.spec.nodes import Node
from circspec.spec.option_types import (
    Color,
    Dash,
    Facing,
    Fraction,
    Length,
    Offset,
    Options,
    Position,
    SignedLength,
    Text,
    doc,
    signed_pixels,
)
from circspec.spec.source import DataSource
from circspec.spec.style import (
    DashProperty,
    FontSizeProperty,
    Shape,
    ShapeProperty,
    SizeProperty,
    StrokeProperty,
    StrokeWidthProperty,
)
from circspec.style.dashes import dashes_of
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import outline_defaults
from circspec.tracks.base.value_track import ValueTrack
from circspec.tracks.scatter import glyphs

Kind = Literal["point", "segment", "rect", "arrow", "threshold", "text"]
_WIDTH, _HEIGHT, _ALONG, _ACROSS = "_width", "_height", "_along", "_across"  # columns of lengths in px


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
    width: Annotated[
        SignedLength | None,
        doc("The length of the shape along the circle from `start`, such as `5mm`, instead of `end`."),
    ] = None
    height: Annotated[
        SignedLength | None, doc("The length of the shape across the ring from `value`, instead of `value2`.")
    ] = None
    offset: Annotated[
        Offset | None, doc("The lengths by which the shape is moved towards higher positions and higher values.")
    ] = None
    label: Annotated[Text | None, doc("The text of a `text` shape. `*stars*` make italics.")] = None
    color: Annotated[Color | None, doc("The colour of the shape.")] = None
    opacity: Annotated[Fraction | None, doc("The opacity of the shape, from 0 (invisible) to 1 (solid).")] = None
    stroke: Annotated[Color | None, doc("The outline colour of a `point` or a `rect`.")] = None
    stroke_width: Annotated[Length | None, doc("The width of the shape's line or outline.")] = None
    dash: Annotated[Dash | None, doc("The dashes of the shape's line or outline.")] = None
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
    dash: DashProperty = None
    font_size: FontSizeProperty = None

    def row_needs(self) -> RowNeeds:
        return replace(super().row_needs(), takes_series=False, spreads=False, directed=True, whole_sectors=True)

    def read(self, query: RowQuery, files: Files) -> list[Input]:
        inputs = super().read(query, files) if self.data is not None or self.shapes is None else []
        if self.shapes is not None:
            own = query.node / "shapes"
            places = {shape.place.line: shape.place for shape in own.value}
            rows = inline_frame(own, files.style_keys).drop("width", "height", "offset", strict=False)
            table = Table(rows.with_columns(_lengths(self.shapes, own)))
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
            | outline_defaults(self.dash or self.stroke_width, theme, 0.8)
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

        rects, levels, segments = of("rect", spans), of("threshold", spans), of("segment", spans)
        r0, r1 = np.sort(_radii(rects, ring, ring.at(0.0), ring.at(1.0)), axis=0)
        level = _radii(levels, ring, ring.middle)[0]
        points, texts = of("point", anchors), of("text", anchors)
        point_radii, text_radii = (_radii(own, ring, ring.middle)[0] for own in (points, texts))
        points, texts = _moved(points, point_radii), _moved(texts, text_radii)
        words = UnplacedText.of(
            texts.column("label"), texts.style("font_size"), texts.text_style(), marked=self.data is None
        )
        batches: list[Batch] = [
            Wedges(*_moved(rects, (r0 + r1) / 2).extent(ring.middle), r0, r1, rects.filled()),
            Arcs(*_moved(levels, level).extent(ring.middle), level, _dashed(levels, context.theme)),
            outlines(_ends(segments, ring)[0], segments.stroked(), closed=False),
            *_arrows(of("arrow", spans), ring),
            glyphs(replace(points, at_start=points.middle), point_radii),
            around(words, texts.middle, text_radii, self.facing, 0).admitted(context.placer, force=True).texts,
        ]
        return Drawing(batches)


def _lengths(shapes: list[Annotation], node: Node) -> list[pl.Series]:
    """Returns the columns of the sizes and offsets that are lengths, in px."""
    for at, shape in enumerate(shapes):
        for key, other in (("width", "end"), ("height", "value2")):
            if (node / at).has(key) and (node / at).has(other):
                raise (node / at / key).error("conflict", f"'{key}' and '{other}' cannot both be given", "keep one")
            if (node / at).has(key) and (
                shape.type in ("point", "text") or (shape.type, key) == ("threshold", "height")
            ):
                raise (node / at / key).error("bad_value", f"a {shape.type} has no '{key}'", "remove it")
    columns = zip(*((each.width, each.height, *(each.offset or (None, None))) for each in shapes), strict=True)
    return [
        pl.Series(name, [None if own is None else signed_pixels(own) for own in lengths], pl.Float64)
        for name, lengths in zip((_WIDTH, _HEIGHT, _ALONG, _ACROSS), columns, strict=False)
    ]


def _length(marks: Marks, name: str) -> Floats:
    return marks.column(name) if name in marks.rows.columns else np.full(len(marks), np.nan)


def _radii(marks: Marks, ring: Ring, usual: Floats | float, usual2: Floats | None = None) -> tuple[Floats, Floats]:
    """Returns the radii of `value` and `value2`. Without `usual2`, the second is by default the first."""
    first, second = (ring.radius(marks.column(name), marks.sector) for name in ("value", "value2"))
    first, upward = np.where(np.isnan(first), usual, first), -1 if ring.inward else 1
    second = np.where(np.isnan(second), first + upward * _length(marks, _HEIGHT), second)
    second = np.where(np.isnan(second), first if usual2 is None else usual2, second)
    shift = upward * np.nan_to_num(_length(marks, _ACROSS))
    return np.maximum(first + shift, 0), np.maximum(second + shift, 0)


def _moved(marks: Marks, radius: Floats) -> Marks:
    """Applies each mark's `width` and its offset along the circle, as measured at this radius."""
    forward = np.sign(marks.axis.at_end - marks.axis.at_start)[marks.stretch]
    width, shift = (forward * degrees(_length(marks, name), radius).clip(-360, 360) for name in (_WIDTH, _ALONG))
    at_end = np.where(np.isnan(width), marks.at_end, marks.at_start + width)
    return replace(marks, at_start=marks.at_start + np.nan_to_num(shift), at_end=at_end + np.nan_to_num(shift))


def _dashed(thresholds: Marks, theme: Theme) -> Style:
    style = thresholds.stroked()
    if (dashes := thresholds.style("dash")) is None:
        return replace(style, dash=(3 * theme.unit, 2 * theme.unit))
    return replace(style, dash=dashes_of(np.where(dashes.astype(bool), dashes, "dashed"), style.stroke_width))


def _ends(marks: Marks, ring: Ring) -> tuple[list[tuple[Floats, Floats]], Bools]:
    """Returns the first and last point of each visible piece, and whether the last is the shape's real end."""
    start, end = marks.column("start"), marks.column("end")
    first, last = _radii(marks, ring, ring.middle)
    marks = _moved(marks, first)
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
    heads = arrowheads(*to_xy(a1, r1), heading, size, marks.text_style()).take(whole)
    return [outlines([ends[0], neck], marks.stroked(), closed=False), heads]
