"""Converts SVG path data to points on the outline, which stay the same when an editor rewrites the path."""

import re

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints, counting
from circspec.diagnostics import BadValueError

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NEXT_PATH = "\x01"  # XML forbids it, so no path holds it
_ARITIES = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7, "Z": 0, _NEXT_PATH: 0}
_ARITY = np.array([_ARITIES.get(chr(code).upper(), -1) if code < 128 else -1 for code in range(256)], np.int8)
_IN_NUMBER = np.isin(np.arange(256), list(b"0123456789.-+eE"))
# Optimisers leave out the spaces between numbers, and after an arc's flags.
_RUN_TOGETHER = r"[0-9.][-+]|\.[0-9]*\.|[Aa] *(?:[-0-9.e]+[ ,]+){3}(?:[01][ ,]+)?[01][^ ,]"
_ARC = re.compile(r"[\s,]*".join(["", *[f"({NUMBER})"] * 3, "([01])", "([01])", *[f"({NUMBER})"] * 2]))
_COINCIDENT = 0.004


class Outlines(Struct, frozen=True):
    """The points of many paths, in one array."""

    points: Floats  # x and y, path after path
    owner: Ints  # each point's path
    opens: Bools  # whether the point starts a subpath


class _Segments(Struct, frozen=True):
    verb: Ints  # the code of its capital letter
    relative: Bools
    owner: Ints
    first: Ints  # its place in `numbers`
    numbers: Floats

    def of(self, verbs: str) -> Bools:
        return np.isin(self.verb, list(verbs.encode()))


def trace(paths: pl.Series) -> Outlines:
    """Returns the end of each segment, and before it the middle of an arc or two points on a curve."""
    segments = _segments(paths)
    end = np.stack([_ends(segments, axis) for axis in (0, 1)], axis=1)
    start = np.roll(end, 1, axis=0)
    arcs, curves, closes = segments.of("A"), segments.of("CSQT"), segments.of("Z")
    # A line back to the start, before the path is closed, is written by some editors and dropped by others.
    needless = segments.of("LHV") & np.roll(closes & (np.abs(end - start).max(axis=1, initial=0) < _COINCIDENT), -1)
    sizes = 1 + arcs + 2 * curves - needless
    last = np.cumsum(sizes) - 1
    points, opens = np.empty((sizes.sum(), 2)), np.zeros(sizes.sum(), bool)
    points[last[~needless]] = end[~needless]
    opens[last[segments.of("M")]] = True
    points[last[arcs] - 1] = _arc_middles(segments, arcs, start[arcs], end[arcs])
    near, far = _controls(segments, curves, start[curves], end[curves])
    points[last[curves] - 2] = (8 * start[curves] + 12 * near + 6 * far + end[curves]) / 27
    points[last[curves] - 1] = (start[curves] + 6 * near + 12 * far + 8 * end[curves]) / 27
    return Outlines(points, np.repeat(segments.owner, sizes), opens)


def _spaced(path: str) -> str:
    path = re.sub("[Aa][^A-DF-Za-df-z]*", lambda arcs: _ARC.sub(r" \1 \2 \3 \4 \5 \6 \7 ", arcs[0]), path)
    return re.sub(NUMBER, r" \g<0>", path)


def _segments(paths: pl.Series) -> _Segments:
    if len(tight := paths.str.contains(_RUN_TOGETHER).arg_true()):
        paths = paths.clone().scatter(tight, [_spaced(path) for path in paths.gather(tight)])
    text = np.frombuffer(f"{_NEXT_PATH}{paths.str.join(_NEXT_PATH).item()} ".encode(), np.uint8)
    inside = _IN_NUMBER[text]
    follows = np.roll(inside, 1)
    column = b"n\n" + np.where(inside, text, np.uint8(10))[inside | follows].tobytes()
    numbers = pl.read_csv(column, schema={"n": pl.Float64}, ignore_errors=True)["n"].to_numpy()
    if not (np.abs(numbers) < 1e12).all():
        raise BadValueError("a shape has a position that is not a number")
    places = np.flatnonzero(_ARITY[text] >= 0)
    letters = text[places]
    firsts = np.searchsorted(np.flatnonzero(inside & ~follows), places)
    arity = _ARITY[letters].astype(np.int64)
    # A letter need not be repeated for further segments, and those after a move are lines.
    repeats = np.where(arity > 0, np.diff(firsts, append=len(numbers)) // np.maximum(arity, 1), letters > 1)
    command, repeat = np.repeat(np.arange(len(places)), repeats), counting(repeats)
    verb = (letters & 0x5F).astype(np.int64)[command]
    verb[(verb == ord("M")) & (repeat > 0)] = ord("L")
    owner = (np.cumsum(letters == 1) - 1)[command]
    leads = np.diff(owner, prepend=-1) != 0
    if (verb[leads] != ord("M")).any():
        raise BadValueError("a path does not start with a move")
    relative = (letters >= ord("a"))[command] & ~leads
    return _Segments(verb, relative, owner, firsts[command] + repeat * arity[command], np.append(numbers, 0.0))


def _ends(segments: _Segments, axis: int) -> Floats:
    closes, index = segments.of("Z"), np.arange(len(segments.verb))
    kept = segments.of("VH"[axis]) | closes
    at = segments.first + np.maximum(_ARITY[segments.verb] - 2 + axis, 0)
    value = np.where(kept, 0, segments.numbers[at])
    base = np.where(segments.relative | kept, index - 1, -1)
    base[closes] = np.maximum.accumulate(np.where(segments.of("M"), index, 0))[closes]
    # Each pass halves every chain of positions that are relative to one another.
    waiting = np.flatnonzero(base >= 0)
    while len(waiting):
        value[waiting] += value[base[waiting]]
        base[waiting] = base[base[waiting]]
        waiting = waiting[base[waiting] >= 0]
    return value


def _arc_middles(segments: _Segments, arcs: Bools, start: Floats, end: Floats) -> Floats:
    rx, ry, large, clockwise = (segments.numbers[segments.first[arcs] + at] for at in (0, 1, 3, 4))
    chord = end - start
    half = np.maximum(np.hypot(*chord.T) / 2, 1e-9)
    radius = np.maximum(np.sqrt(np.abs(rx * ry)), half)
    bulge = (radius + np.where(large, 1, -1) * np.sqrt(radius**2 - half**2)) * np.where(clockwise, 1, -1)
    return (start + end) / 2 + chord[:, ::-1] * (1, -1) * (bulge / half / 2)[:, None]


def _controls(segments: _Segments, curves: Bools, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Returns the two control points of each curve, as a cubic Bézier curve."""
    verb, at = segments.verb[curves], segments.first[curves, None] + (0, 1)
    origin = start * segments.relative[curves, None]
    near = segments.numbers[at] + origin
    far = segments.numbers[at + 2 * (verb == ord("C"))[:, None]] + origin
    # A smooth curve mirrors the last control point of a curve of its own degree.
    cubic = segments.of("CS")[curves]
    joined = np.where(cubic, np.roll(segments.of("CS"), 1)[curves], np.roll(segments.of("QT"), 1)[curves])
    for row in np.flatnonzero(segments.of("ST")[curves]):
        near[row] = 2 * start[row] - far[row - 1] if joined[row] else start[row]
        far[row] = far[row] if cubic[row] else near[row]
    return np.where(cubic[:, None], near, (start + 2 * near) / 3), np.where(cubic[:, None], far, (end + 2 * far) / 3)
