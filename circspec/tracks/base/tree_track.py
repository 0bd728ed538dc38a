"""What the tree shares with the layers that it brings: its symbols, and the numbers of its support."""

from typing import Annotated, Any, ClassVar

import numpy as np
import polars as pl
from msgspec import Meta

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.query import RowNeeds, RowQuery
from circspec.data.transforms import DataContext
from circspec.data.trees.rows import tree_rows, with_shared_traits
from circspec.formats.table import WEIGHT, Request, Table
from circspec.inputs.files import Files, Input
from circspec.ir import Glyphs, to_xy
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.context import DrawContext, degrees
from circspec.lower.layer import Drawing, Layer
from circspec.lower.text import UnplacedText, around
from circspec.lower.tree_parts import TreeFrame
from circspec.spec.nodes import Node
from circspec.spec.option_types import Expression, Options, Text, doc, number_text
from circspec.spec.source import DataSource
from circspec.spec.style import ColorProperty, OpacityProperty, ShapeProperty, SizeProperty, StrokeProperty
from circspec.spec.track_options import Orientation
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme
from circspec.tracks.base.layer_type import outline_defaults
from circspec.tracks.base.track import Track


class Symbols(Options, frozen=True):
    """The symbols at the leaves or the forks of a tree."""

    filter: Annotated[Expression | None, doc("An expression that is true for the nodes that get a symbol.")] = None
    color: ColorProperty = None
    size: SizeProperty = None
    shape: ShapeProperty = None
    stroke: StrokeProperty = None
    opacity: OpacityProperty = None


class TreeTrack(Track, frozen=True):
    """A track whose rows are the nodes of a tree."""

    lengths: Annotated[
        bool, doc("Whether branches have the lengths in the file. With `false`, the leaves are aligned.")
    ] = True
    clades: Annotated[
        dict[str, Annotated[list[Text], Meta(min_length=1)]] | None,
        doc(
            "The clades to name and colour, such as `{Birds: [hen, finch]}`. A clade is the common ancestor of these "
            "leaves, or a named fork, and all its descendants."
        ),
    ] = None
    wedges: Annotated[
        bool, doc("Whether each of the `clades` lies on a wedge, with its name on a band or in the wedge.")
    ] = False
    orientation: Orientation = None

    unused_keys = ("row_options", "backwards")
    SHARED_KEYS: ClassVar = (
        "lengths", "clades", "wedges", "orientation", "sectors", "filter", "transform", "legend", "z",
    )  # fmt: skip

    def row_needs(self) -> RowNeeds:
        return RowNeeds(draws="tree")

    def read(self, query: RowQuery, files: Files) -> list[Input]:
        """A companion gets the tree's table from the compiler."""
        return []

    def after_sectors(self, node: Node, context: DataContext) -> list[Input]:
        if context.inputs:
            (each,) = context.inputs
        elif (nodes := context.assembly.tree) is not None:
            each = Input(Table(nodes), DataSource(), node, lambda _: node.place, Request("tree"))
        else:
            hint = "name the file of a tree, or add 'table' and 'cluster' to 'ideograms' for dendrograms"
            raise node.error("missing_key", "this layer needs 'data'", hint)
        ranks = context.ranks(each.table.rows.filter("leaf")["name"], each.source.group)
        with (node / "clades").blamed():
            rows = tree_rows(each.table.rows, ranks, self.lengths, self.clades or {})
        return [replace(each, table=replace(each.table, rows=self.weighed(rows), sequences=()))]

    def weighed(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The records of a tree are its leaves."""
        return rows

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        return with_shared_traits(data)


class TreeSymbols(TreeTrack, frozen=True, tag="symbols"):
    """A symbol at each leaf, or at each fork."""

    at_tips: bool = False
    where: str | None = None
    size: SizeProperty = None
    shape: ShapeProperty = None
    stroke: StrokeProperty = None

    def weighed(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.with_columns((pl.col("leaf") == self.at_tips).cast(pl.Int64).alias(WEIGHT))

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        data = super().before_rules(data, node)
        data = data.with_rows(data.rows.filter(pl.col("leaf") == self.at_tips))
        if self.where is None:
            return data
        rows = data.ledger.drop(data.rows, ~data.condition(self.where, node / "filter"), "filter")
        if rows.is_empty() and not data.rows["support"].count() and "support" in self.where:
            data.ledger.log.warn("no_support", "the tree has no support values", node.place, "check the file")
        return data.with_rows(rows)

    def style_traits(self) -> StyleTraits:
        return StyleTraits("glyph", thin=True, color_cycle=None, missing_label="NA" if self.at_tips else "Mixed")

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        size = round(float(np.interp(np.log10(data.rows.height + 1), (1.7, 2.4, 3.3), (6, 4, 1.5))) * theme.unit, 1)
        own = outline_defaults(None, theme) | {"size": size, "shape": 0}
        return super().style_defaults(data, theme, theme.palette.ink) | own

    def ring_traits(self) -> RingTraits:
        return RingTraits(orientation=self.orientation)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks = layer.anchors(context.axis)
        angle, radius = TreeFrame.of(layer, ring, self.wedges, context).places(marks)
        return Drawing(
            [Glyphs(*to_xy(angle, radius), marks.style("size"), marks.style("shape"), angle, marks.filled())]
        )


class SupportNumbers(TreeSymbols, frozen=True, tag="support"):
    """The support of each fork, beside the branch that leads to it. The largest clades are numbered first."""

    def ring_traits(self) -> RingTraits:
        return replace(super().ring_traits(), has_text=True)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, size = layer.anchors(context.axis), context.theme.small_font
        marks = marks.take(np.argsort(-marks.column("leaves"), kind="stable"))
        angle, radius = TreeFrame.of(layer, ring, self.wedges, context).places(marks)
        words = UnplacedText.of(
            (number_text(round(own, 2)) for own in marks.column("support")), size, marks.text_style()
        )
        above = np.where(np.mod(angle, 360) > 180, 1, -1) * degrees(0.6 * size, np.maximum(radius, size))
        text = around(words, angle + above, radius, "radial", 1 if ring.inward else -1).admitted(context.placer)
        lost = marks.rows[marks.row[~np.isin(np.arange(len(marks)), text.owner)]]
        explanation = "there is no room for its support", "set 'min_support', or use 'support: dots'"
        return Drawing([text.texts], layer.data.ledger.loss(lost, "no_room", lambda _: explanation))
