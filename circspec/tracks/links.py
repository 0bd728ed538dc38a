"""Links: curves and ribbons between two places."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats, has_row
from circspec.common.records import replace
from circspec.data import chords
from circspec.data.dataset import Dataset, prepare
from circspec.data.scope import inverted
from circspec.data.transforms import DataContext
from circspec.genome.selection import Pieces, Selection
from circspec.inputs.files import Files, Input
from circspec.ir import NO_COLOR, Batch, Gradient, Paths, Style, to_xy
from circspec.layout.pairing import paired
from circspec.lower import link_shapes
from circspec.lower.context import MIN_WIDTH, Frame, Look, arc_px
from circspec.lower.layer import Drawable, Layer, Marks, intervals
from circspec.lower.link_shapes import End, Pull
from circspec.lower.simplify import is_simplified, merge, snapped
from circspec.spec.nodes import Node
from circspec.spec.option_types import doc
from circspec.spec.style import (
    BendProperty,
    CrestProperty,
    PurityProperty,
    Radius,
    StrokeProperty,
    StrokeWidthProperty,
    Twist,
    radius_pixels,
)
from circspec.style.colors import ColorNames, faded
from circspec.style.legend_keys import Mark
from circspec.style.properties import GRADIENT_END, STYLE, TWISTS
from circspec.tracks.base.track import outlined

_THINNEST_RIBBON = 0.6  # px


class Links(Drawable, frozen=True):
    """A layer of links, or with `type: chord` a chord diagram."""

    type: Annotated[
        Literal["link", "chord"], doc("`chord` reads a matrix or a from/to/value table, and makes the sectors from it.")
    ] = "link"
    ribbon: Annotated[bool | None, doc("Draws each link as wide as its ends. Default: in a chord diagram only.")] = None
    radius: Annotated[Radius | None, doc("Where the ends lie. Default: inside the innermost track.")] = None
    radius2: Annotated[Radius | None, doc("Where the second ends lie. Default: `radius`.")] = None
    bend: BendProperty = None
    bend_radius: Annotated[Radius | None, doc("The radius that links are pulled towards, in place of `bend`.")] = None
    crest: CrestProperty = None
    purity: PurityProperty = None
    twist: Annotated[
        Twist,
        doc("`auto` twists the ribbons of inverted links only; `literal` joins start to start and end to end."),
    ] = "auto"
    arrow: Annotated[bool, doc("An arrowhead at the second end.")] = False
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    symmetric: Annotated[bool, doc("Chords: A to B is B to A, so each pair is drawn once.")] = False
    self_links: Annotated[bool, doc("Chords: whether to draw a sector's flow to itself.")] = True
    order: Annotated[
        Literal["position", "value", "data"],
        doc("Chords: within a sector, by where they lead so that few cross, largest first, or as in the file."),
    ] = "position"

    @property
    def reads(self) -> Literal["links", "flows"]:
        return "flows" if self.type == "chord" else "links"

    @property
    def as_ribbons(self) -> bool:
        return self.type == "chord" if self.ribbon is None else self.ribbon

    def mark(self) -> Mark:
        return "box" if self.as_ribbons else "line"

    def read(self, node: Node, files: Files, leaves: bool) -> list[Input]:
        inputs = super().read(node, files, leaves)
        if self.type == "link":
            return inputs
        if len(inputs) > 1:
            raise (node / "data").error("bad_value", "a chord diagram takes one table", "join the files first")
        return [chords.flows(inputs[0], self, self.symmetric, self.self_links, node, files.log)]

    def dataset(self, node: Node, context: DataContext) -> Dataset:
        if self.type == "link":
            return super().dataset(node, context)
        (each,) = context.inputs
        ranks = context.ranks(own.name for own in each.table.sequences)
        # The sectors' lengths took the value and the filter into account already.
        rest = replace(self, value=None, filter=None)
        return prepare(rest, node, replace(context, inputs=[chords.placed(each, ranks, self.order, self.symmetric)]))

    def visible(self, rows: pl.DataFrame, selection: Selection) -> Bools:
        return has_row(_paired(rows, selection, self.as_ribbons)[0].row, rows.height)

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        crowd = np.log10(data.rows.height + 1)
        opacity = float(np.interp(crowd, (1.5, 2.5, 3.5, 4, 4.7, 5.5), (0.85, 0.6, 0.35, 0.15, 0.03, 0.02)))
        own: dict[str, Any] = {"bend": None, "radius": None, "radius2": None}
        own |= {"bend_radius": None, "crest": None, "purity": 1.0}
        if self.as_ribbons:
            own |= {"twist": 0} | outlined(self, look) | {"opacity": round(float(np.clip(1.6 * opacity, 0, 0.7)), 2)}
            if self.type == "chord" and self.stroke_width is None and data.rows.height < 200:
                own |= {"stroke": look.palette.theme.background, "stroke_width": 0.4}  # parts chords of one colour
        else:
            width = float(np.interp(crowd, (1.5, 3.5), (1.2, 0.5)))
            own |= {"opacity": round(opacity, 2), "stroke_width": round(width * look.unit, 1)}
        return super().defaults(data, look, color) | own

    def stated(self, data: Dataset, colors: ColorNames) -> Mapping[str, Any]:
        keys = {**super().stated(data, colors), "radius2": self.radius if self.radius2 is None else self.radius2}
        if keys["color"] is None:
            keys["color"] = (
                self.stroke if not self.as_ribbons and self.stroke else "source" if self.type == "chord" else None
            )
        return keys

    def arrange(self, data: Dataset, node: Node) -> Dataset:
        by_rule = any(rule.set.bend_radius is not None for rule in self.rules or ())
        for key in ("crest", "purity") if self.bend_radius is None and not by_rule else ():
            if getattr(self, key) is not None:
                raise (node / key).error("missing_key", f"'{key}' needs a radius to work with", "add 'bend_radius: 0'")
        return data

    def usual_radius(self, free: float, radius: float) -> float:
        """Where first ends lie, unless a row or a rule says otherwise."""
        return free if self.radius is None else radius_pixels(self.radius, radius)

    def draw(self, layer: Layer, free: Floats, frame: Frame) -> list[Batch]:
        """`free` is where ends lie on each sector, unless the spec says otherwise."""
        radius = float(free.max())
        if layer.data.rows.is_empty():
            return []
        marks, others = (
            layer.marks(frame.axis, pieces) for pieces in _paired(layer.data.rows, layer.selection, self.as_ribbons)
        )
        if is_simplified(layer):
            angles = (
                (marks.at_start, marks.at_end, others.at_start, others.at_end)
                if self.as_ribbons
                else (marks.middle, others.middle)
            )
            keys = [snapped(arc_px(angle, radius)) for angle in angles]
            keys += [self._twisted(marks, others).astype(int)] if self.as_ribbons else []
            merged = merge(layer, marks, keys)
            marks, others = merged.marks, others.take(merged.values["last"].to_numpy())
        first, second = (
            End(*own.extent(r := _end_radius(own, name, free, frame), _THINNEST_RIBBON if self.as_ribbons else 0), r)
            for own, name in ((marks, "radius"), (others, "radius2"))
        )
        pull = _pull(marks, frame)
        if self.as_ribbons:
            head = np.full(len(marks), 0.045 * frame.radius) if self.arrow else None
            shape, style = link_shapes.ribbons(first, second, self._twisted(marks, others), pull, head), marks.filled()
            style = _with_hairlines(style, marks, first, second) if frame.look.palette.theme.hairline_ribbons else style
        else:
            head = np.full(len(marks), 4 * frame.look.unit) + 1.5 * marks.style("stroke_width") if self.arrow else None
            shape, style = link_shapes.curves(first, second, pull, head), marks.stroked()
        return [Paths(*shape, _with_gradient(style, marks, first, second))]

    def _twisted(self, marks: Marks, others: Marks) -> Bools:
        twisted = np.zeros(len(marks), bool)
        for code in np.unique(ways := marks.style("twist")).tolist():
            twisted |= (ways == code) & self._twists(TWISTS[code], marks, others)
        return twisted

    def _twists(self, way: str, marks: Marks, others: Marks) -> Bools | bool:
        if way in ("never", "always") or self.type == "chord":
            return way in ("literal", "always")
        if way == "auto":
            return _inverted(marks.rows)[marks.row]
        # Start meets start without a twist only where the two ends, as written, run opposite ways round the circle.
        first, second = (
            (own.column(f"start{end}") > own.column(f"end{end}")) ^ (own.axis.at_start > own.axis.at_end)[own.stretch]
            for own, end in ((marks, ""), (others, "2"))
        )
        return first == second


def _end_radius(marks: Marks, name: str, free: Floats, frame: Frame) -> Floats:
    radii = frame.axis.radii
    if (radii == 1).all():
        return marks.radial(name, frame.radius, frame.thickness, float(free[0]))
    return marks.radial(name, frame.radius * radii[marks.sector], frame.thickness, free[marks.sector])


def _pull(marks: Marks, frame: Frame) -> Pull:
    bend = np.broadcast_to(np.array(marks.style("bend"), float), len(marks))
    if marks.rows[STYLE + "bend_radius"].null_count() == marks.rows.height:
        return Pull(bend)
    radius = marks.radial("bend_radius", frame.radius, frame.thickness, np.nan)
    return Pull(bend, radius, np.array(marks.style("crest"), float), marks.style("purity"))


def _with_hairlines(style: Style, marks: Marks, first: End, second: End) -> Style:
    """A ribbon narrows towards its middle, so one with two fine ends would fade away unless it were stroked."""
    widths = (arc_px(end.high - end.low, end.radius) for end in (first, second))
    bare = (np.asarray(style.stroke) & 0xFF == 0) | (np.asarray(style.stroke_width) == 0)
    fine = (np.maximum(*widths) < 1) & bare
    if not fine.any() or STYLE + GRADIENT_END in marks.rows.columns:
        return style
    fill, stroke = np.where(fine, NO_COLOR, style.fill), np.where(fine, style.fill, style.stroke)
    width = np.where(fine, MIN_WIDTH, style.stroke_width)
    return replace(style, fill=fill.astype(np.uint32), stroke=stroke.astype(np.uint32), stroke_width=width)


def _with_gradient(style: Style, marks: Marks, first: End, second: End) -> Style:
    if STYLE + GRADIENT_END not in marks.rows.columns:
        return style
    ends = marks.rows.select(pl.coalesce(STYLE + GRADIENT_END, STYLE + "color")).to_series().to_numpy()[marks.row]
    points = *to_xy(first.middle, first.radius), *to_xy(second.middle, second.radius)
    return replace(style, gradient=Gradient(*points, faded(ends, marks.style("opacity"))))


def _inverted(rows: pl.DataFrame) -> Bools:
    return rows.select(inverted(rows)).to_series().to_numpy()


def _paired(rows: pl.DataFrame, selection: Selection, ribbons: bool) -> tuple[Pieces, Pieces]:
    return paired((intervals(rows), intervals(rows, "2")), _inverted(rows), selection, ribbons)
