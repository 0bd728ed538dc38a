"""Leader lines from features to their labels."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints, counting
from circspec.ir import NO_COLOR, Batch, Polylines, Style, to_xy
from circspec.layout.collisions import TextPlacer
from circspec.layout.label_columns import LabelColumns
from circspec.layout.label_detours import detours
from circspec.lower.geometry import polylines, s_curve, spokes
from circspec.lower.label_placement import Placement

_STEP = 0.75  # px between the points at which a leader is tested
_FLATTEST = 0.12  # the sine of the least angle between a straight leader and the circle
_DETOUR_STEPS = 6

Corners = list[tuple[Floats, Floats | float]]  # the angles and radii of some leaders, from corner to corner


class Leaders(Struct, frozen=True):
    """Lines as in `Polylines`, each with the index of its label."""

    label: Ints
    angle: Floats
    r: Floats
    offsets: Ints

    def batch(self, index: Ints, style: Style) -> Polylines:
        """Returns the lines at `index`."""
        sizes = np.diff(self.offsets)[index]
        points = np.repeat(self.offsets[index], sizes) + counting(sizes)
        return Polylines(self.angle[points], self.r[points], np.append(0, np.cumsum(sizes)), False, style)


def leaders(placement: Placement, drawn: Ints, placer: TextPlacer) -> list[Leaders]:
    """Makes a line to each label that is `drawn`.

    Each goes round the text in its way. Where it cannot, it has a gap.
    """
    labels, room = placement.labels, placement.room
    is_drawn = np.isin(np.arange(len(labels)), drawn)
    start = room.side * np.minimum(room.side * labels.start, room.side * room.edge)
    angle = labels.foot
    corners: Corners = [(angle, start)]
    for detour in detours(labels.foot[is_drawn], start[is_drawn], room.edge, room.side, placer.boxes()):
        passed = angle.copy()
        passed[is_drawn] = detour.angle
        bend = s_curve(angle, detour.bend_from, passed, detour.bend_to, _DETOUR_STEPS)
        for at, depth in [*bend, (passed, np.full(len(passed), detour.until))]:
            has_started = depth > room.side * start
            corners.append((np.where(has_started, at, labels.foot), np.where(has_started, room.side * depth, start)))
        angle = passed

    found = []
    for tier in placement.tiers:
        after = angle.copy()
        after[tier.members] = tier.after
        r0, r1 = (room.edge + room.side * depth for depth in (tier.bend_from, tier.bend_to))
        corners += s_curve(angle, r0, after, r1)
        angle, own = after, tier.members[tier.stays & is_drawn[tier.members]]
        found.append(_joined(own, _taken(corners, own)))
    if (columns := placement.columns) is not None:
        own = columns.members
        planned = labels.angle.copy()
        for tier in placement.tiers:
            planned[tier.members] = tier.after
        rest = _to_columns(angle[own], planned[own] + columns.turn, columns, room.side)
        kept = np.flatnonzero(is_drawn[own])
        found.append(_joined(own[kept], _taken(corners, own[kept]) + _taken(rest, kept), len(rest)))
    return [_with_gaps(each, room.edge, room.side, placer) for each in found if len(each.label)]


def _taken(corners: Corners, index: Ints) -> Corners:
    return [(angle[index], np.broadcast_to(r, len(angle))[index]) for angle, r in corners]


def _to_columns(angle: Floats, end: Floats, columns: LabelColumns, side: int) -> Corners:
    """Returns the corners from the ring's edge to the labels. If one leader of a column must curve, all of them do."""
    oval, edge = columns.oval, columns.start
    end_r = oval.radius(end)
    inner, outer = np.sort([np.full(len(end), edge), end_r], axis=0)
    turn = np.radians(end - angle)
    radial = outer * np.cos(turn) - inner
    is_flat = radial < _FLATTEST * np.hypot(radial, outer * np.sin(turn))
    # A leader from beyond a pole lies among those of the other column.
    column = columns.right * (to_xy(angle, 1.0)[0] * columns.right >= 0).all()
    curved = np.isin(column, column[is_flat])
    corners: Corners = [(angle, edge)]
    steps = int(np.clip(np.abs(end - angle)[curved].max(initial=0), 12, 90)) if curved.any() else 1
    for along in np.arange(1, steps) / steps:
        at = np.where(curved, angle + (end - angle) * along**2 * (3 - 2 * along), angle)
        corners.append((at, edge + (oval.radius(at) - edge) * along * curved))
    text_angle = end + np.mod(np.degrees(np.arctan2(columns.x, -columns.y)) - end + 180, 360) - 180
    return [*corners, (end, end_r), (text_angle, np.hypot(columns.x, columns.y))]


