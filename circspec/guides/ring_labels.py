"""Track names and value axes, in the gap before the first sector. What does not fit there goes to the legend."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.ir import END, NO_COLOR, START, Batch, Paths, Style, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import HAIRLINE, Frame
from circspec.lower.text import Lettering, Words, flat
from circspec.style.metrics import BOX_HEIGHT
from circspec.tracks.base.track import Scale

WIDEST_OPENING = 42.0  # degrees
_TICK = 2.0  # px
_SPACE = 3.5  # px


class RingLabels(Struct, frozen=True):
    ring: Ring
    name: str | None
    scales: list[Scale]


class Drawn(Struct, frozen=True):
    batches: list[Batch]
    named: bool
    rows_unnamed: bool


def _scale_words(scale: Scale) -> Words:
    return Words.of((text for _, text in scale.marks), scale.font_size, Style(scale.color))


def _name_words(labels: RingLabels, frame: Frame) -> Words:
    return Words.of([labels.name or ""], frame.look.label_font, Style(frame.look.palette.theme.ink), marked=True)


def _scale_width(scale: Scale) -> float:
    return _SPACE + float(_scale_words(scale).widths.max(initial=0))


def _innermost(scale: Scale) -> float:
    return min((radius for radius, _ in scale.marks), default=np.inf)


def _angle(width: float, radius: float) -> float:
    return float(np.degrees(np.arctan2(width + _SPACE, max(radius, 1e-3))))


def _name_indent(all_labels: list[RingLabels]) -> float:
    """Names line up beyond the widest numbers."""
    numeric = [_scale_width(scale) for labels in all_labels for scale in labels.scales[:1] if scale.is_numeric]
    return max(numeric, default=0.0)


def _name_offset(labels: RingLabels, indent: float) -> float:
    return max([indent, *(_scale_width(scale) for scale in labels.scales[:1] if scale.sector == 0)]) + _SPACE + 1


def _name_angle(labels: RingLabels, indent: float, frame: Frame) -> float:
    words = _name_words(labels, frame)
    return _angle(_name_offset(labels, indent) + float(words.widths[0]), labels.ring.middle - float(words.size[0]) / 2)


def gaps_wanted(all_labels: list[RingLabels], frame: Frame) -> tuple[float, float]:
    """The degrees that the labels need before the first sector, and before the others."""
    indent = _name_indent(all_labels)
    first = [_name_angle(labels, indent, frame) for labels in all_labels if labels.name]
    others = []
    for labels in all_labels:
        for scale in labels.scales:
            needed = _angle(_scale_width(scale), _innermost(scale))
            first += [needed] if scale.sector == 0 else []
            others += [needed] if len(labels.scales) > 1 else []
    first_gap, other_gaps = (
        max((angle for angle in own if angle <= WIDEST_OPENING), default=-0.5) for own in (first, others)
    )
    return first_gap + 0.5, other_gaps + 0.5


def draw_ring_labels(labels: RingLabels, all_labels: list[RingLabels], in_key: bool, frame: Frame) -> Drawn:
    """`in_key` says that the legend will give the track's name and range if they do not fit here."""
    axis, ring = frame.axis, labels.ring
    batches: list[Batch] = []
    rows_unnamed = False
    for scale in labels.scales:
        gap = axis.opening if scale.sector == 0 else _free_before(scale.sector, len(labels.scales) == 1, frame)
        fits = _angle(_scale_width(scale) - _SPACE / 2, _innermost(scale)) <= gap
        if fits or (scale.is_numeric and not in_key):
            batches += _draw_scale(scale, ring, -1 if fits else 1, frame)
        rows_unnamed |= not fits and not scale.is_numeric
    indent = _name_indent(all_labels)
    named = bool(labels.name) and _name_angle(labels, indent, frame) <= axis.opening
    if named:
        name = _beside(_name_words(labels, frame), 0, np.array([ring.middle]), -_name_offset(labels, indent), frame)
        batches.append(name.admitted(frame.placer).texts)
        named = len(batches[-1]) > 0
    return Drawn(batches, named, rows_unnamed)


def _free_before(sector: int, is_first_cell: bool, frame: Frame) -> float:
    """Before a track's first cell its ring is empty, back to the circle's start."""
    axis = frame.axis
    return (
        abs(_edge(sector, frame) - axis.start_angle) + axis.opening if is_first_cell else float(axis.gaps[sector - 1])
    )


def _edge(sector: int, frame: Frame) -> float:
    return float((frame.axis.cell_start if frame.axis.turn > 0 else frame.axis.cell_end)[sector])


def _offset(sector: int, radius: Floats, px: float, frame: Frame) -> tuple[Floats, Floats]:
    """Points on a sector's starting edge, moved square to it: into the sector if `px` is positive."""
    edge = _edge(sector, frame)
    (x, y), (dx, dy) = to_xy(edge, radius), to_xy(edge + 90, px * frame.axis.turn)
    return x + dx, y + dy


def _beside(words: Words, sector: int, radius: Floats, px: float, frame: Frame) -> Lettering:
    turned = _edge(sector, frame) % 360
    under = 90 < turned < 270
    anchor = START if (px * frame.axis.turn > 0) != under else END
    return flat(words, *_offset(sector, radius, px, frame), anchor, turned - 180 * under)


def _draw_scale(scale: Scale, ring: Ring, side: int, frame: Frame) -> list[Batch]:
    radii = np.array([radius for radius, _ in scale.marks])
    words = _scale_words(scale)
    if not scale.is_numeric:
        return [_beside(words, scale.sector, radii, side * _SPACE, frame).admitted(frame.placer).texts]
    # The ends come first, and stay inside their ring so that they clear the next one's.
    order = np.argsort(~np.isin(np.arange(len(radii)), (0, len(radii) - 1)), kind="stable")
    inset = min(scale.font_size * BOX_HEIGHT / 2 - 1, ring.height / 2)
    heights = np.clip(radii, ring.r0 + inset, ring.r1 - inset)[order]
    texts = _beside(words.take(order), scale.sector, heights, side * _SPACE, frame).admitted(frame.placer).texts
    style = Style(NO_COLOR, scale.color, HAIRLINE * frame.look.unit)
    ticks = np.column_stack(
        [*_offset(scale.sector, radii, 0, frame), *_offset(scale.sector, radii, side * _TICK, frame)]
    )
    spine = np.column_stack(_offset(scale.sector, np.array([ring.r0, ring.r1]), 0, frame)).reshape(1, 4)
    return [Paths("ML", np.vstack([spine, ticks]), style), texts]
