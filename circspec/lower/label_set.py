"""The labels of several tracks as one list, so that they can be placed together."""

import numpy as np
import polars as pl
from msgspec import Struct
from msgspec.structs import asdict

from circspec.common.arrays import Bools, Floats, Ints, has_row
from circspec.data.ledger import RowCounts
from circspec.ir import Columns, Strings, Style
from circspec.layout.label_fan import LabelArea
from circspec.layout.label_repeats import first_of_repeats
from circspec.lower.context import DrawContext
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.lower.text import UnplacedText, objects
from circspec.style.metrics import tidy_lines

FEATURE_ROW = "_feature_row"  # in the rows made for a track's `label`: the index of that track's row
AUTOMATIC = "automatic"  # the facing of labels that do not specify one
_DEEPEST = {True: 0.75, False: 0.45}  # of the radius, outside and inside the ideogram


class TrackLabels(Struct, frozen=True):
    """What one track wants drawn: a mark for each label, with the column `label` and the style of a text track."""

    marks: Marks
    priority: Floats
    facing: str | None
    tiers: int  # the most rings of labels that it may take


class LabelSet(Columns, frozen=True):
    """Labels that have no place yet. Each field has an entry for each label."""

    track: Ints  # the index of its track among those that are placed together
    mark: Ints  # the index of its mark in that track
    text: Strings
    size: Floats
    bold: Bools
    facing: Strings
    priority: Floats
    sector: Ints
    low: Floats  # the angles of its feature
    high: Floats
    angle: Floats  # where its leader enters the ring
    foot: Floats  # the angle at which its leader starts
    start: Floats  # and the radius; NaN for the edge that its ring points at

    @classmethod
    def of(cls, tracks: list[TrackLabels]) -> "LabelSet":
        parts = [asdict(_of_track(at, own)) for at, own in enumerate(tracks)]
        return cls(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})

    def __len__(self) -> int:
        return len(self.track)

    def words(self, bold: bool | None = None) -> UnplacedText:
        """Returns the texts for measuring. If only some are bold, all are measured as bold."""
        return UnplacedText(self.text, self.size, Style(), bool(self.bold.any()) if bold is None else bold)

    def in_order(self) -> "LabelSet":
        """Sorts the labels by angle, and those at one angle by their text."""
        return self.take(np.lexsort((self._text_ranks(), self.angle)))

    def first_of_repeats(self) -> Ints:
        """Returns the index of the label that stands for each: of repeats, the one with the highest priority.

        Among equals it is that of the first track, and then that of the longest feature.
        """
        order = np.lexsort((self.low - self.high, self.track, -self.priority))
        first = first_of_repeats(self._text_ranks()[order], self.sector[order], self.low[order], self.high[order])
        return order[first][np.argsort(order)]

    def _text_ranks(self) -> Ints:
        return pl.Series(self.text.tolist(), dtype=pl.String).rank("dense").to_numpy().astype(np.int64)


def _of_track(index: int, labels: TrackLabels) -> LabelSet:
    marks, count = labels.marks, len(labels.marks)
    low, high = np.sort([marks.at_start, marks.at_end], axis=0)
    return LabelSet(
        track=np.full(count, index),
        mark=np.arange(count),
        text=objects(map(tidy_lines, marks.column("label"))),
        size=np.broadcast_to(marks.style("font_size"), count).astype(float),
        bold=np.broadcast_to(marks.style("bold"), count).astype(bool),
        facing=np.full(count, labels.facing or AUTOMATIC, object),
        priority=labels.priority,
        sector=marks.sector,
        low=low,
        high=high,
        angle=marks.middle,
        foot=marks.middle,
        start=np.full(count, np.nan),
    )


def usual_depth(context: DrawContext, edge: float, outside: bool, tracks: int = 1) -> float:
    """Returns the most px that labels ask for, in a ring that starts at the radius `edge`."""
    return min(_DEEPEST[outside] * tracks * context.radius, np.inf if outside else 0.8 * edge)


def label_area(context: DrawContext, edge: float, side: int, depth: float, is_named: bool) -> LabelArea:
    """A ring that `is_named` keeps its labels out of the gap where its name goes."""
    axis, bounds = context.axis, None
    if axis.span < 360 or (is_named and not axis.closed):
        bounds = float(axis.cell_start.min()), float(axis.cell_end.max())
    return LabelArea(edge, side, depth, bounds, 7 * context.theme.unit, 0.14 * context.radius)


def count_undrawn(layer: Layer, drawn: Ints) -> RowCounts:
    """Counts the rows that are not among the `drawn`, with a warning."""
    rows = layer.data.rows
    hint = "choose labels with 'filter' or 'priority', or make room with 'font_size', 'layers' or the figure's 'size'"
    lost = rows.filter(~has_row(drawn, rows.height))
    return layer.data.ledger.loss(
        lost, "no_room", lambda row: (f"there is no room for the label '{row['label']}'", hint)
    )
