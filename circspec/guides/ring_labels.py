"""Track names and value axes, in the gap before the first sector. What does not fit there goes to the legend."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.guides.ring_names import NAME_LEADING, SPACE, AxisLabels, Naming, RingLabels, SetName
from circspec.ir import END, MIDDLE, NO_COLOR, START, Batch, Glyphs, Paths, Style, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.text import PlacedText, UnplacedText, flat
from circspec.style.colors import faded
from circspec.style.theme import HAIRLINE

_TICK = 2.0  # px
_DISC_OPACITY = 0.85


class DrawnRingLabels(Struct, frozen=True):
    """The labels that had room. The legend shows the others."""

    batches: list[Batch]
    named: bool
    noted: bool
    rows_unnamed: bool
    letter: str | None


def draw_ring_labels(rings: list[RingLabels], naming: Naming, context: DrawContext) -> list[DrawnRingLabels]:
    found = []
    for at, labels in enumerate(rings):
        batches, rows_unnamed = _draw_axes(labels, context)
        named = noted = False
        if name := naming.names.get(at):
            batches.append(_name_text(name, context).admitted(context.placer).texts)
            is_drawn = len(batches[-1]) > 0
            named, noted = is_drawn and bool(name.lines), is_drawn and bool(name.note)
        letter = labels.letter if at in naming.letters else None
        found.append(DrawnRingLabels(batches, named, noted, rows_unnamed, letter))
    return found


def draw_ring_letters(naming: Naming, context: DrawContext) -> list[Batch]:
    """Draws the letters upright. One that the gap cannot hold, as on a closed circle, lies on a disc over its ring."""
    letters, palette = list(naming.letters.values()), context.theme.palette
    if not letters:
        return []
    middles, offsets, widths = np.array([(each.middle, each.offset, each.width) for each in letters]).T
    # A letter keeps its ring's radius, however far it is from the sector.
    x, y = _offset(0, np.sqrt(np.maximum(middles**2 - offsets**2, 0)), -offsets, context)
    size = letters[0].size
    words = UnplacedText.of((each.text for each in letters), size, Style(palette.ink), bold=True)
    texts = flat(words, x, y - 0.06 * size, MIDDLE).admitted(context.placer, force=True).texts
    over = np.array([each.angle > context.axis.opening for each in letters])
    disc = Style(int(faded(palette.background, _DISC_OPACITY)))
    diameters = np.maximum(widths + 0.35 * size, 1.15 * size)[over]
    return [Glyphs(x[over], y[over], diameters, 0, 0.0, disc), texts] if over.any() else [texts]


def _draw_axes(labels: RingLabels, context: DrawContext) -> tuple[list[Batch], bool]:
    """Also returns whether the names of a heat map's rows had no room."""
    batches: list[Batch] = []
    rows_unnamed = False
    for axis in labels.axes:
        gap = context.axis.opening if axis.sector == 0 else _free_before(axis.sector, len(labels.axes) == 1, context)
        fits = not axis.is_second and axis.angle(SPACE / 2) <= gap
        if fits or (axis.required and (axis.is_numeric or axis.is_second)):
            batches += _draw_axis(axis, axis.ring or labels.ring, -1 if fits else 1, context)
        rows_unnamed |= axis.is_partial or not (fits or axis.is_numeric)
    return batches, rows_unnamed


def _name_text(name: SetName, context: DrawContext) -> PlacedText:
    palette = context.theme.palette
    lines = [*name.lines, *filter(None, [name.note])]
    is_name = np.arange(len(lines)) < len(name.lines)
    sizes = np.where(is_name, name.size, name.note_size)
    color = np.where(is_name, palette.ink, palette.muted).astype(np.uint32) if name.note else palette.ink
    down = (np.cumsum(sizes) - sizes / 2 - sizes.sum() / 2) * NAME_LEADING
    radii = name.middle + (down if _is_under(0, context) else -down)
    placed = _beside(UnplacedText.of(lines, sizes, Style(color), marked=True), 0, radii, -name.offset, context)
    return replace(placed, owner=np.zeros(len(lines), np.int64))


def _free_before(sector: int, is_first_cell: bool, context: DrawContext) -> float:
    """Returns the free degrees before a cell. Before a track's first cell, the ring is empty back to the start."""
    axis = context.axis
    return (
        abs(_edge(sector, context) - axis.start_angle) + axis.opening if is_first_cell else float(axis.gaps[sector - 1])
    )


def _edge(sector: int, context: DrawContext) -> float:
    return float((context.axis.cell_start if context.axis.direction > 0 else context.axis.cell_end)[sector])


def _offset(sector: int, radius: Floats, px: float | Floats, context: DrawContext) -> tuple[Floats, Floats]:
    """Returns points on a sector's starting edge, offset at right angles: into the sector if `px` is positive."""
    edge = _edge(sector, context)
    (x, y), (dx, dy) = to_xy(edge, radius), to_xy(edge + 90, px * context.axis.direction)
    return x + dx, y + dy


def _is_under(sector: int, context: DrawContext) -> bool:
    """Whether a sector starts in the lower half, where text is turned over."""
    return 90 < _edge(sector, context) % 360 < 270


def _beside(words: UnplacedText, sector: int, radius: Floats, px: float, context: DrawContext) -> PlacedText:
    bearing = _edge(sector, context) % 360
    under = _is_under(sector, context)
    anchor = START if (px * context.axis.direction > 0) != under else END
    return flat(words, *_offset(sector, radius, px, context), anchor, bearing - 180 * under)


def _draw_axis(axis_labels: AxisLabels, ring: Ring, side: int, context: DrawContext) -> list[Batch]:
    radii = np.array([radius for radius, _ in axis_labels.marks])
    words = UnplacedText.of((text for _, text in axis_labels.marks), axis_labels.font_size, Style(axis_labels.color))
    if not axis_labels.is_numeric:
        return [_beside(words, axis_labels.sector, radii, side * SPACE, context).admitted(context.placer).texts]
    # The ends come first, and stay inside their ring so that they clear the next one's.
    order = np.argsort(~np.isin(np.arange(len(radii)), (0, len(radii) - 1)), kind="stable")
    inset = axis_labels.inset(ring)
    heights = np.clip(radii, ring.r0 + inset, ring.r1 - inset)[order]
    texts = (
        _beside(words.take(order), axis_labels.sector, heights, side * SPACE, context).admitted(context.placer).texts
    )
    if len(words) and not len(texts) and context.theme.conventions.default_guides:
        return []
    style = Style(NO_COLOR, axis_labels.color, HAIRLINE * context.theme.unit)
    ticks = np.column_stack(
        [*_offset(axis_labels.sector, radii, 0, context), *_offset(axis_labels.sector, radii, side * _TICK, context)]
    )
    spine = np.column_stack(_offset(axis_labels.sector, np.array([ring.r0, ring.r1]), 0, context)).reshape(1, 4)
    return [Paths("ML", np.vstack([spine, ticks]), style), texts]
