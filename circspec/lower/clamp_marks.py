"""The signs that show where a value is beyond its range."""

import numpy as np

from circspec.common.arrays import Floats, Sides
from circspec.ir import Batch, Glyphs, Paths, Style, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext, arc_px, degrees
from circspec.lower.marks import Marks
from circspec.style.colors import from_hex, needs_white

# px, at the usual font size
_WIDTH, _HEIGHT, _PITCH = 3.6, 2.6, 6.0
_DOT, _SMALLEST_CELL = 1.8, 3.6


def edge_signs(marks: Marks, sides: Sides, ring: Ring, context: DrawContext) -> list[Batch]:
    """Draws arrowheads that point out of the ring: from its high edge for side 1, and from its low edge for -1."""
    unit, batches = context.theme.unit, list[Batch]()
    for side in (-1, 1):
        if not (own := sides == side).any():
            continue
        edge = float(ring.at(max(side, 0)))
        tip = max(edge + side * (-1 if ring.inward else 1) * _HEIGHT * unit, 0)
        half = min(float(degrees(_WIDTH * unit / 2, edge)), 5)
        angle = _spaced(marks.at_start[own], marks.at_end[own], 2 * half * _PITCH / _WIDTH)
        corners = [*to_xy(angle - half, edge), *to_xy(angle, tip), *to_xy(angle + half, edge)]
        batches.append(Paths("MLLZ", np.column_stack(corners), Style(context.theme.palette.ink)))
    return batches


def _spaced(at_start: Floats, at_end: Floats, pitch: float) -> Floats:
    """Returns angles along the marks, with at least one by each mark, and so far apart that arrowheads do not touch."""
    low, width = np.minimum(at_start, at_end), np.abs(at_end - at_start)
    # Marks in one place count once, so that the work is bounded by the size of the ring.
    _, kept = np.unique(np.rint(low / pitch * 8) * 1e6 + np.rint(width / pitch), return_index=True)
    low, width = low[kept], width[kept]
    counts = np.maximum(width // pitch, 1).astype(int)
    steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    angles = np.sort(np.repeat(low, counts) + (steps + 0.5) * np.repeat(width / counts, counts))
    chosen, at = [], 0
    while at < len(angles):
        chosen.append(at)
        at = max(at + 1, int(np.searchsorted(angles, angles[at] + 0.8 * pitch)))
    return angles[chosen]


def cell_signs(marks: Marks, sides: Sides, r0: Floats, r1: Floats, ring: Ring, context: DrawContext) -> list[Batch]:
    """Puts a dot in each clamped cell. A cell that a dot would hide gets an arrowhead at the ring's edge."""
    unit, middle = context.theme.unit, (r0 + r1) / 2
    has_room = np.minimum(arc_px(np.abs(marks.at_end - marks.at_start), middle), r1 - r0) >= _SMALLEST_CELL * unit
    dotted = marks.take(has_room)
    fill = np.broadcast_to(dotted.style("color"), len(dotted)).astype(np.uint32)
    color = np.where(needs_white(fill, context.theme.palette.background), from_hex("fff"), from_hex("222")).astype(
        np.uint32
    )
    dots = Glyphs(*to_xy(dotted.middle, middle[has_room]), _DOT * unit, 0, 0.0, Style(color))
    outward = Ring(ring.r0, ring.r1)  # whichever way the rows run
    return [dots, *edge_signs(marks.take(~has_room), sides[~has_room], outward, context)]
