"""Turns each kind of shape into the steps of a PDF path, which has lines and Bézier curves but no arcs."""

import numpy as np
from msgspec import Struct

from circspec.backends.glyph_shapes import corners
from circspec.common.arrays import Floats, Ints, counting
from circspec.ir import SHAPES, VERB_SIZES, Arcs, Glyphs, Paths, Polylines, Wedges, to_xy

Shapes = Wedges | Arcs | Paths | Polylines | Glyphs

MOVE, LINE, CURVE, CLOSE, _ARC = range(5)
_VERBS = {"M": MOVE, "L": LINE, "C": CURVE, "Z": CLOSE, "A": _ARC}
_LONGEST_CURVE = 45.0  # degrees; the error is then 4 millionths of the radius
_FLAT = 0.005  # px; an arc that bulges less is a line
_QUARTER = 0.5523  # the distance to a control point of a quarter circle, in radii
_CIRCLE = np.array([1, *(1j**turn * point for turn in range(4) for point in (1 + _QUARTER * 1j, _QUARTER + 1j, 1j))])


class Outlines(Struct, frozen=True):
    """The steps of many paths, in order."""

    owner: Ints  # the element that each step belongs to
    verb: Ints
    # Six for each step: two control points and the end. An unused one is NaN, and so is all of a CLOSE.
    numbers: Floats

    def take(self, steps: Ints) -> "Outlines":
        return Outlines(self.owner[steps], self.verb[steps], self.numbers[steps])


def outlines_of(batch: Shapes) -> Outlines:
    match batch:
        case Wedges():
            return _without_arcs(_wedges(batch))
        case Arcs():
            return _without_arcs(_paths("MA", [*to_xy(batch.a0, batch.r), batch.r, batch.a0, batch.a1], len(batch)))
        case Paths():
            return _without_arcs(_paths(batch.verbs, list(batch.numbers.T), len(batch)))
        case Polylines():
            return _without_arcs(_polylines(batch))
        case Glyphs():
            return _glyphs(batch)


def dots(batch: Glyphs) -> Outlines:
    """Returns lines so short that their round caps are the circles. PDFium makes a line of no length a pixel long."""
    return _paths("ML", [batch.x, batch.y, batch.x + 0.0101, batch.y], len(batch))


def _paths(verbs: str, columns: list[Floats | float], count: int) -> Outlines:
    numbers, remaining = np.full((count, len(verbs), 6), np.nan), iter(columns)
    for step, verb in enumerate(verbs):
        for at in range(6 - VERB_SIZES[verb], 6):
            numbers[:, step, at] = next(remaining)
    kinds = np.tile([_VERBS[verb] for verb in verbs], count)
    return Outlines(np.repeat(np.arange(count), len(verbs)), kinds, numbers.reshape(-1, 6))


def _wedges(batch: Wedges) -> Outlines:
    a0, a1, r0, r1 = batch.a0, batch.a1, batch.r0, batch.r1
    found = _paths("MALAZ", [*to_xy(a0, r1), r1, a0, a1, *to_xy(a1, r0), r0, a1, a0], len(batch))
    # A whole ring is two circles, with no edge between them.
    found.verb[2::5] = np.where(a1 - a0 > 360 - 1e-6, MOVE, LINE)
    return found


def _polylines(batch: Polylines) -> Outlines:
    angle, r, firsts = batch.angle, batch.r, batch.offsets[:-1]
    verb = np.where(r == np.roll(r, 1), _ARC, LINE)
    verb[firsts] = MOVE
    numbers = np.full((len(angle), 6), np.nan)
    numbers[:, 4], numbers[:, 5] = to_xy(angle, r)
    numbers[verb == _ARC, 3:] = np.column_stack([r, np.roll(angle, 1), angle])[verb == _ARC]
    owner = np.repeat(np.arange(len(batch)), np.diff(batch.offsets))
    if not batch.closed:
        return Outlines(owner, verb, numbers)
    ends = batch.offsets[1:]
    closed = np.insert(numbers, ends, np.nan, axis=0)
    return Outlines(np.insert(owner, ends, np.arange(len(batch))), np.insert(verb, ends, CLOSE), closed)


def _glyphs(batch: Glyphs) -> Outlines:
    kinds = np.broadcast_to(batch.shape, len(batch))
    owners, parts = [], []
    for kind in np.unique(kinds):
        own = batch.take(index := np.flatnonzero(kinds == kind))
        if SHAPES[kind] == "circle":
            verbs = "MCCCCZ"
            points = [(own.x + at.real * own.size / 2, own.y + at.imag * own.size / 2) for at in _CIRCLE]
        else:
            points = list(corners(own, SHAPES[kind]))
            verbs = "M" + "L" * (len(points) - 1) + "Z"
        parts.append(_paths(verbs, [column for point in points for column in point], len(own)))
        owners.append(index[parts[-1].owner])
    verb, numbers = np.concatenate([part.verb for part in parts]), np.concatenate([part.numbers for part in parts])
    owner = np.concatenate(owners)
    return Outlines(owner, verb, numbers).take(np.argsort(owner, kind="stable"))


def _without_arcs(steps: Outlines) -> Outlines:
    """Replaces each arc, whose numbers are a radius and two angles, with a line or with curves."""
    is_arc = steps.verb == _ARC
    if not is_arc.any():
        return steps
    r, a0, a1 = steps.numbers[is_arc, 3:].T
    pieces = np.ceil(np.abs(a1 - a0) / _LONGEST_CURVE).astype(np.int64).clip(1, 64)
    if pieces.max() > 1:
        copies = np.ones(len(is_arc), np.int64)
        copies[is_arc] = pieces
        steps = steps.take(np.repeat(np.arange(len(copies)), copies))
    sweep = np.repeat((a1 - a0) / pieces, pieces)
    r, a0 = np.repeat(r, pieces), np.repeat(a0, pieces) + sweep * counting(pieces)
    (x0, y0), (x1, y1) = to_xy(a0, r), to_xy(a0 + sweep, r)
    is_flat = np.abs(r) * np.radians(sweep) ** 2 / 8 < _FLAT
    reach = np.where(is_flat, np.nan, 4 / 3 * np.tan(np.radians(sweep) / 4))
    is_arc = steps.verb == _ARC
    steps.numbers[is_arc] = np.column_stack(
        [x0 - reach * y0, y0 + reach * x0, x1 + reach * y1, y1 - reach * x1, x1, y1]
    )
    steps.verb[is_arc] = np.where(is_flat, LINE, CURVE)
    return steps
