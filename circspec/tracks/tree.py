"""A tree whose leaves are the sectors."""

from typing import Annotated, Any, Literal

import numpy as np
import polars as pl
from msgspec import Meta
from msgspec.structs import asdict

from circspec.common.ranges import tick_text
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import RowCounts
from circspec.data.query import LayerTables, RowQuery
from circspec.data.trees.rows import DEEPEST, PARENT_DEPTH, PARENT_RANK
from circspec.data.trees.shape import ladderized, rooted
from circspec.diagnostics import Diagnostic, counted, listing
from circspec.guides.ring_names import AxisLabels
from circspec.inputs.files import Files, Input
from circspec.ir import NO_COLOR, Paths, Style, to_xy
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext
from circspec.lower.geometry import spokes
from circspec.lower.layer import Drawing, Layer
from circspec.lower.tree_parts import TreeFrame, clade_wedges
from circspec.spec.option_types import Text, doc
from circspec.spec.style import ColorScale, DashProperty, NumberScale, StrokeWidthProperty
from circspec.style.sheet import StyleTraits
from circspec.style.theme import HAIRLINE, Theme
from circspec.tracks.base.track import Track
from circspec.tracks.base.tree_track import SupportNumbers, Symbols, TreeSymbols, TreeTrack


class Tree(TreeTrack, frozen=True, tag="tree"):
    """A Newick, NEXUS or phyloXML tree, whose leaves are the sectors. With no `data`, the dendrograms of `cluster`.

    Rules can use each branch's `name`, `length`, `support`, `depth`, `leaf`, `leaves` and `clade`, and the columns
    of the sector table that all its leaves share.
    """

    root: Annotated[
        Text | Annotated[list[Text], Meta(min_length=1)] | None,
        doc("Where the tree is rooted: `midpoint`, or the leaves of an outgroup. Default: as in the file."),
    ] = None
    ladderize: Annotated[bool, doc("Whether the smaller clade comes first at every fork.")] = False
    tips: Annotated[bool | Symbols, doc("Whether each leaf has a symbol, or their options.")] = False
    nodes: Annotated[bool | Symbols, doc("Whether each fork has a symbol, or their options.")] = False
    support: Annotated[
        Literal["dots", "numbers"] | None, doc("How the support of each fork is shown. Default: not at all.")
    ] = None
    min_support: Annotated[float | None, doc("The lowest support that is shown, such as 70.")] = None
    leaders: Annotated[bool, doc("Whether dotted lines join each leaf to the ring's edge.")] = True
    axis: Annotated[bool, doc("Whether an axis shows the distance from the root, or the height of a dendrogram.")] = (
        True
    )
    stroke_width: StrokeWidthProperty = None
    dash: DashProperty = None

    def companions(self) -> dict[str, Track]:
        shared: dict[str, Any] = {key: getattr(self, key) for key in TreeTrack.SHARED_KEYS}
        found: dict[str, Track] = {}
        for key, symbols in (("tips", self.tips), ("nodes", self.nodes)):
            if symbols is not False:
                own = asdict(Symbols() if symbols is True else symbols)
                found[key] = TreeSymbols(**shared, at_tips=key == "tips", where=own.pop("filter"), **own)
        where = "not is_missing(support)" if self.min_support is None else f"support >= {self.min_support!r}"
        if self.support == "dots":
            size = NumberScale(field="support", range=[1.5, 5.5], title="Support")
            found["support"] = TreeSymbols(**shared, where=where, size=size)
        elif self.support == "numbers":
            found["support"] = SupportNumbers(**shared, where=where)
        return found

    def read(self, query: RowQuery, files: Files) -> list[Input]:
        for key in ("root", "ladderize") if self.data is None else ():
            if getattr(self, key):
                raise (query.node / key).error("missing_key", f"'{key}' needs 'data'", "name the file of a tree")
        for key, needed in (("min_support", "support"), ("wedges", "clades")):
            if getattr(self, key) not in (None, False) and not getattr(self, needed):
                raise (query.node / key).error("missing_key", f"'{key}' needs '{needed}'", f"add '{needed}'")
        return [] if self.data is None else super(TreeTrack, self).read(query, files)

    def before_sectors(self, tables: LayerTables, files: Files) -> LayerTables:
        node = tables.query.node
        if len(tables.inputs) > 1:
            raise (node / "data").error("bad_value", "a tree track takes one file", "give each tree its own track")
        for each in tables.inputs:
            with (node / "root").blamed():
                nodes = each.table.rows if self.root is None else rooted(each.table.rows, self.root)
            nodes = ladderized(nodes) if self.ladderize and nodes.height else nodes
            by_name = {leaf.name: leaf for leaf in each.table.sequences}
            leaves = tuple(by_name[name] for name in nodes.filter("leaf")["name"])
            # Links that follow the tree must find its forks where they are drawn.
            drawn = nodes if self.lengths else nodes.with_columns(length=pl.lit(None, pl.Float64))
            table = replace(each.table, rows=nodes, sequences=leaves, nodes=drawn)
            return replace(tables, inputs=[replace(each, table=table)])
        return tables

    def style_traits(self) -> StyleTraits:
        is_by_clade = bool(self.clades) and self.color is None
        missing = "Other" if is_by_clade else "Mixed"
        return StyleTraits("line", thin=True, color_cycle=None, missing_label=missing, spec_field="clade")

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        width = float(np.interp(np.log10(data.rows.height + 1), (1.5, 3.3), (1.3, 0.4)))
        return super().style_defaults(data, theme, theme.palette.muted) | {"stroke_width": round(width * theme.unit, 1)}

    def style_overrides(self, data: Dataset, theme: Theme) -> dict[str, Any]:
        by_clade = (
            ColorScale(field="clade", domain=list(self.clades), title=self.name or "Clade") if self.clades else None
        )
        return super().style_overrides(data, theme) | {"color": self.color or by_clade}

    def ring_traits(self) -> RingTraits:
        if self.data is None:  # a dendrogram leaves room in the middle, and is not the main thing
            return RingTraits(0.24, "stretch", self.orientation, has_text=self.wedges)
        return RingTraits(0.5, "fill", self.orientation, has_text=self.wedges)

    def axis_labels(self, layer: Layer, ring: Ring, context: DrawContext) -> list[AxisLabels]:
        rows = layer.data.rows
        if not (self.axis and self.lengths and rows.height and rows["length"].abs().sum() > 0):
            return []
        frame = TreeFrame.of(layer, ring, self.wedges, context)
        ticks = np.array(frame.depths.ticks(float(np.clip(ring.height / (2.5 * context.theme.small_font), 0.1, 7))))
        radii = frame.radius(rows[DEEPEST][0] - ticks if "height" in rows.columns else ticks)
        # Near the centre the gap is too narrow for a label.
        marks = [
            (at, tick_text(tick))
            for at, tick in zip(radii.tolist(), ticks.tolist(), strict=True)
            if at > 0.45 * ring.r1
        ]
        return [AxisLabels(marks, context.theme.small_font, context.theme.palette.muted)] if marks else []

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, frame = layer.anchors(context.axis), TreeFrame.of(layer, ring, self.wedges, context)
        (angle, tip), fork = frame.places(marks), frame.angle(marks.column(PARENT_RANK))
        base, edge = frame.radius(marks.column(PARENT_DEPTH)), float(frame.ring.at(1.0))
        numbers = np.column_stack([*to_xy(fork, base), base, fork, angle, *to_xy(angle, tip)])
        dotted = Style(NO_COLOR, context.theme.palette.ideogram, HAIRLINE * context.theme.unit, (0.8, 1.4))
        short = marks.column("leaf") & (np.abs(tip - edge) > 1) & self.leaders
        under, unnamed = clade_wedges(marks, frame, self.color is None, context) if self.wedges else ([], [])
        lines = [spokes(angle[short], tip[short], edge, dotted), Paths("MAL", numbers, marks.stroked())]
        if not unnamed or self.color is None:  # the legend names coloured clades
            return Drawing([*under, *lines])
        message = f"there is no room for the name of {counted(len(unnamed), 'clade')}: {listing(unnamed)}"
        hint = "remove the tree's 'color', so that the legend names them, or increase the figure's size"
        warning = Diagnostic("warning", "no_room", message, None, hint)
        return Drawing([*under, *lines], RowCounts(diagnostics=(warning,)))
