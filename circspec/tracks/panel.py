"""The track type for drawing with a Python function."""

from collections.abc import Callable
from typing import Annotated

import polars as pl
from msgspec.structs import asdict

from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import RowCounts
from circspec.data.query import RowNeeds, RowQuery
from circspec.data.value_column import values_as_numbers
from circspec.diagnostics import suggest
from circspec.formats.table import LINE, Table
from circspec.inputs.files import Files, Input
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingTraits
from circspec.lower.cell import Cell, CellOutput
from circspec.lower.context import DrawContext
from circspec.lower.layer import Drawing, Layer
from circspec.spec.nodes import Node
from circspec.spec.option_types import doc
from circspec.spec.source import DataSource
from circspec.tracks.base.value_track import ValueTrack


class _PanelInput(Input, frozen=True):
    """A table, with the function that draws it."""

    function: Callable[..., object] = print


class Panel(ValueTrack, frozen=True, tag="panel"):
    """A track that a Python function draws, one cell at a time. It works only in the Python API."""

    draw_with: Annotated[
        str | None, doc("The function that draws a cell, or its name in `circspec.build(functions=...)`.")
    ] = None

    def row_needs(self) -> RowNeeds:
        return replace(super().row_needs(), fourth_column=None, whole_sectors=True)

    def read(self, query: RowQuery, files: Files) -> list[Input]:
        node = query.node
        if self.draw_with not in files.functions:
            hint = "a spec never runs code: build it from Python, with circspec.build(spec, functions={name: function})"
            hint = suggest(self.draw_with or "", files.functions, "functions") if files.functions else hint
            raise (node / "draw_with").error("unknown_function", f"no function is named '{self.draw_with}'", hint)
        empty = pl.DataFrame(schema={"chrom": pl.String, "start": pl.Float64, "end": pl.Float64, LINE: pl.UInt32})
        inputs = (
            super().read(query, files) if self.data else [Input(Table(empty), DataSource(), node, lambda _: node.place)]
        )
        return [_PanelInput(**asdict(each), function=files.functions[self.draw_with or ""]) for each in inputs]

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        valued = "value" in data.rows.columns
        return super().before_rules(data if valued else data.with_rows(data.rows.with_columns(value=None)), node)

    def after_rules(self, data: Dataset, node: Node) -> Dataset:
        return values_as_numbers(data, node)

    def ring_traits(self) -> RingTraits:
        return replace(super().ring_traits(), draws_empty=True, has_text=True)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        table = layer.data.inputs[0]
        assert isinstance(table, _PanelInput)
        marks, output = layer.anchors(context.axis), CellOutput()
        sectors = marks.sector
        for sector in layer.selection.active_sectors.tolist():
            table.function(Cell(layer, marks.take(sectors == sector), sector, ring, context, output))
        return Drawing(output.batches, RowCounts(diagnostics=tuple(output.log.diagnostics)))
