"""Writes the geometry of each kind of batch as the parts of SVG elements."""

import numpy as np
from msgspec import Struct

from circspec.backends.glyph_shapes import corners
from circspec.backends.markup import Part, either, gathered, numbers, only
from circspec.common.arrays import Bools, Floats
from circspec.ir import SHAPES, VERB_SIZES, Arcs, Glyphs, Paths, Polylines, Wedges, to_xy

# An arc's centre is computed from its rounded ends, and the error grows as the arc nears 180 degrees.
_LONGEST_ARC = 120.0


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
        if shape == "circle":
            return [
                '<circle cx="',
                *numbers(batch.x + self.x),
                '" cy="',
                *numbers(batch.y + self.y),
                '" r="',
                *numbers(batch.size / 2),
                '"',
            ]
        points = (self.point(x, y) for x, y in corners(batch, shape))
        return ['<path d="M', *[part for point in points for part in ("L", *point)][1:], 'Z"']
