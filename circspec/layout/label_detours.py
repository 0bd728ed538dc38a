"""Leads leaders round the text that lies between features and their labels, such as tick labels and sector names.

Depths are radii that grow the way the leaders run, so they are negative for leaders that run inward.
"""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats

_CLEARANCE = 0.3  # px beside a text's box
_SPACING = 1.4  # px between leaders that pass a text on the same side
_LEAST_BEND = 1.5  # px: bands of text that are closer than this are passed as one
_LONGEST_BEND = 9.0  # px
_FARTHEST = 70.0  # px that a leader may go aside


class Detour(Struct, frozen=True):
    """Leaders bend between two depths to these angles, and keep them up to a third."""

    bend_from: float
    bend_to: float
    until: float
    angle: Floats


def detours(angle: Floats, start: Floats, end: float, side: int, boxes: Floats) -> list[Detour]:
    """Returns the detours of leaders that run from the radii `start` to `end`, past boxes that are given by corners.

    The angles are in order, and stay so. Text that leaders cannot pass gets no detour.
    """
    if not len(boxes) or not len(angle):
        return []
    start, end = side * start, side * end
    low, high, near, far = polar_bounds(boxes, side)
    between = (near > start.min()) & (near < end)
    found: list[Detour] = []
    bands = _runs(near[between], far[between] + _LEAST_BEND)
    before, current = float(start.min()), angle
    for at, (first, last) in enumerate(zip(bands[0].tolist(), (bands[1] - _LEAST_BEND).tolist(), strict=True)):
        own = between & (near >= first) & (near <= last)
        bend_to, until = first - _CLEARANCE, min(last + _CLEARANCE, end)
        bend_from = max(before, bend_to - _LONGEST_BEND, start[start < bend_to].max(initial=before))
        before = until
        passed = _aside(current, low[own], high[own], abs(first))
        if bend_to - bend_from < 0.5 or np.array_equal(passed, current):
            if found and current is not angle:
                found.append(Detour(bend_from, bend_from, until, current))
            continue
        if (start < bend_to).all():
            found.append(Detour(bend_from, bend_to, until, current := passed))
            continue
        # Other leaders start further on, so these must be back at their own angles by then.
        limit = min(start[start >= bend_to].min(), bands[0][at + 1] if at + 1 < len(bands[0]) else end)
        if limit - until >= _LEAST_BEND:
            before = min(until + _LONGEST_BEND, limit)
            found += [Detour(bend_from, bend_to, until, passed), Detour(until, before, before, angle)]
    return found


def polar_bounds(boxes: Floats, side: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Returns the angles and the depths between which each box lies."""
    x, y = boxes[..., 0], boxes[..., 1]
    middle = np.degrees(np.arctan2(x.mean(axis=1), -y.mean(axis=1)))
    turns = np.mod(np.degrees(np.arctan2(x, -y)) - middle[:, None] + 180, 360) - 180
    edges = np.roll(boxes, -1, axis=1) - boxes
    along = np.clip(-(boxes * edges).sum(axis=2) / np.maximum((edges**2).sum(axis=2), 1e-12), 0, 1)
    nearest = np.linalg.norm(boxes + along[..., None] * edges, axis=2).min(axis=1)
    near, far = np.sort(side * np.array([nearest, np.hypot(x, y).max(axis=1)]), axis=0)
    return middle + turns.min(axis=1), middle + turns.max(axis=1), near, far


def _runs(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Joins intervals that overlap."""
    order = np.argsort(low)
    low, high = low[order], np.maximum.accumulate(high[order])
    apart = low[1:] > high[:-1]
    return (low[np.append(True, apart)], high[np.append(apart, True)]) if len(low) else (low, high)


def _aside(angle: Floats, low: Floats, high: Floats, radius: float) -> Floats:
    """Moves the angles out of these intervals, each to the nearer end, and keeps their order."""
    px = float(np.degrees(1 / max(radius, 1)))
    turns = 360.0 * np.arange(np.floor(angle[0] / 360) - 1, np.ceil(angle[-1] / 360) + 2)[:, None]
    low, high = _runs((low + turns).ravel() - _CLEARANCE * px, (high + turns).ravel() + _CLEARANCE * px)
    # Each leader goes through the nearest gap. Gap i lies before interval i.
    gap = np.searchsorted((low + high) / 2, angle)
    first, last = np.append(-np.inf, high)[gap], np.append(low, np.inf)[gap]
    moved = np.clip(angle, first, last)
    for own in (gap == each for each in np.unique(gap[moved != angle]).tolist()):
        places, rank = np.unique(angle[own], return_inverse=True)
        step = min(_SPACING * px, (last[own][0] - first[own][0]) / len(places))
        moved[own] = np.clip(angle[own], first[own] + step * rank, last[own] - step * (len(places) - 1 - rank))
    return np.where(np.abs(moved - angle) > _FARTHEST * px, angle, moved)
