"""Track names and value axes, in the gap before the first sector. What does not fit there goes to the legend."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.ir import END, NO_COLOR, START, Batch, Paths, Style, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.text import PlacedText, UnplacedText, flat
from circspec.style.metrics import BOX_HEIGHT
from circspec.style.theme import HAIRLINE

WIDEST_OPENING = 42.0  # degrees
_TICK = 2.0  # px
_SPACE = 3.5  # px


class AxisLabels(Struct, frozen=True):
    """Labels for a ring's radial axis."""

    marks: list[tuple[float, str]]  # radius and text
    font_size: float
    color: int
    sector: int = 0  # the sector at whose start they stand
    is_numeric: bool = True
    required: bool = True  # numbers that do not fit in the gap are drawn inside the cell, and not left to the legend


class RingLabels(Struct, frozen=True):
    """A track's name and axes."""

    ring: Ring
    name: str | None
    axes: list[AxisLabels]


class DrawnRingLabels(Struct, frozen=True):
    """The labels that had room. The legend shows the others."""

    batches: list[Batch]
    named: bool
    rows_unnamed: bool


def _axis_words(axis_labels: AxisLabels) -> UnplacedText:
    return UnplacedText.of((text for _, text in axis_labels.marks), axis_labels.font_size, Style(axis_labels.color))


def _name_words(labels: RingLabels, context: DrawContext) -> UnplacedText:
    return UnplacedText.of([labels.name or ""], context.theme.label_font, Style(context.theme.palette.ink), marked=True)


def _axis_width(axis_labels: AxisLabels) -> float:
    return _SPACE + float(_axis_words(axis_labels).widths.max(initial=0))


def _innermost(axis_labels: AxisLabels) -> float:
    return min((radius for radius, _ in axis_labels.marks), default=np.inf)


def _angle(width: float, radius: float) -> float:
    return float(np.degrees(np.arctan2(width + _SPACE, max(radius, 1e-3))))


def _name_indent(all_labels: list[RingLabels]) -> float:
    """Names line up beyond the widest numbers."""
    numeric = [
        _axis_width(axis_labels) for labels in all_labels for axis_labels in labels.axes[:1] if axis_labels.is_numeric
    ]
    return max(numeric, default=0.0)


def _name_offset(labels: RingLabels, indent: float) -> float:
    return (
        max([indent, *(_axis_width(axis_labels) for axis_labels in labels.axes[:1] if axis_labels.sector == 0)])
        + _SPACE
        + 1
    )


def _name_angle(labels: RingLabels, indent: float, context: DrawContext) -> float:
    words = _name_words(labels, context)
    return _angle(_name_offset(labels, indent) + float(words.widths[0]), labels.ring.middle - float(words.size[0]) / 2)


def gaps_wanted(all_labels: list[RingLabels], context: DrawContext) -> tuple[float, float]:
    """Returns the degrees that the labels need before the first sector, and before the others."""
    indent = _name_indent(all_labels)
    first = [_name_angle(labels, indent, context) for labels in all_labels if labels.name]
    others = []
    for labels in all_labels:
        for axis_labels in labels.axes:
            needed = _angle(_axis_width(axis_labels), _innermost(axis_labels))
            if axis_labels.sector == 0:
                first.append(needed)
            if len(labels.axes) > 1:
                others.append(needed)
    first_gap, other_gaps = (
        max((angle for angle in own if angle <= WIDEST_OPENING), default=-0.5) for own in (first, others)
    )
    return first_gap + 0.5, other_gaps + 0.5


def draw_ring_labels(labels: RingLabels, all_labels: list[RingLabels], context: DrawContext) -> DrawnRingLabels:
    axis, ring = context.axis, labels.ring
    batches: list[Batch] = []
    rows_unnamed = False
    for axis_labels in labels.axes:
        gap = (
            axis.opening
            if axis_labels.sector == 0
            else _free_before(axis_labels.sector, len(labels.axes) == 1, context)
        )
        fits = _angle(_axis_width(axis_labels) - _SPACE / 2, _innermost(axis_labels)) <= gap
        if fits or (axis_labels.is_numeric and axis_labels.required):
            batches += _draw_axis(axis_labels, ring, -1 if fits else 1, context)
        rows_unnamed |= not fits and not axis_labels.is_numeric
    indent = _name_indent(all_labels)
    named = bool(labels.name) and _name_angle(labels, indent, context) <= axis.opening
    if named:
        name = _beside(_name_words(labels, context), 0, np.array([ring.middle]), -_name_offset(labels, indent), context)
        batches.append(name.admitted(context.placer).texts)
        named = len(batches[-1]) > 0
    return DrawnRingLabels(batches, named, rows_unnamed)


def _free_before(sector: int, is_first_cell: bool, context: DrawContext) -> float:
    """Returns the free degrees before a cell. Before a track's first cell, the ring is empty back to the start."""
    axis = context.axis
    return (
        abs(_edge(sector, context) - axis.start_angle) + axis.opening if is_first_cell else float(axis.gaps[sector - 1])
    )


def _edge(sector: int, context: DrawContext) -> float:
    return float((context.axis.cell_start if context.axis.direction > 0 else context.axis.cell_end)[sector])


def _offset(sector: int, radius: Floats, px: float, context: DrawContext) -> tuple[Floats, Floats]:
    """Returns points on a sector's starting edge, offset at right angles: into the sector if `px` is positive."""
    edge = _edge(sector, context)
    (x, y), (dx, dy) = to_xy(edge, radius), to_xy(edge + 90, px * context.axis.direction)
    return x + dx, y + dy


def _beside(words: UnplacedText, sector: int, radius: Floats, px: float, context: DrawContext) -> PlacedText:
    bearing = _edge(sector, context) % 360
    under = 90 < bearing < 270
    anchor = START if (px * context.axis.direction > 0) != under else END
    return flat(words, *_offset(sector, radius, px, context), anchor, bearing - 180 * under)


def _draw_axis(axis_labels: AxisLabels, ring: Ring, side: int, context: DrawContext) -> list[Batch]:
    radii = np.array([radius for radius, _ in axis_labels.marks])
    words = _axis_words(axis_labels)
    if not axis_labels.is_numeric:
        return [_beside(words, axis_labels.sector, radii, side * _SPACE, context).admitted(context.placer).texts]
    # The ends come first, and stay inside their ring so that they clear the next one's.
    order = np.argsort(~np.isin(np.arange(len(radii)), (0, len(radii) - 1)), kind="stable")
    inset = min(axis_labels.font_size * BOX_HEIGHT / 2 - 1, ring.height / 2)
    heights = np.clip(radii, ring.r0 + inset, ring.r1 - inset)[order]
    texts = (
        _beside(words.take(order), axis_labels.sector, heights, side * _SPACE, context).admitted(context.placer).texts
    )
    style = Style(NO_COLOR, axis_labels.color, HAIRLINE * context.theme.unit)
    ticks = np.column_stack(
        [*_offset(axis_labels.sector, radii, 0, context), *_offset(axis_labels.sector, radii, side * _TICK, context)]
    )
    spine = np.column_stack(_offset(axis_labels.sector, np.array([ring.r0, ring.r1]), 0, context)).reshape(1, 4)
    return [Paths("ML", np.vstack([spine, ticks]), style), texts]
