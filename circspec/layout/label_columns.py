"""Level labels, stacked in order down both sides of an oval that hugs the circle.

Leaders stay between the circle and the oval, and keep their order. Text stays on the oval's other side, each label in
a row of its own. So no leader crosses another or a label. Lengths are px, and y runs down from the circle's centre.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.common.records import replace
from circspec.ir import to_xy
from circspec.layout.label_fan import LabelArea
from circspec.layout.packing import isotonic_regression

_HOOK = 3.0  # px: the longest level end of a leader
_AISLE = 4.0  # px between each column and the vertical through the centre
_SLIGHT = 6.0  # px: if no label moves further than this, no better oval is sought
_CUTS = (8.0, 16.0, 26.0, 38.0)  # degrees from a pole at which labels may change to the other column
_GROWTH = (1.06, 1.13, 1.2, 1.3, 1.45, 1.7, 2.0, 2.5, 3.2, 4.0)


class Oval(Struct, frozen=True):
    """Two half ellipses of one width. `top` and `bottom` are their heights."""

    half_width: float
    top: float
    bottom: float

    def radius(self, angle: Floats) -> Floats:
        x, y = to_xy(angle, 1.0)
        return 1 / np.hypot(x / self.half_width, y / self._height(y))

    def x_at(self, y: Floats) -> Floats:
        return self.half_width * np.sqrt(np.maximum(1 - (y / self._height(y)) ** 2, 0))

    def y_at(self, x: Floats, sign: Floats) -> Floats:
        return np.sign(sign) * self._height(sign) * np.sqrt(np.maximum(1 - (x / self.half_width) ** 2, 0))

    def _height(self, y: Floats) -> Floats:
        return np.where(y < 0, self.top, self.bottom)


class LabelColumns(Struct, frozen=True):
    """Where level labels are. Each array has an entry for each of the `members`."""

    members: Ints
    oval: Oval
    start: float  # the radius that the leaders come from
    right: Floats  # 1 in the right column, and -1 in the left
    x: Floats  # of the end of the text that its leader meets
    y: Floats
    turn: Floats  # the degrees from the label's position to where its leader meets the oval


class LevelLabels(Struct, frozen=True):
    """Each label's angle, width and height, in order of angle."""

    angle: Floats
    width: Floats
    height: Floats


class _Shape(Struct, frozen=True):
    """What is varied to get short leaders: the oval, and the angles from each pole at which the columns meet."""

    oval: Oval
    top_cut: float = 0
    bottom_cut: float = 0


def columns_outside(labels: LevelLabels, room: LabelArea, is_tight: bool = False) -> LabelColumns:
    """Places every label. The oval grows as tall as they need, and unless it `is_tight`, wider for long leaders."""
    if not len(labels.angle):
        return _no_columns(room)
    bend = 1.3 * room.shortest_bend
    best = _shortest(labels, room.edge, bend)
    # Leaders that run far along the circle need more room to stay apart.
    moved = float(np.radians(np.abs(best.turn)).max()) * room.edge
    if moved <= _SLIGHT or is_tight:
        return best
    return _shortest(labels, room.edge, min(bend + 0.22 * moved, max(1.2 * room.longest_bend, 5 * room.shortest_bend)))


def _shortest(labels: LevelLabels, edge: float, bend: float) -> LabelColumns:
    width = edge + bend
    tallest = max(labels.height[own].sum() for own, _ in _sides(labels.angle, 0, 0))
    height = max(width, 0.53 * tallest)
    shape = _Shape(Oval(width, height, height))
    while (first := _stack_outside(labels, edge, shape)) is None:
        height *= 1.1
        shape = _Shape(Oval(width, height, height))
    best = first
    if np.radians(np.abs(best.turn)).max() * edge <= _SLIGHT:
        return best
    cost = _cost(best, labels.angle)

    def descend(shapes: Iterable[_Shape], patience: int = 1) -> None:
        """Takes each shape that is better than the last, until that stops."""
        nonlocal best, cost, shape
        for tried in shapes:
            found = _stack_outside(labels, edge, tried)
            if found is not None and (own := _cost(found, labels.angle)) < cost:
                best, cost, shape = found, own, tried
            elif not (patience := patience - 1):
                return

    def resized(end: str, factors: Iterable[float]) -> list[_Shape]:
        heights = (max(getattr(shape.oval, end) * factor, width) for factor in factors)
        return [replace(shape, oval=replace(shape.oval, **{end: each})) for each in heights]

    for sign in (1, -1):
        descend([replace(shape, top_cut=sign * angle) for angle in _CUTS], 2)
        descend([replace(shape, bottom_cut=sign * angle) for angle in _CUTS], 2)
    for end in ("top", "bottom"):
        descend(resized(end, _GROWTH))
    for end in ("top", "bottom"):
        descend(resized(end, (1 / factor for factor in _GROWTH)))
    return best


def _cost(columns: LabelColumns, angle: Floats) -> float:
    """Long leaders cost much, and those that run along the circle more."""
    across = columns.oval.radius(angle + columns.turn) - columns.start
    return float((across**2 + 3 * (np.radians(columns.turn) * columns.start) ** 2).sum())


