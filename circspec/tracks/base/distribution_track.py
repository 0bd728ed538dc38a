"""Values gathered by sector or window, for the tracks that show their spread."""

from typing import Annotated, Any

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.layout.ring import Ring
from circspec.lower.context import Frame, Look, degrees
from circspec.lower.layer import Layer, Marks
from circspec.spec.option_types import Distance, Share, doc, position
from circspec.spec.style import StrokeProperty, StrokeWidthProperty
from circspec.tracks.base.value_track import ValueTrack

_WIDEST = 26.0  # px, unless a width is stated


class Spread(Struct, frozen=True):
    """Groups of values, as shares of the ring's height."""

    marks: Marks  # the first row of each group, at the group's own angles
    shares: Floats  # rising within each group
    group: Ints  # of each share
    first: Ints
    count: Ints
    members: Marks  # the row of each share

    def quantile(self, q: float) -> Floats:
        return np.interp(self.first + q * (self.count - 1), np.arange(len(self.shares)), self.shares)

    def across(self, share: Floats | float) -> Floats:
        """The angle at a share of the way from each group's middle to its clockwise side."""
        return self.marks.middle + share * np.abs(self.marks.at_end - self.marks.at_start) / 2


class DistributionTrack(ValueTrack, frozen=True):
    window: Annotated[Distance | None, doc("Gathers rows in windows of this size. Default: one for each sector.")] = (
        None
    )
    width: Annotated[Share | None, doc("The share of its sector or window that the marks fill.")] = None
    stroke: StrokeProperty = None
    stroke_width: StrokeWidthProperty = None

    whole_sectors = True
    usual_height = 0.2

    def defaults(self, data: Dataset, look: Look, color: int) -> dict[str, Any]:
        own = {"stroke": look.palette.theme.ink, "stroke_width": 0.6 * look.unit}
        return super().defaults(data, look, color) | own

    def spread(self, layer: Layer, ring: Ring, frame: Frame) -> Spread:
        marks, selection = layer.anchors(frame.axis), frame.axis.selection
        start, end = selection.start[marks.stretch], selection.end[marks.stretch]
        if self.window is not None:
            size = position(self.window)
            window = np.floor(np.minimum((marks.start + marks.end) / 2, np.nextafter(end, -np.inf)) / size) * size
            start, end = np.maximum(start, window), np.minimum(end, window + size)
        shares = ring.shares(marks.column("value"), marks.sector)
        order = np.lexsort((shares, marks.series, start, marks.stretch))
        keys = np.array([marks.stretch, start, marks.series])[:, order]
        opens = np.append(True, (np.diff(keys) != 0).any(axis=0))
        first = np.flatnonzero(opens)
        leaders = np.minimum.reduceat(order, first)
        own = marks.take(leaders)
        whole = replace(
            own,
            at_start=frame.axis.angle(own.stretch, start[leaders]),
            at_end=frame.axis.angle(own.stretch, end[leaders]),
        )
        series = max(len(layer.data.series), 1)
        roomy = degrees(_WIDEST * series, ring.middle) / np.maximum(np.abs(whole.at_end - whole.at_start), 1e-12)
        slots = whole.slots(np.minimum(0.75, roomy) if self.width is None else self.width, series)
        slots = slots.slots(0.86 if series > 1 else 1, 1)
        return Spread(
            slots, shares[order], np.cumsum(opens) - 1, first, np.diff(first, append=len(order)), marks.take(order)
        )