def _joined(label: Ints, corners: Corners, straight: int = 1) -> Leaders:
    """Makes lines through the corners. They follow the circle, except between the last `straight` corners."""
    angle, r = (np.column_stack([corner[axis] for corner in corners]) for axis in (0, 1))
    # A point adds nothing if it repeats the one before, or lies between two others at the same angle.
    needed = np.ones(angle.shape, bool)
    steps = np.abs(np.diff(angle, axis=1))
    needed[:, 1:-1] = steps[:, :-1] + steps[:, 1:] > 1e-6
    needed[:, 1:] &= (steps + np.abs(np.diff(r, axis=1)) > 1e-6) | ~np.roll(needed, 1, axis=1)[:, 1:]
    offsets = np.append(0, np.cumsum(needed.sum(axis=1)))
    if straight > 1:
        return Leaders(label, angle[needed], r[needed], offsets)
    lines = polylines(angle[needed], r[needed], offsets, False, Style(NO_COLOR))
    return Leaders(label, lines.angle, lines.r, lines.offsets)


def _with_gaps(lines: Leaders, edge: float, side: int, placer: TextPlacer) -> Leaders:
    """Breaks the lines where they would cross text before they reach the ring's edge."""
    x, y = to_xy(lines.angle, lines.r)
    counts = np.ceil(np.hypot(np.diff(x), np.diff(y)) / _STEP).astype(np.int64)
    counts = np.append(np.where(side * (lines.r[1:] - edge) <= 1e-6, counts, 1).clip(1), 1)
    counts[lines.offsets[1:] - 1] = 1
    corner, part = np.repeat(np.arange(len(x)), counts), counting(counts)
    along = corner + part / counts[corner]
    x, y, angle, r = (np.interp(along, np.arange(len(x)), values) for values in (x, y, lines.angle, lines.r))
    tested = side * (r - edge) < 0
    covered = np.zeros(len(x), bool)
    covered[tested] = placer.covers(x[tested], y[tested])
    if not covered.any():
        return lines
    line = np.searchsorted(lines.offsets, corner, side="right") - 1
    joins = ~covered[1:] & ~covered[:-1] & (line[1:] == line[:-1])
    goes_on, arrives = np.append(joins, False), np.append(False, joins)
    opens = goes_on & ~arrives
    kept = (goes_on != arrives) | ((part == 0) & goes_on)
    offsets = np.append(np.flatnonzero(opens[kept]), kept.sum())
    return Leaders(lines.label[line[opens]], angle[kept], r[kept], offsets)


def stems(angle: Floats, r0: float, r1: float, style: Style, placer: TextPlacer) -> Batch:
    """Makes radial lines with gaps where they would cross text."""
    radii = np.linspace(r0, r1, max(2, int((r1 - r0) / _STEP)))
    x, y = to_xy(angle[:, None], radii[None, :])
    clear = ~placer.covers(x.ravel(), y.ravel()).reshape(x.shape)
    edges = np.diff(clear.astype(int), axis=1, prepend=0, append=0)
    (row, first), (_, stop) = np.nonzero(edges == 1), np.nonzero(edges == -1)
    long = stop - first > 2
    return spokes(angle[row[long]], radii[first[long]], radii[stop[long] - 1], style.take(row[long]))
