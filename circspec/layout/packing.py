"""Keeps items apart along the circle, in lanes or by moving them aside."""

import bisect
import heapq
import math

import numpy as np

from circspec.common.arrays import Floats, Ints

_TOUCHING = 1e-11  # degrees; intervals that only touch share a lane
_STRAY = 0.16  # of a ring: crowds that take less do not decide its number of lanes
_MOST_SQUEEZED = 3  # rows in one lane


def pack(start: Floats, end: Floats, closed: bool = False) -> Ints:
    """Returns the lowest lane in which each interval overlaps no other. On a `closed` ring, 360 degrees is 0."""
    lanes = np.zeros(len(start), np.int64)
    order = np.lexsort((-end, start))
    busy: list[tuple[float, int]] = []
    limits: list[float] = []  # by lane: where an interval that runs over the origin takes it again
    if closed and len(start):
        over = end[order] - 360 > start.min() + _TOUCHING
        for lane, index in enumerate(order[over].tolist()):
            lanes[index] = lane
            limits.append(start[index] + _TOUCHING)
            heapq.heappush(busy, (end[index] - 360, lane))
        order = order[~over]
    free: list[int] = []
    found = []
    for low, high in zip((start[order] + _TOUCHING).tolist(), end[order].tolist(), strict=True):
        while busy and busy[0][0] <= low:
            heapq.heappush(free, heapq.heappop(busy)[1])
        blocked = []
        while free and limits[free[0]] < high:
            blocked.append(heapq.heappop(free))
        if free:
            lane = heapq.heappop(free)
        else:
            lane = len(limits)
            limits.append(math.inf)
        for skipped in blocked:
            heapq.heappush(free, skipped)
        # Two points at the same position get different lanes.
        heapq.heappush(busy, (max(high, low + _TOUCHING), lane))
        found.append(lane)
    lanes[order] = found
    return lanes


def crowds(start: Floats, end: Floats, lanes: Ints, extent: float, closed: bool) -> tuple[Ints, int]:
    """Returns the lanes that each interval's run of overlaps needs, and the lanes that do for most of the `extent`."""
    if not len(lanes):
        return lanes, 1
    order = np.argsort(start, kind="stable")
    reached = np.maximum.accumulate(end[order])
    opens = np.append(True, start[order][1:] + _TOUCHING >= reached[:-1])
    firsts = np.flatnonzero(opens)
    needed = np.maximum.reduceat(lanes[order], firsts) + 1
    lengths = np.maximum.reduceat(reached, firsts) - start[order][firsts]
    if closed and (joined := start[order][firsts] + 360 < reached[-1]).any():
        joined[-1] = True
        needed[joined] = needed[joined].max()
    within = np.cumsum(np.bincount(needed, lengths))
    usual = int(np.argmax(within[-1] - within <= _STRAY * extent))
    return needed[np.cumsum(opens) - 1][np.argsort(order)], max(usual, math.ceil(needed.max() / _MOST_SQUEEZED))


def pack_into(start: Floats, end: Floats, count: int) -> Ints:
    """Works like `pack`, with `count` lanes. An interval that fits in none gets lane `count`, and blocks lane 0."""
    lanes = np.zeros(len(start), np.int64)
    reached: list[float] = []
    order = np.lexsort((-end, start))
    for at, low, high in zip(order.tolist(), (start[order] + _TOUCHING).tolist(), end[order].tolist(), strict=True):
        lanes[at] = lane = next((lane for lane, last in enumerate(reached) if last <= low), len(reached))
        if len(reached) == lane < count:
            reached.append(-math.inf)
        reached[lane % count] = max(reached[lane % count], high)
    return lanes


def pack_in_turn(start: Floats, end: Floats, count: int | None = None, closed: bool = False) -> Ints:
    """Gives each interval in turn the lowest lane that has room for it. `count` is as for `pack_into`."""
    lanes = np.zeros(len(start), np.int64)
    taken: list[list[float]] = []  # by lane: the sorted starts and ends of its separate spans
    full_turn = start.min(initial=math.inf) + 360 if closed else math.inf
    for at, (low, high) in enumerate(zip((start + _TOUCHING).tolist(), end.tolist(), strict=True)):
        spans = [(low, max(high, low + _TOUCHING))]
        spans += [(low - 360, high - 360)] if high > full_turn else []
        free = (lane for lane, edges in enumerate(taken) if all(_has_room(edges, *span) for span in spans))
        lanes[at] = lane = next(free, len(taken))
        if lane == len(taken) != count:
            taken.append([])
        for span in spans:
            _occupy(taken[0 if lane == count else lane], *span)
    return lanes


def _occupy(edges: list[float], low: float, high: float) -> None:
    """Adds a span to a lane, and joins it with the spans that it overlaps."""
    first, last = bisect.bisect_left(edges, low), bisect.bisect_right(edges, high)
    edges[first:last] = [edge for edge, index in ((low, first), (high, last)) if index % 2 == 0]


def _has_room(edges: list[float], low: float, high: float) -> bool:
    at = bisect.bisect_right(edges, low)
    return at % 2 == 0 and (at == len(edges) or edges[at] >= high)


def spread(targets: Floats, widths: Floats, bounds: tuple[float, float] | None = None) -> Floats:
    """Returns the angles nearest to the sorted `targets`, by least squares, at which items do not overlap.

    The items keep their order, and their widths must fit. With no `bounds`, they go around the whole circle.
    """
    if not len(targets):
        return targets
    if bounds is None:
        # Copies 360 degrees before and after let a dense group spread past 12 o'clock.
        count = len(targets)
        around = np.concatenate([targets - 360, targets, targets + 360])
        placed = spread(around, np.tile(widths, 3), (-math.inf, math.inf))[count : 2 * count]
        middle = (placed[0] - widths[0] / 2 + placed[-1] + widths[-1] / 2) / 2
        return spread(placed, widths, (middle - 180, middle + 180))
    offsets = np.cumsum(widths) - widths / 2
    return np.clip(isotonic_regression(targets - offsets), bounds[0], bounds[1] - widths.sum()) + offsets


def isotonic_regression(values: Floats) -> Floats:
    """Returns the nearest non-decreasing sequence, by pooling neighbours that are out of order."""
    if (np.diff(values) >= 0).all():
        return values
    means: list[float] = []
    counts: list[int] = []
    for mean in values.tolist():
        count = 1
        while means and means[-1] > mean:
            mean = (mean * count + means.pop() * counts[-1]) / (count + counts[-1])
            count += counts.pop()
        means.append(mean)
        counts.append(count)
    return np.repeat(means, counts)
