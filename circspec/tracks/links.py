"""Links: curves and ribbons between two places."""

from typing import Annotated, Any, Literal, get_args

import numpy as np
import polars as pl
from msgspec import Meta

from circspec.common.arrays import Bools, Floats, has_row
from circspec.common.records import replace
from circspec.data import chords
from circspec.data.dataset import Dataset
from circspec.data.query import LayerTables, RowNeeds
from circspec.data.scope import inverted
from circspec.data.transforms import DataContext
from circspec.genome.assembly import Assembly
from circspec.genome.selection import Pieces, Selection
from circspec.inputs.files import Files, Input
from circspec.ir import NO_COLOR, Gradient, Paths, Style, to_xy
from circspec.layout.pairing import paired
from circspec.lower import link_shapes
from circspec.lower.context import MIN_WIDTH, DrawContext, arc_px
from circspec.lower.layer import Drawing, Layer, intervals
from circspec.lower.link_routes import USUAL_STRENGTH, along_tree, routes, through_groups
from circspec.lower.link_shapes import End, Pull
from circspec.lower.marks import Marks
from circspec.lower.simplify import is_simplified, merge, snapped
from circspec.spec.nodes import Node
from circspec.spec.option_types import doc, for_import
from circspec.spec.style import Computed, DashProperty, Radius, StrokeProperty, StrokeWidthProperty, radius_pixels
from circspec.style.colors import faded
from circspec.style.properties import GRADIENT_END, STYLE, Property, number_property, parse_flag, radial_property
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import LayerType, outline_defaults

_THINNEST_RIBBON = 0.6  # px


Twist = Literal["auto", "never", "literal", "always"]
BendProperty = Annotated[
    Annotated[float, Meta(ge=-10, le=2)] | Computed | None,
    doc(
        "How far a link curves inward: 1 is to the centre, 0 is not at all, and below 0 is outward. Default: from "
        "the distance between its ends."
    ),
]
CrestProperty = Annotated[
    Annotated[float, Meta(ge=-100, le=100)] | Computed | None,
    for_import(
        "How far a link runs radially from each end, as a fraction of the distance to `bend_radius`. It needs "
        "`bend_radius`."
    ),
]
PurityProperty = Annotated[
    Annotated[float, Meta(ge=-100, le=100)] | Computed | None,
    for_import(
        "How strongly a link is pulled towards `bend_radius`: 1 is fully, and 0 leaves it straight. It needs "
        "`bend_radius`. Default: 1."
    ),
]
_TWISTS: tuple[str, ...] = get_args(Twist)


def _parse_twist(value: Any, theme: Theme) -> int | None:
    """Parses `twist`. In a row's options, Circos writes `always` as `twist=1`."""
    if value in _TWISTS:
        return _TWISTS.index(value)
    return _TWISTS.index("always") if parse_flag(value, theme) else None


def _parse_flat(value: Any, theme: Theme) -> int | None:
    return _TWISTS.index("never") if parse_flag(value, theme) else None


_RADIUS2 = radial_property(for_import("The radius of a link's second end."))
_PROPERTIES = {
    "bend": number_property(BendProperty, (-10, 2)),
    "bend_radius": radial_property(for_import("The radius that a link is pulled towards."), ("bezier_radius",)),
    "crest": number_property(CrestProperty, (-100, 100)),
    "purity": number_property(PurityProperty, (-100, 100), circos_names=("bezier_radius_purity",)),
    "twist": Property(
        Annotated[Twist | None, doc("Whether a ribbon twists.")],
        pl.Int8(),
        _parse_twist,
        implied_by={"flat": _parse_flat},
    ),
    "radius": radial_property(doc("The radius of a link's first end."), ("radius1",)),
    "radius2": replace(_RADIUS2, implied_by={"radius": _RADIUS2.parse}),
}


