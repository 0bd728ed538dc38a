"""Writes the geometry of each kind of batch as the parts of SVG elements."""

import numpy as np
from msgspec import Struct

from circspec.backends.markup import Part, either, gathered, numbers, only
from circspec.common.arrays import Bools, Floats
from circspec.ir import SHAPES, VERB_SIZES, Arcs, Glyphs, Paths, Polylines, Wedges, to_xy

# An arc's centre is computed from its rounded ends, and the error grows as the arc nears 180 degrees.
_LONGEST_ARC = 120.0
_MOST_POINTS = 200_000  # in one path, to stay far below libxml2's limit on an attribute
# Corners for a glyph of diameter 2, sized to look as heavy as the circle.
_ARM = 0.3
_CORNERS = {
    "square": [(-0.886, -0.886), (0.886, -0.886), (0.886, 0.886), (-0.886, 0.886)],
    "triangle": [(0, -1.2), (1.04, 0.6), (-1.04, 0.6)],
    "diamond": [(0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)],
    "cross": [
        corner
        for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))
        for corner in (
            (1.1 * x + _ARM * y, 1.1 * y - _ARM * x),
            (1.1 * x - _ARM * y, 1.1 * y + _ARM * x),
            (_ARM * (x - y), _ARM * (x + y)),
        )
    ],
}


class Pen(Struct, frozen=True):
    """Writes points that are relative to the circle's centre, which is at `x`, `y` on the page."""

    x: float
    y: float

    def point(self, x: Floats, y: Floats) -> list[Part]:
        return [*numbers(x + self.x), " ", *numbers(y + self.y)]

    def polar(self, angle: Floats, r: Floats | float) -> list[Part]:
        return self.point(*to_xy(angle, r))

    def arc(self, r: Floats | float, a0: Floats, a1: Floats) -> list[Part]:
        def step(r: Floats | float, clockwise: Bools, to: Floats) -> list[Part]:
            radius = numbers(r)
            return ["A", *radius, " ", *radius, " 0 0 ", either(clockwise, "1", "0"), " ", *self.polar(to, r)]

        steps = np.ceil(np.abs(a1 - a0) / _LONGEST_ARC)
        parts: list[Part] = []
        for done in range(1, int(steps.max())):
            own = steps > done
            to = a0[own] + (a1 - a0)[own] * done / steps[own]
            parts += only(own, step(np.broadcast_to(r, own.shape)[own], (a1 >= a0)[own], to))
        return [*parts, *step(r, a1 >= a0, a1)]

    def wedges(self, batch: Wedges) -> list[Part]:
        a0, a1, r0, r1 = batch.a0, batch.a1, batch.r0, batch.r1
        whole = a1 - a0 > 360 - 1e-6
        # A whole ring is two circles, with no edge between them.
        across = either(whole, "M", "L")
        outer, inner = self.arc(r1, a0, a1), self.arc(r0, a1, a0)
        return ['<path d="M', *self.polar(a0, r1), *outer, across, *self.polar(a1, r0), *inner, 'Z"']

    def arcs(self, batch: Arcs) -> list[Part]:
        return ['<path d="M', *self.polar(batch.a0, batch.r), *self.arc(batch.r, batch.a0, batch.a1), '"']

    def paths(self, batch: Paths) -> list[Part]:
        parts: list[Part] = ['<path d="']
        columns = iter(batch.numbers.T)
        for verb in batch.verbs:
            own = [next(columns) for _ in range(VERB_SIZES[verb])]
            if verb == "A":
                parts += self.arc(*own)
            else:
                points = (self.point(x, y) for x, y in zip(own[::2], own[1::2], strict=True))
                parts += [verb, *[part for point in points for part in (" ", *point)][1:]]
        return [*parts, '"']

    def polylines(self, batch: Polylines) -> list[Part]:
        angle, r = batch.angle, batch.r
        first = np.zeros(len(angle), bool)
        first[batch.offsets[:-1]] = True
        before = np.roll(angle, 1)
        curved = ~first & (r == np.roll(r, 1)) & (r * np.radians(angle - before) ** 2 / 8 > 0.01)
        straight = only(~curved, [either(first[~curved], "M", "L"), *self.polar(angle[~curved], r[~curved])])
        arcs = only(curved, self.arc(r[curved], before[curved], angle[curved])) if curved.any() else []
        return ['<path d="', gathered([*straight, *arcs], first), 'Z"' if batch.closed else '"']

    def glyphs(self, batch: Glyphs) -> list[Part]:
        parts: list[Part] = []
        for index, shape in enumerate(SHAPES):
            if (own := np.broadcast_to(np.equal(batch.shape, index), len(batch))).any():
                parts += only(own, self._glyphs(batch if own.all() else batch.take(own), shape))
        return parts

    def _glyphs(self, batch: Glyphs, shape: str) -> list[Part]:
        half = batch.size / 2
        if shape == "circle":
            return [
                '<circle cx="',
                *numbers(batch.x + self.x),
                '" cy="',
                *numbers(batch.y + self.y),
                '" r="',
                *numbers(half),
                '"',
            ]
        sine, cosine = half * np.sin(np.radians(batch.rotation)), half * np.cos(np.radians(batch.rotation))
        corners = (
            self.point(batch.x + x * cosine - y * sine, batch.y + x * sine + y * cosine) for x, y in _CORNERS[shape]
        )
        return ['<path d="M', *[part for corner in corners for part in ("L", *corner)][1:], 'Z"']


def within_limits(batch: Polylines) -> Polylines:
    """Splits very long paths. A closed path is an area, whose last two points are on its baseline."""
    if np.diff(batch.offsets).max(initial=0) <= _MOST_POINTS:
        return batch
    angles, radii, owners = [], [], []
    for owner, (first, stop) in enumerate(zip(batch.offsets[:-1].tolist(), batch.offsets[1:].tolist(), strict=True)):
        long_area = batch.closed and stop - first > _MOST_POINTS
        last = stop - 3 if long_area else stop - 1
        for start in range(first, max(last, first + 1), _MOST_POINTS):
            end = min(start + _MOST_POINTS, last)
            angle, r = batch.angle[start : end + 1], batch.r[start : end + 1]
            if long_area:
                angle, r = np.append(angle, batch.angle[[end, start]]), np.append(r, [batch.r[stop - 1]] * 2)
            angles.append(angle)
            radii.append(r)
            owners.append(owner)
    offsets = np.cumsum([0, *map(len, angles)])
    return Polylines(
        np.concatenate(angles), np.concatenate(radii), offsets, batch.closed, batch.style.take(np.array(owners))
    )
