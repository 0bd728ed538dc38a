"""Hides the seams between touching cells.

Two cells that each cover half of a pixel let a quarter of the background through. So an opaque cell is extended a
little under the neighbours that are painted after it, which changes nothing that is meant to be seen.
"""

import numpy as np

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.ir import Wedges

_TOUCHING = 0.02  # px; a smaller gap is the single base between two rows, or an error of rounding


def without_seams(batch: Wedges, overlap: float) -> Wedges:
    """`overlap` is in px."""
    count, style = len(batch), batch.style
    is_outlined = (np.bitwise_and(style.stroke, 0xFF) > 0) & np.not_equal(style.stroke, style.fill)
    cells = np.flatnonzero(np.broadcast_to((np.bitwise_and(style.fill, 0xFF) == 0xFF) & ~is_outlined, count))
    if len(cells) < 2:
        return batch
    a0, a1, r0, r1 = (np.broadcast_to(own, count).copy() for own in (batch.a0, batch.a1, batch.r0, batch.r1))
    degrees_per_px = np.degrees(1 / np.maximum(r0[cells], 1))
    along = _extended(a0[cells], a1[cells], (r0[cells], r1[cells]), degrees_per_px, overlap)
    across = _extended(r0[cells], r1[cells], (a0[cells], a1[cells]), np.ones(len(cells)), overlap)
    (a0[cells], a1[cells]), (r0[cells], r1[cells]) = along, across
    return replace(batch, a0=a0, a1=a1, r0=r0, r1=r1)


def _extended(
    low: Floats, high: Floats, lane: tuple[Floats, Floats], per_px: Floats, overlap: float
) -> tuple[Floats, Floats]:
    """Extends cells along one axis. Only cells that have the same extent on the other axis, `lane`, are neighbours."""
    order = np.lexsort((low, *lane))
    low, high, per_px = low[order], high[order], per_px[order]
    touches = np.abs(low[1:] - high[:-1]) <= _TOUCHING * per_px[1:]
    for edges in lane:
        touches &= np.diff(edges[order]) == 0
    is_later = np.diff(order) > 0
    farthest = high[_last_of_run(touches & is_later)]
    nearest = low[::-1][_last_of_run((touches & ~is_later)[::-1])][::-1]
    back = np.argsort(order)
    return np.maximum(low - overlap * per_px, nearest)[back], np.minimum(high + overlap * per_px, farthest)[back]


def _last_of_run(goes_on: Bools) -> Ints:
    """For each cell, returns the last cell that is reached from it while `goes_on` is true."""
    lasts = np.flatnonzero(np.append(~goes_on, True))
    return np.repeat(lasts, np.diff(lasts, prepend=-1))