class Links(LayerType, frozen=True):
    """A layer of links, or a chord diagram with `type: chord`."""

    type: Annotated[
        Literal["link", "chord"],
        doc("The type of the layer. `chord` reads a matrix or a from/to/value table, and makes the sectors from it."),
    ] = "link"
    ribbon: Annotated[
        bool | None, doc("Whether each link is a ribbon that is as wide as its ends. Default: only in a chord diagram.")
    ] = None
    radius: Annotated[
        Radius | None, doc("The radius of the ends of the links. Default: just inside the innermost track.")
    ] = None
    radius2: Annotated[
        Radius | None, for_import("The radius of the second end of each link. Default: the same as `radius`.")
    ] = None
    bend: BendProperty = None
    bend_radius: Annotated[
        Radius | None, for_import("The radius that links are pulled towards, instead of `bend`.")
    ] = None
    route: Annotated[
        Literal["tree", "groups"] | None,
        doc(
            "Bundles the links along the `tree`, or through their `groups`. `bend` is then the strength. Default: 0.85."
        ),
    ] = None
    crest: CrestProperty = None
    purity: PurityProperty = None
    twist: Annotated[
        Twist,
        doc(
            "When a ribbon twists. `auto` twists only inverted links, and `literal` joins start to start and end to "
            "end."
        ),
    ] = "auto"
    arrow: Annotated[bool, doc("Whether a link has an arrowhead at its second end.")] = False
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None
    dash: DashProperty = None
    symmetric: Annotated[
        bool, doc("Whether A to B is the same as B to A in a chord diagram, so that each pair is drawn once.")
    ] = False
    self_links: Annotated[bool, doc("Whether a chord diagram shows the flow from a sector to itself.")] = True
    order: Annotated[
        Literal["position", "value", "data"],
        doc(
            "The order of the chords in a sector. `position` sorts them by their other end so that few cross, `value` "
            "is largest first, and `data` is as in the file."
        ),
    ] = "position"

    own_properties = _PROPERTIES

    @property
    def as_ribbons(self) -> bool:
        return self.type == "chord" if self.ribbon is None else self.ribbon

    def row_needs(self) -> RowNeeds:
        return RowNeeds(draws="flows" if self.type == "chord" else "links")

    def before_sectors(self, tables: LayerTables, files: Files) -> LayerTables:
        if self.type == "link":
            return tables
        query = tables.query
        if len(tables.inputs) > 1:
            raise (query.node / "data").error("bad_value", "a chord diagram takes one table", "join the files first")
        return chords.flows(tables.inputs[0], query, self.symmetric, self.self_links, files)

    def after_sectors(self, node: Node, context: DataContext) -> list[Input]:
        if self.type == "link":
            return super().after_sectors(node, context)
        (each,) = context.inputs
        ranks = context.ranks(own.name for own in each.table.sequences)
        return [chords.placed(each, ranks, self.order, self.symmetric)]

    def visible(self, rows: pl.DataFrame, selection: Selection) -> Bools:
        return has_row(_paired(rows, selection, self.as_ribbons)[0].row, rows.height)

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        self._check_route(data.assembly, node)
        self._note_ribbon_keys(data, node)
        by_rule = any("bend_radius" in rule.set for rule in self.rules or ())
        for key, value in (("crest", self.crest), ("purity", self.purity)):
            if value is not None and self.bend_radius is None and not by_rule:
                raise (node / key).error("missing_key", f"'{key}' needs 'bend_radius'", "add 'bend_radius: 0'")
        return data

    def _note_ribbon_keys(self, data: Dataset, node: Node) -> None:
        idle = {"twist": self.twist not in ("auto", "never"), "stroke": None not in (self.stroke, self.color)}
        for key in (key for key, is_idle in idle.items() if is_idle and not self.as_ribbons):
            message = f"'{key}' has no effect, because these links are lines"
            data.ledger.log.note("no_effect", message, (node / key).place, "add 'ribbon: true', or remove it")

    def _check_route(self, assembly: Assembly, node: Node) -> None:
        if self.route and (self.as_ribbons or self.bend_radius is not None):
            other = "ribbons" if self.as_ribbons else "'bend_radius'"
            raise (node / "route").error("conflict", f"'route' cannot be used with {other}", "keep one of them")
        if self.route == "tree" and assembly.tree is None:
            hint = "add a 'tree' track, or in 'ideograms' give a tree as 'karyotype', or 'cluster'"
            raise (node / "route").error("missing_key", "there is no tree to follow", hint)
        if self.route == "groups" and not assembly.names.groups:
            raise (node / "route").error(
                "missing_key", "there are no groups", "add 'group_by' or 'groups' to 'ideograms'"
            )

    def style_traits(self) -> StyleTraits:
        return StyleTraits("box" if self.as_ribbons else "line", thin=True)

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        log_count = np.log10(data.rows.height + 1)
        opacity = float(np.interp(log_count, (1.5, 2.5, 3.5, 4, 4.7, 5.5), (0.85, 0.6, 0.35, 0.15, 0.03, 0.02)))
        own: dict[str, Any] = {"bend": None, "radius": None, "radius2": None}
        own |= {"bend_radius": None, "crest": None, "purity": 1.0}
        if self.as_ribbons:
            own |= (
                {"twist": 0}
                | outline_defaults(self.dash or self.stroke_width, theme)
                | {"opacity": round(float(np.clip(1.6 * opacity, 0, 0.7)), 2)}
            )
            if self.type == "chord" and self.stroke_width is None and data.rows.height < 200:
                own |= {"stroke": theme.palette.background, "stroke_width": 0.4}  # separates chords of one colour
        else:
            width = float(np.interp(log_count, (1.5, 3.5), (1.2, 0.5)))
            own |= {"opacity": round(opacity, 2), "stroke_width": round(width * theme.unit, 1)}
        return super().style_defaults(data, theme, color) | own

    def style_overrides(self, data: Dataset, theme: Theme) -> dict[str, Any]:
        overrides = super().style_overrides(data, theme)
        if self.radius2 is None:
            overrides["radius2"] = self.radius
        if self.color is None and "color" not in overrides:
            if self.stroke and not self.as_ribbons:
                overrides["color"] = self.stroke
            elif self.type == "chord":
                overrides["color"] = "source"
        return overrides

    def usual_radius(self, free: float, radius: float) -> float:
        """Returns the radius of the first ends, unless a row or a rule sets another."""
        return free if self.radius is None else radius_pixels(self.radius, radius)

    def draw(self, layer: Layer, free: Floats, context: DrawContext) -> Drawing:
        """Returns the links. `free` is the default radius of the ends on each sector."""
        radius = float(free.max())
        if layer.data.rows.is_empty():
            return Drawing([])
        marks, others = (
            layer.marks(context.axis, pieces) for pieces in _paired(layer.data.rows, layer.selection, self.as_ribbons)
        )
        if is_simplified(layer):
            angles = (
                (marks.at_start, marks.at_end, others.at_start, others.at_end)
                if self.as_ribbons
                else (marks.middle, others.middle)
            )
            keys = [snapped(arc_px(angle, radius)) for angle in angles]
            keys += [self._twisted(marks, others).astype(int)] if self.as_ribbons else []
            merged = merge(marks, keys)
            marks, others = merged.marks, others.take(merged.values["last"].to_numpy())
        first, second = (
            End(*own.extent(r := _end_radius(own, name, free, context), _THINNEST_RIBBON if self.as_ribbons else 0), r)
            for own, name in ((marks, "radius"), (others, "radius2"))
        )
        pull, eye = _pull(marks, context), self._eye(len(marks), context)
        if self.as_ribbons:
            head = np.full(len(marks), 0.045 * context.radius) if self.arrow else None
            shape = link_shapes.ribbons(first, second, self._twisted(marks, others), pull, head, eye)
            style = marks.filled()
            style = (
                _with_hairlines(style, marks, first, second) if context.theme.conventions.hairline_ribbons else style
            )
        else:
            head = (
                np.full(len(marks), 4 * context.theme.unit) + 1.5 * marks.style("stroke_width") if self.arrow else None
            )
            loop = None if eye is None else eye + 1.5 * marks.style("stroke_width") + (0 if head is None else head / 2)
            if self.route:
                shape = link_shapes.with_heads(*_routed(self.route, marks, others, first, second, pull), head)
            else:
                shape = link_shapes.with_heads(*link_shapes.curves(first, second, pull, loop), head)
            style = marks.stroked()
        return Drawing([Paths(*shape, _with_gradient(style, marks, first, second))], marks.counts)

    def _eye(self, count: int, context: DrawContext) -> float | None:
        """Returns the width in px of the opening in a short link. Many links get smaller loops, which overlap less."""
        if self.type == "chord" or not context.theme.conventions.eases_crowding:
            return None
        return float(np.interp(np.log10(count + 1), (1.5, 3), (0.02, 0.009))) * context.radius

    def _twisted(self, marks: Marks, others: Marks) -> Bools:
        twisted = np.zeros(len(marks), bool)
        for code in np.unique(ways := marks.style("twist")).tolist():
            twisted |= (ways == code) & self._twists(_TWISTS[code], marks, others)
        return twisted

    def _twists(self, way: str, marks: Marks, others: Marks) -> Bools | bool:
        if way in ("never", "always") or self.type == "chord":
            return way in ("literal", "always")
        if way == "auto":
            return _inverted(marks.rows)[marks.row] ^ _join_turned_sequences(marks, others)
        # Start meets start without a twist only where the two ends, as written, run in opposite directions.
        first, second = (
            (own.column(f"start{end}") > own.column(f"end{end}")) ^ (own.axis.at_start > own.axis.at_end)[own.stretch]
            for own, end in ((marks, ""), (others, "2"))
        )
        return first == second


