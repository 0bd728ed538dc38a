"""A styled layer, and its rows as marks on the circle."""

import numpy as np
import polars as pl
from msgspec import Struct, field

from circspec.common.arrays import Floats, Ints
from circspec.data.dataset import Dataset
from circspec.data.ledger import COPIES, SEQ, RowCounts
from circspec.genome.selection import Pieces, Selection
from circspec.ir import Batch
from circspec.layout.axis import Axis
from circspec.lower.marks import Marks
from circspec.spec.layer_options import LayerOptions
from circspec.spec.nodes import Node
from circspec.style.cascade import LayerStyle


class Layer(Struct, frozen=True):
    """One track or one set of links, with its rows styled and ready to draw."""

    id: str
    options: LayerOptions
    node: Node
    data: Dataset
    selection: Selection  # active on the sectors that the layer is drawn on
    style: LayerStyle

    def spans(self, axis: Axis) -> Marks:
        """Returns a mark for each visible piece of each row."""
        return self.marks(axis, axis.split(self.selection, *intervals(self.data.rows)))

    def points(self, axis: Axis) -> Marks:
        """Returns a mark at the middle of each row."""
        return self.marks(axis, self.selection.split(*midpoints(self.data.rows)))

    def anchors(self, axis: Axis) -> Marks:
        """Returns one mark for each row, which is its widest visible piece."""
        marks = self.spans(axis)
        if len(marks) == self.data.rows.height:
            return marks
        order = np.lexsort((-np.abs(marks.at_end - marks.at_start), marks.row))
        return marks.take(np.sort(order[np.diff(marks.row[order], prepend=-1) > 0]))

    def marks(self, axis: Axis, pieces: Pieces) -> Marks:
        at_start = axis.angle(pieces.stretch, pieces.start)
        at_end = at_start if pieces.end is pieces.start else axis.angle(pieces.stretch, pieces.end)
        rows = self.data.rows
        copies = rows[COPIES].to_numpy()[pieces.row] if COPIES in rows.columns else None
        return Marks(rows, axis, pieces.row, pieces.stretch, pieces.start, pieces.end, at_start, at_end, copies).by_z()


def intervals(rows: pl.DataFrame, end: str = "") -> tuple[Ints, Floats, Floats]:
    """Returns each row's sequence, and its lower and higher position."""
    first, second = rows[f"start{end}"].to_numpy(), rows[f"end{end}"].to_numpy()
    if (first > second).any():
        first, second = np.minimum(first, second), np.maximum(first, second)
    return rows[SEQ + end].to_numpy(), first, second


def midpoints(rows: pl.DataFrame) -> tuple[Ints, Floats, Floats]:
    seq, start, end = intervals(rows)
    middle = (start + end) / 2
    return seq, middle, middle


class Drawing(Struct, frozen=True):
    """The result of drawing a layer: its shapes, and the counts of rows that were merged or dropped."""

    batches: list[Batch]
    counts: RowCounts = field(default_factory=RowCounts)
