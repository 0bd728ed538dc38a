"""Widens narrow intervals so that they show, but less where many would make a sparse ring look full."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats
from circspec.data.ledger import RowCounts
from circspec.diagnostics import Diagnostic
from circspec.lower.context import MIN_WIDTH, DrawContext, degrees
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.lower.simplify import has_rare_style, snapped

_WIDTHS = (MIN_WIDTH, 0.6, 0.45, 0.3, 0.2)  # px; anything thinner washes out
_MOST_ADDED = 0.12  # of a lane: the ink that widening may add
_MOST_TIMES = 1.3  # or this many times the true coverage, if that is more
_SOLID = 0.9  # of the ink at the full width
_ALONE = 5.0  # px to the next mark on each side


class Widening(Struct, frozen=True):
    """The least width of each row's marks, with a note if they still overstate what they cover."""

    least: Floats | float = MIN_WIDTH  # px, by row
    counts: RowCounts = RowCounts()

    def of(self, marks: Marks) -> Floats | float:
        return self.least[marks.row] if isinstance(self.least, np.ndarray) else self.least


def widening(layer: Layer, marks: Marks, radius: Floats | float, context: DrawContext) -> Widening:
    """Fits the least width to each lane, which is the marks at one `radius`. A single position has no coverage."""
    has_length = marks.end - marks.start > 1
    if not context.theme.conventions.eases_crowding or not has_length.any():
        return Widening()
    axis, radius = marks.axis, np.broadcast_to(radius, len(marks))
    whole = float((axis.cell_end - axis.cell_start)[np.bincount(marks.sector, minlength=len(axis.cell_end)) > 0].sum())
    width, lanes = np.abs(marks.at_end - marks.at_start), snapped(radius)
    added = np.bincount(lanes, np.maximum(degrees(MIN_WIDTH, radius) - width, 0) * has_length)
    least, overstated = np.full(marks.rows.height, MIN_WIDTH), []
    for lane in np.flatnonzero(added > _MOST_ADDED * whole):
        own = np.flatnonzero((lanes == lane) & has_length)
        middle, px = marks.middle[own], float(degrees(1, radius[own[0]]))
        covered = _inked(middle, width[own]) / whole
        for chosen in _WIDTHS:
            inked = _inked(middle, np.maximum(width[own], chosen * px)) / whole
            if inked <= max(covered + _MOST_ADDED, covered * _MOST_TIMES):
                break
        else:
            # Marks that still run together would only look paler.
            if inked > _SOLID * (full := _inked(middle, np.maximum(width[own], MIN_WIDTH * px)) / whole):
                chosen, inked = MIN_WIDTH, full
            overstated.append((inked - covered, covered, inked))
        if chosen < MIN_WIDTH:
            least[marks.row[own[~_are_alone(middle / px)]]] = chosen
    counts = RowCounts(diagnostics=(_note(layer, *max(overstated)[1:]),) if overstated else ())
    if (least == MIN_WIDTH).all():
        return Widening(counts=counts)
    least[marks.row[has_rare_style(marks)]] = MIN_WIDTH
    return Widening(least, counts)


def _inked(middle: Floats, width: Floats) -> float:
    """Returns the degrees that at least one mark covers."""
    low, high = np.sort(middle - width / 2), np.sort(middle + width / 2)
    return float((np.minimum(high, np.append(low[1:], np.inf)) - low).sum())


def _are_alone(px: Floats) -> Bools:
    """Several marks on one spot count as one."""
    order = np.argsort(px)
    px, alone = px[order], np.empty(len(px), bool)
    bounds = np.flatnonzero(np.diff(px, prepend=-np.inf, append=np.inf) > _ALONE)
    alone[order] = np.repeat(px[bounds[1:] - 1] - px[bounds[:-1]] < MIN_WIDTH, np.diff(bounds))
    return alone


def _note(layer: Layer, covered: float, inked: float) -> Diagnostic:
    share = f"{covered:.0%}" if covered >= 0.01 else "under 1%"
    message = f"the rows cover {share} of their ring, but are widened to be seen, and so fill {min(inked, 1):.0%}"
    return Diagnostic("note", "widened", message, layer.node.place, "a 'coverage' step shows how much they cover")
