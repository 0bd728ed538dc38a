"""The curves and ribbons of links, from their ends' angles and radii."""

import math

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats
from circspec.common.records import replace
from circspec.ir import to_xy
from circspec.lower.context import arc_px, degrees

_NARROWEST_TWIST = 1.5  # px
_SPIKE = 2.0  # px between the handles of a link that is not opened to a loop
_SHALLOWEST = 0.11  # of the radius: how far in the shortest link's handles reach
_SHORT = 12.0  # degrees between its ends: a shorter link gets shallower, down to the depth of a loop
_DEEPEST_LOOP, _WIDEST_SPLAY = 0.3, 30.0  # of the radius, and degrees; these limit loops in a very small circle
_LOOP_DEPTH = 2.6  # widths: how far in a loop's handles reach
_LOOP_SPLAY = math.sqrt(3)  # a cubic whose ends meet is one unit wide if its handles are this far to each side


class End(Struct, frozen=True):
    """One end of each link: its two angles, and its radius in px."""

    low: Floats  # clockwise to `high`
    high: Floats
    radius: Floats

    @property
    def middle(self) -> Floats:
        return (self.low + self.high) / 2


class Pull(Struct, frozen=True):
    """How links curve. `radius` is NaN for those that go by their `bend`, and `crest` for those that have none."""

    bend: Floats
    radius: Floats | None = None
    crest: Floats | float = np.nan
    purity: Floats | float = 1.0

    @property
    def pieces(self) -> int:
        """The number of cubic curves in one link. Four are within 0.1% of the radius of a crest's quartic curve."""
        return 1 if self.radius is None or np.isnan(self.crest).all() else 4


class _Arch(Struct, frozen=True):
    """The shape of curves that have no `bend`."""

    reach: Floats  # how far in the handles are, as a fraction of the radius
    splay: Floats | float = 0.0  # the degrees by which the first handle moves back, and the second moves clockwise


def _sweep(a0: Floats, a1: Floats) -> Floats:
    return (a1 - a0 + 180) % 360 - 180


def _reach(sweep: Floats, least: Floats | float) -> Floats:
    """Close to the arc that meets the circle at right angles, and a little deeper."""
    return least + (0.72 - least) * np.sin(np.radians(np.abs(sweep)) / 2) ** 0.85


def _loop_reach(width: Floats | float, radius: Floats) -> Floats:
    return np.minimum(_LOOP_DEPTH * width / np.maximum(radius, 1e-3), _DEEPEST_LOOP)


def _least_reach(sweep: Floats, width: Floats | float, radius: Floats) -> Floats:
    """Goes from the depth of a loop of this width, where the ends meet, to the usual least depth."""
    loop = _loop_reach(width, radius)
    return loop + (_SHALLOWEST - loop) * np.minimum(np.abs(sweep) / _SHORT, 1)


def _loop(sweep: Floats, way: Floats, width: Floats | float, reach: Floats, radius: Floats) -> _Arch:
    """Returns arches that are at least `width` px wide. `way` is 1 for those that turn clockwise, and else -1."""
    missing = np.maximum(width - arc_px(sweep * way, radius), 0)
    return _Arch(reach, way * np.minimum(degrees(_LOOP_SPLAY * missing, radius * (1 - reach)), _WIDEST_SPLAY))


def _way(sweep: Floats) -> Floats:
    return np.where(sweep < 0, -1.0, 1.0)