def _routed(route: str, marks: Marks, others: Marks, first: End, second: End, pull: Pull) -> tuple[str, Floats]:
    axis, nodes = marks.axis, marks.axis.selection.assembly.tree
    hierarchy = along_tree(nodes, axis) if route == "tree" and nodes is not None else through_groups(axis)
    start, end = (np.column_stack(to_xy(own.middle, own.radius)) for own in (first, second))
    return routes(hierarchy, (marks.sector, others.sector), (start, end), np.nan_to_num(pull.bend, nan=USUAL_STRENGTH))


def _end_radius(marks: Marks, name: str, free: Floats, context: DrawContext) -> Floats:
    radii = context.axis.radii
    if (radii == 1).all():
        return marks.radial(name, context.radius, context.thickness, float(free[0]))
    return marks.radial(name, context.radius * radii[marks.sector], context.thickness, free[marks.sector])


def _pull(marks: Marks, context: DrawContext) -> Pull:
    bend = np.broadcast_to(np.array(marks.style("bend"), float), len(marks))
    if marks.rows[STYLE + "bend_radius"].null_count() == marks.rows.height:
        return Pull(bend)
    radius = marks.radial("bend_radius", context.radius, context.thickness, np.nan)
    return Pull(bend, radius, np.array(marks.style("crest"), float), marks.style("purity"))


def _with_hairlines(style: Style, marks: Marks, first: End, second: End) -> Style:
    """Strokes the ribbons that have two thin ends. A ribbon narrows in its middle, so these would be invisible."""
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


def _join_turned_sequences(marks: Marks, others: Marks) -> Bools | bool:
    """A scaffold that runs the same way round as its reference was assembled backwards, and untangling has turned it.

    Most of its alignments are then inverted, so it is the others that twist.
    """
    axis = marks.axis
    if (sides := axis.selection.assembly.sides) is None:
        return False
    side, is_backwards = sides[axis.selection.seq], axis.at_start > axis.at_end
    return (side[marks.stretch] != side[others.stretch]) & (is_backwards[marks.stretch] == is_backwards[others.stretch])
