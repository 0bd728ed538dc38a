"""Which values of a value axis get a label and a grid line."""

import numpy as np

from circspec.common.ranges import Range, tick_text
from circspec.guides.ring_names import AxisLabels
from circspec.layout.ring import Ring
from circspec.lower.layer import Layer
from circspec.spec.option_types import pixels
from circspec.spec.track_options import ValueAxis, ValueTrackOptions
from circspec.style.metrics import BOX_HEIGHT
from circspec.style.theme import Theme

_MOST_CELL_AXES = 60


def axis_values(options: ValueTrackOptions, span: Range, ring: Ring, theme: Theme) -> list[float]:
    if isinstance(options.axis, ValueAxis) and options.axis.at is not None:
        return [value for value in options.axis.at if -1e-9 <= span.fraction(value) <= 1 + 1e-9]
    room = ring.height / (2.2 * theme.small_font)
    ticks = span.ticks(max(room, 1))
    if (ticks[0], ticks[-1]) == (span.low, span.high) or room >= 3.5:
        return ticks
    zero_fits = span.kind != "log" and min(span.fraction(0.0), 1 - span.fraction(0.0)) * room > 0.65
    return [span.low, 0.0, span.high] if zero_fits else [span.low, span.high]


def row_labels(marks: list[tuple[float, str]], ring: Ring, size: float, color: int) -> AxisLabels:
    """Names the rows of a ring, or every second or third one if they are too thin for more."""
    every = int(np.ceil(size * BOX_HEIGHT * len(marks) / max(ring.height, 1e-3)))
    return AxisLabels(marks[::every], size, color, is_numeric=False, is_partial=every > 1)


def value_axis_labels(options: ValueTrackOptions, layer: Layer, ring: Ring, theme: Theme) -> list[AxisLabels]:
    """Returns one axis before the track's first cell, or one for each cell if their ranges differ."""
    is_overlay = options.overlay is not False
    # An overlay with neither data nor a range only marks places in its ring.
    only_marks = is_overlay and options.data is None and options.shares_overlay_scale
    by_default = theme.conventions.default_guides and not only_marks
    if not (by_default if options.axis is None else options.axis):
        return []
    axis = options.axis if isinstance(options.axis, ValueAxis) else ValueAxis()
    size = theme.small_font if axis.font_size is None else pixels(axis.font_size)
    color = theme.color(axis.color, layer.style.color if is_overlay and layer.style.color else theme.palette.muted)
    # The legend can give the range of a named track.
    required = not options.name or options.axis is not None
    if names := layer.data.categories:
        places = ring.at(ring.scale.whole.fraction(np.arange(len(names))[::-1].astype(float)))
        return [row_labels(list(zip(places.tolist(), names, strict=True)), ring, size, color)]
    found = []
    for sector in layer.selection.active_sectors.tolist()[: _MOST_CELL_AXES if ring.scale.cells else 1]:
        span, own = ring.range_of(sector), ring.on(sector)
        values = axis_values(options, span, own, theme)
        marks = [(float(own.at(span.fraction(value))), tick_text(value)) for value in values]
        found.append(AxisLabels(marks, size, color, sector, required=required, ring=own))
    return found