def _curve(a0: Floats, r0: Floats, a1: Floats, r1: Floats, pull: Pull, arch: _Arch) -> list[Floats]:
    """Returns the coordinates of `pull.pieces` cubic curves from one point to another."""
    numbers = _handles(a0, r0, a1, r1, pull.bend, arch)
    if pull.radius is None:
        return numbers
    start, end = np.array(to_xy(a0, r0)), np.array(to_xy(a1, r1))
    # Circos's control points: `purity` moves the middle one from the chord to the radius, and `crest` adds two.
    chord = np.hypot(*(start + end) / 2)
    radius = chord + (np.where(np.isnan(pull.radius), chord, pull.radius) - chord) * pull.purity
    middle = np.array(to_xy(a0 + _sweep(a0, a1) / 2, radius))
    plain = np.array([start, (start + 2 * middle) / 3, (end + 2 * middle) / 3, end])
    points = np.where(np.isnan(pull.radius), np.array([start, numbers[:2], numbers[2:4], end]), plain)
    if pull.pieces == 1:
        return list(points[1:].reshape(6, -1))
    first, second = (np.array(to_xy(a, r + (radius - r) * pull.crest)) for a, r in ((a0, r0), (a1, r1)))
    raised = np.array([start, *(at / 4 * points[at - 1] + (1 - at / 4) * points[at] for at in (1, 2, 3)), end])
    quartic = np.where(np.isnan(pull.radius + pull.crest), raised, np.array([start, first, middle, second, end]))
    return list(np.tensordot(_quartic_weights(pull.pieces), quartic, 1).reshape(6 * pull.pieces, -1))


def _quartic_weights(pieces: int) -> Floats:
    """Returns the weights of a quartic's five points in each handle and end of the cubics that approximate it."""
    t = np.linspace(0, 1, pieces + 1)[:, None]
    place, slope = (
        np.array([math.comb(n, k) for k in range(n + 1)]) * t ** np.arange(n + 1) * (1 - t) ** np.arange(n, -1, -1)
        for n in (4, 3)
    )
    reach = 4 * slope @ np.diff(np.eye(5), axis=0) / (3 * pieces)
    return np.stack([place[:-1] + reach[:-1], place[1:] - reach[1:], place[1:]], axis=1).reshape(-1, 5)


def _handles(a0: Floats, r0: Floats, a1: Floats, r1: Floats, bend: Floats, arch: _Arch) -> list[Floats]:
    """Returns the coordinates of a cubic curve between two points. One with a NaN `bend` follows the `arch`."""
    sweep, depth = _sweep(a0, a1), 1 - arch.reach
    handles = np.array([*to_xy(a0 - arch.splay, r0 * depth), *to_xy(a1 + arch.splay, r1 * depth)])
    start, end = np.array(to_xy(a0, r0)), np.array(to_xy(a1, r1))
    if not np.isnan(bend).all():
        # The quadratic curve that Circos draws, with its one control point halfway between the ends.
        control = np.array(to_xy(a0 + sweep / 2, (r0 + r1) / 2 * (1 - bend)))
        handles = np.where(np.isnan(bend), handles, np.vstack([start + 2 * control, end + 2 * control]) / 3)
    return [*handles, *end]


def curves(first: End, second: End, pull: Pull, loop: Floats | float | None) -> tuple[str, Floats]:
    """Returns the verbs and numbers of curves. `loop` is the least width in px of a short link."""
    a0, a1, radius = first.middle, second.middle, first.radius
    sweep = _sweep(a0, a1)
    if loop is None:
        # Ends that almost meet would give a curve that doubles back on itself, which some viewers draw as nothing.
        arch = _Arch(_reach(sweep, _SHALLOWEST), _way(sweep) * np.maximum(degrees(_SPIKE, radius) - np.abs(sweep), 0))
    else:
        width = np.where(_is_level(first, second, loop), loop, 0.0)
        arch = _loop(sweep, _way(sweep), width, _reach(sweep, _least_reach(sweep, loop, radius)), radius)
    numbers = [*to_xy(a0, radius), *_curve(a0, radius, a1, second.radius, pull, arch)]
    return "M" + "C" * pull.pieces, np.column_stack(numbers)


def with_heads(verbs: str, curve: Floats, head: Floats | None) -> tuple[str, Floats]:
    """Adds an arrowhead of this length in px to the end of each curve."""
    if head is None:
        return verbs, curve
    numbers = list(curve.T)
    x, y = numbers[-2:]
    back = np.degrees(np.arctan2(numbers[-4] - x, y - numbers[-3]))
    (left_x, left_y), (right_x, right_y) = (to_xy(back + spread, head) for spread in (-24, 24))
    return f"{verbs}MLL", np.column_stack([*numbers, x + left_x, y + left_y, x, y, x + right_x, y + right_y])