def _sides(angle: Floats, top_cut: float, bottom_cut: float) -> list[tuple[Ints, int]]:
    """Returns the labels of the right column and of the left, each from the top down."""
    bearing = np.mod(angle - top_cut, 360)
    order = np.argsort(bearing, kind="stable")
    on_right = bearing[order] < 180 + bottom_cut - top_cut
    return [(order[on_right], 1), (order[~on_right][::-1], -1)]


def _stack_outside(labels: LevelLabels, edge: float, shape: _Shape) -> LabelColumns | None:
    oval, half = shape.oval, labels.height / 2
    right, y = np.ones((2, len(half)))
    x_wanted, wanted = to_xy(labels.angle, oval.radius(labels.angle))
    # Where the oval is nearly level, a leader meets its label from below or above.
    wanted += np.sign(wanted) * np.maximum(half - _HOOK * np.abs(x_wanted) / np.maximum(np.abs(wanted), 1e-9), 0)
    for own, sign in _sides(labels.angle, shape.top_cut, shape.bottom_cut):
        # Near a pole, a small step up or down is a long way round. So no label goes far towards the vertical.
        least = np.clip(0.85 * sign * edge * np.sin(np.radians(labels.angle)), _AISLE, 0.3 * edge)
        low, high = (oval.y_at(least, np.full(len(y), end)) + end * half for end in (-1.0, 1.0))
        # A label from beyond a pole wants that end of the column.
        targets = np.where(x_wanted * sign < 0, np.where(wanted < 0, low, high), wanted)
        if (stacked := _stacked(targets[own], labels.height[own], low[own], high[own])) is None:
            return None
        right[own], y[own] = sign, stacked
    x = oval.x_at(np.clip(0, y - half, y + half))
    meets = np.maximum(oval.x_at(y), x - _HOOK)
    end_y = np.where(meets > oval.x_at(y), oval.y_at(meets, y), y)
    turn = _turn(labels.angle, right * meets, end_y)
    return LabelColumns(np.arange(len(y)), oval, edge, right, right * x, y, turn)


def _turn(angle: Floats, x: Floats, y: Floats) -> Floats:
    return np.mod(np.degrees(np.arctan2(x, -y)) - angle + 180, 360) - 180


def _stacked(targets: Floats, heights: Floats, low: Floats, high: Floats) -> Floats | None:
    """Returns the middles nearest to the targets, in order and within their bounds, or None if there are none."""
    offsets = np.cumsum(heights) - heights / 2
    least, most = np.maximum.accumulate(low - offsets), np.minimum.accumulate((high - offsets)[::-1])[::-1]
    if (least > most).any():
        return None
    return np.clip(isotonic_regression(targets - offsets), least, most) + offsets


def columns_inside(labels: LevelLabels, preference: Ints, room: LabelArea) -> LabelColumns:
    """Places the labels that have room, each in its own half of the circle. `preference` is as for `fan_out`."""
    bend = 1.3 * room.shortest_bend
    found = _stack_inside(labels, preference, room, bend)
    moved = float(np.radians(np.abs(found.turn)).max(initial=0)) * room.edge
    spare = room.depth - bend - float(labels.width[found.members].max(initial=0)) - 1
    if (more := min(0.16 * moved, room.longest_bend - bend, spare)) < 1:
        return found
    roomier = _stack_inside(labels, preference, room, bend + more)
    return roomier if len(roomier.members) >= len(found.members) else found


def _stack_inside(labels: LevelLabels, preference: Ints, room: LabelArea, bend: float) -> LabelColumns:
    radius, half = room.edge - bend, labels.height / 2
    if radius <= _AISLE:
        return _no_columns(room)
    oval = Oval(radius, radius, radius)
    reach = np.sqrt(np.maximum(radius**2 - (labels.width + _AISLE) ** 2, 0)) - half
    fits = (reach > 0) & (bend + labels.width <= room.depth)
    rank, wanted = np.argsort(preference), to_xy(labels.angle, radius)[1]
    right, y = np.full((2, len(half)), np.nan)

    def stacked(own: Ints) -> Floats | None:
        return _stacked(wanted[own], labels.height[own], -reach[own], reach[own])

    for side, sign in _sides(labels.angle, 0, 0):
        own = _most_wanted(side[fits[side]], rank, lambda some: stacked(some) is not None)
        right[own], y[own] = sign, stacked(own)
    members = np.flatnonzero(~np.isnan(y))
    right, y, half = right[members], y[members], half[members]
    x = oval.x_at(np.abs(y) + half)
    meets = np.minimum(oval.x_at(y), x + _HOOK)
    end_y = np.where(meets < oval.x_at(y), oval.y_at(meets, y), y)
    return LabelColumns(
        members, oval, room.edge, right, right * x, y, _turn(labels.angle[members], right * meets, end_y)
    )


def _most_wanted(column: Ints, rank: Ints, fit: Callable[[Ints], bool]) -> Ints:
    """Returns as many of a column's labels as fit, in their order."""
    places = np.argsort(np.argsort(rank[column]))
    low, high = 0, len(column)
    while low < high:
        count = math.ceil((low + high) / 2)
        low, high = (count, high) if fit(column[places < count]) else (low, count - 1)
    return column[places < low]


def _no_columns(room: LabelArea) -> LabelColumns:
    none = np.zeros(0)
    return LabelColumns(np.zeros(0, np.int64), Oval(1, 1, 1), room.edge, none, none, none, none)
