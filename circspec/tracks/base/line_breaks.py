"""Finds where data is absent between two rows, so that a line does not bridge the gap."""

from itertools import pairwise

import numpy as np

from circspec.common.arrays import Bools, Floats
from circspec.lower.context import arc_px
from circspec.lower.marks import Marks
from circspec.lower.simplify import GRAIN

_VISIBLE = 1.0  # px; a break that is narrower would not be seen, and would only cut the line into many pieces
_WIDE = 6.0  # px, among rows that have no usual spacing
_MANY = 100  # rows


def absent_between(marks: Marks, neighbours: Bools, radius: float) -> Bools:
    """Says, for each mark and the next, whether rows are missing between them. Marks are in order in each series.

    That is known only if the rows otherwise touch or are evenly spaced. Sparse points have no gaps.
    """
    gap = marks.start[1:] - marks.end[:-1]
    px = np.where(gap > 0, arc_px(np.abs(marks.at_start[1:] - marks.at_end[:-1]), radius), 0)
    absent = neighbours & (px >= _VISIBLE)
    if not absent.any():
        return absent
    step, size = np.diff(marks.start), (marks.end - marks.start)[:-1]
    # The summary of a bigWig has two rows at one place.
    counted = neighbours & (step != 0)
    firsts = np.flatnonzero(np.diff(marks.series, prepend=-1))
    for first, stop in pairwise([*firsts.tolist(), len(gap)]):
        own = first + np.flatnonzero(counted[first:stop])
        if absent[first:stop].any():
            is_wide = _wide(gap[own], step[own], size[own], px[own]) & absent[own]
            absent[first:stop] = False
            absent[own] = is_wide
    return absent


def _wide(gap: Floats, step: Floats, size: Floats, px: Floats) -> Bools:
    """Says which gaps of one series are wide for its rows."""
    usual_step, usual_size = np.quantile(step, 0.5, method="lower"), np.median(size)
    is_usual = np.isclose(step, usual_step, rtol=0.01, atol=0)
    if is_usual.sum() >= max(3, 2 / 3 * len(step)):
        # Three equal steps in a row are another spacing, as on a sector with wider windows.
        repeats = np.isclose(step[1:], step[:-1], rtol=0.01, atol=0)
        triple = (np.append(False, repeats) & np.append(repeats, False)).astype(int)
        is_other = np.convolve(triple, np.ones(3))[1:-1] > 0
        return (step > 1.5 * usual_step) & ~is_other
    # Intervals that are written 1-100 and 101-200 touch too. Single bases touch by chance, as those of a CpG do.
    touching = (size > 1) & (np.abs(gap) <= np.minimum(1, size / 4)) | (size % 1 != 0) & np.isclose(gap, 0)
    if touching.mean() >= 1 / 4:
        return gap > usual_size / 2
    is_dense = len(px) >= _MANY and np.mean(px < GRAIN) >= 0.9
    return (px > _WIDE) & is_dense