def _is_level(first: End, second: End, width: Floats | float) -> Bools:
    """Whether a link turns back. One whose ends are far apart in radius only runs from one ring to the other."""
    return np.abs(first.radius - second.radius) < _LOOP_DEPTH * width


def ribbons(
    first: End, second: End, twisted: Bools, pull: Pull, head: Floats | None, eye: float | None
) -> tuple[str, Floats]:
    """A flat ribbon goes clockwise along both its ends, so that its two edges do not cross.

    `eye` is the least width in px of the opening in a short ribbon.
    """
    # A twist would pinch a hairline to nothing.
    twisted = twisted & (
        np.maximum(first.high - first.low, second.high - second.low) > degrees(_NARROWEST_TWIST, first.radius)
    )
    if eye is not None:
        # So it would a ribbon whose ends are at one place, as for an inverted repeat.
        apart = arc_px(np.abs(_sweep(first.middle, second.middle)), first.radius)
        twisted &= (apart > eye / 2) | ~_is_level(first, second, eye)
    arrive, leave = np.where(twisted, second.high, second.low), np.where(twisted, second.low, second.high)
    sweeps = _sweep(first.high, arrive), _sweep(leave, first.low)
    there, back = _edge_arches(first, second, sweeps, twisted, eye)
    # Edges on both sides of the centre would bow apart, and make a thin ribbon a wide lens.
    is_around_centre = sweeps[0] * sweeps[1] > 0
    pulls = [
        replace(
            pull, bend=np.maximum(pull.bend, np.where(is_around_centre, 1 - np.cos(np.radians(sweep / 2)), -np.inf))
        )
        for sweep in sweeps
    ]
    r0, r1 = first.radius, second.radius if head is None else np.maximum(second.radius - head, 0)
    tip = [r1, arrive, leave] if head is None else [*to_xy(second.middle, second.radius), *to_xy(leave, r1)]
    numbers = [
        *to_xy(first.low, r0),
        *(r0, first.low, first.high),
        *_curve(first.high, r0, arrive, r1, pulls[0], there),
        *tip,
        *_curve(leave, r1, first.low, r0, pulls[1], back),
    ]
    edge = "C" * pull.pieces
    return f"MA{edge}{'A' if head is None else 'LL'}{edge}Z", np.column_stack(numbers)


def _edge_arches(
    first: End, second: End, sweeps: tuple[Floats, Floats], twisted: Bools, eye: float | None
) -> list[_Arch]:
    """Returns the arches of a ribbon's edge to the second end, and of its edge back."""
    widths, radius = first.high - first.low + second.high - second.low, first.radius
    # A broad ribbon shows without the extra depth, which would cut a slit into it.
    least = np.interp(widths, (1, 8), (_SHALLOWEST, 0.01))
    if eye is None:
        return [_Arch(_reach(sweep, least)) for sweep in sweeps]
    apart = _sweep(first.middle, second.middle)
    way, body = _way(apart), np.minimum(arc_px(widths, radius) / 2, eye)
    least = np.minimum(least, _least_reach(apart, eye, radius))
    # Broad ends that cover each other have no room between them for an opening, so they stay one hump.
    opens = (arc_px(np.abs(apart) - widths / 2, radius) > -eye) & _is_level(first, second, eye)
    opens &= np.abs(apart) + widths / 2 < 90
    inner_reach = np.maximum(_reach(np.abs(apart) - widths / 2, least), _loop_reach(eye, radius))
    arches = []
    for sweep, turn in zip(sweeps, (way, -way), strict=True):
        # The edge that leaves the first end clockwise is the inner one, if the second end lies that way.
        extra = body * np.where(twisted, 0.5, turn < 0)
        reach = np.maximum(_reach(sweep, least), opens * (inner_reach + extra / (0.75 * np.maximum(radius, 1e-3))))
        arch = _loop(sweep, turn, eye + 2 * extra, reach, radius)
        arches.append(_Arch(reach, np.where(opens, arch.splay, 0.0)))
    return arches
