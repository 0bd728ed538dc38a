"""A track that a Python function draws, cell by cell."""

from collections.abc import Callable
from typing import Annotated, Any

import polars as pl
from msgspec.structs import asdict

from circspec.data.dataset import Dataset
from circspec.data.transforms import DataContext
from circspec.diagnostics import suggest
from circspec.formats.table import LINE, Table
from circspec.inputs.files import Files, Input
from circspec.ir import Batch
from circspec.layout.ring import Ring
from circspec.lower.cell import Cell
from circspec.lower.context import Frame
from circspec.lower.layer import Layer
from circspec.spec.nodes import Node
from circspec.spec.option_types import doc
from circspec.spec.source import DataSource
from circspec.tracks.base.value_track import ValueTrack


class _PanelInput(Input, frozen=True):
    function: Callable[..., object] = print


class _PanelData(Dataset, frozen=True):
    function: Callable[..., object] = print


class Panel(ValueTrack, frozen=True, tag="panel"):
    """For the Python API only: a function is called for each cell, and draws in the cell's coordinates."""

    draw_with: Annotated[str | None, doc("The function, or its name in `circspec.build(functions=...)`.")] = None

    fourth_column = None
    whole_sectors = True

    def read(self, node: Node, files: Files, leaves: bool) -> list[Input]:
        if self.draw_with not in files.functions:
            hint = "a spec never runs code: build it from Python, with circspec.build(spec, functions={name: function})"
            hint = suggest(self.draw_with or "", files.functions, "functions") if files.functions else hint
            raise (node / "draw_with").error("unknown_function", f"no function is named '{self.draw_with}'", hint)
        empty = pl.DataFrame(schema={"chrom": pl.String, "start": pl.Float64, "end": pl.Float64, LINE: pl.UInt32})
        inputs = (
            super().read(node, files, leaves)
            if self.data
            else [Input(Table(empty), DataSource(), node, lambda _: node.place)]
        )
        return [_PanelInput(**asdict(each), function=files.functions[self.draw_with or ""]) for each in inputs]

    def dataset(self, node: Node, context: DataContext) -> Dataset:
        assert isinstance(context.inputs[0], _PanelInput)
        return _PanelData(**asdict(super().dataset(node, context)), function=context.inputs[0].function)

    def arrange(self, data: Dataset, node: Node) -> Dataset:
        valued = "value" in data.rows.columns
        return super().arrange(data if valued else data.with_rows(data.rows.with_columns(value=None)), node)

    def usable(self, data: Dataset) -> Dataset:
        return data

    def draws(self, layer: Layer) -> bool:
        return True

    def draw(self, layer: Layer, ring: Ring, frame: Frame) -> list[Batch]:
        assert isinstance(layer.data, _PanelData)
        marks = layer.anchors(frame.axis)
        sectors = marks.sector
        batches: list[Any] = []
        for sector in layer.selection.active_sectors.tolist():
            layer.data.function(Cell(layer, marks.take(sectors == sector), sector, ring, frame, batches))
        return batches
