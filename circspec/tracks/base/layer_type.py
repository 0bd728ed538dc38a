"""The methods that the passes call on every type of layer, in the order of the calls."""

from collections.abc import Mapping
from typing import Any, ClassVar

import polars as pl

from circspec.common.arrays import Bools, has_row
from circspec.data.dataset import Dataset
from circspec.data.query import LayerTables, RowNeeds, RowQuery
from circspec.data.reading import read_inputs
from circspec.data.transforms.base import DataContext
from circspec.formats.table import OPTION
from circspec.genome.selection import Selection
from circspec.inputs.files import Files, Input
from circspec.ir import NO_COLOR
from circspec.lower.layer import intervals
from circspec.spec.layer_options import LayerOptions
from circspec.spec.nodes import Node
from circspec.spec.style import ColorScale
from circspec.style.properties import Property
from circspec.style.sheet import StyleTraits
from circspec.style.theme import Theme


class LayerType(LayerOptions, frozen=True):
    """A type of track, or links. Its fields are its keys in the spec.

    Each method serves one pass, and has a default that suits most types. The passes never ask which type a layer is.
    """

    unused_keys: ClassVar[tuple[str, ...]] = ()  # shared keys that would do nothing here, and so are errors
    own_properties: ClassVar[Mapping[str, Property]] = {}  # style properties besides the shared ones

    # Rows

    def row_needs(self) -> RowNeeds:
        return RowNeeds()

    def read(self, query: RowQuery, files: Files) -> list[Input]:
        """Reads the layer's tables. Override this only to make rows from something other than `data`."""
        return read_inputs(query, files)

    def before_sectors(self, tables: LayerTables, files: Files) -> LayerTables:
        """Changes the tables before the sectors are chosen. The sectors may come from these tables."""
        return tables

    def after_sectors(self, node: Node, context: DataContext) -> list[Input]:
        """Gives positions to rows that have none, now that the order of the sectors is known."""
        return list(context.inputs)

    def visible(self, rows: pl.DataFrame, selection: Selection) -> Bools:
        """Returns which rows have a mark on the sectors that are shown."""
        return has_row(selection.split(*intervals(rows)).row, rows.height)

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        """Checks the columns, and adds those that rules may read."""
        return data

    # Style

    def style_traits(self) -> StyleTraits:
        return StyleTraits()

    def style_defaults(self, data: Dataset, theme: Theme, color: int) -> dict[str, Any]:
        """Returns the type's style properties with their defaults. `color` is the next in the colour cycle."""
        shared = {"color": color, "opacity": 1.0, "z": 0.0, "show": True, "tooltip": None, "url": None}
        return shared | ({"dash": None} if "dash" in self.__struct_fields__ else {})

    def style_overrides(self, data: Dataset, theme: Theme) -> dict[str, Any]:
        """Returns values that replace the layer's own keys, in the form that a spec uses."""
        if self.color is None and len(data.series) > 1:
            return {"color": ColorScale(field="series")}
        if self.color is None and "color" in data.rows.columns and OPTION + "color" not in data.rows.columns:
            return {"color": ColorScale(field="color")}
        return {}

    def after_rules(self, data: Dataset, node: Node) -> Dataset:
        """Drops the rows that cannot be drawn. Rules may have changed their values and labels."""
        return data


def outline_defaults(stroke_width: object, theme: Theme, usual_width: float = 0.5) -> dict[str, Any]:
    """Returns the defaults of a filled mark, which has no outline unless its colour or width is specified."""
    return {"stroke": NO_COLOR if stroke_width is None else theme.palette.ink, "stroke_width": usual_width * theme.unit}
