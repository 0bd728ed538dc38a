"""The curves and ribbons of links, from their ends' angles and radii."""

import math

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats
from circspec.ir import to_xy
from circspec.lower.context import degrees

_NARROWEST_TWIST = 1.5  # px
_LOOP = 2.0  # px
_SHALLOWEST = 0.11  # of the radius: how far in the shortest link's handles reach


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


def _curve(
    a0: Floats, r0: Floats, a1: Floats, r1: Floats, pull: Pull, least: Floats | float, loop: float = 0
) -> list[Floats]:
    """Returns the coordinates of `pull.pieces` cubic curves from one point to another."""
    numbers = _handles(a0, r0, a1, r1, pull.bend, least, loop)
    if pull.radius is None:
        return numbers
    start, end = np.array(to_xy(a0, r0)), np.array(to_xy(a1, r1))
    # Circos's control points: `purity` moves the middle one from the chord to the radius, and `crest` adds two.
    chord = np.hypot(*(start + end) / 2)
    radius = chord + (np.where(np.isnan(pull.radius), chord, pull.radius) - chord) * pull.purity
    middle = np.array(to_xy(a0 + ((a1 - a0 + 180) % 360 - 180) / 2, radius))
    plain = np.array([start, (start + 2 * middle) / 3, (end + 2 * middle) / 3, end])
    points = np.where(np.isnan(pull.radius), np.array([start, numbers[:2], numbers[2:4], end]), plain)
    if pull.pieces == 1:
        return list(points[1:].reshape(6, -1))
    first, second = (np.array(to_xy(a, r + (radius - r) * pull.crest)) for a, r in ((a0, r0), (a1, r1)))
    raised = np.array([start, *(at / 4 * points[at - 1] + (1 - at / 4) * points[at] for at in (1, 2, 3)), end])
    quartic = np.where(np.isnan(pull.radius + pull.crest), raised, np.array([start, first, middle, second, end]))
    return list(np.tensordot(_as_cubics(pull.pieces), quartic, 1).reshape(6 * pull.pieces, -1))


def _as_cubics(pieces: int) -> Floats:
    """Returns the weights of a quartic's five points in each handle and end of the cubics that approximate it."""
    t = np.linspace(0, 1, pieces + 1)[:, None]
    place, slope = (
        np.array([math.comb(n, k) for k in range(n + 1)]) * t ** np.arange(n + 1) * (1 - t) ** np.arange(n, -1, -1)
        for n in (4, 3)
    )
    reach = 4 * slope @ np.diff(np.eye(5), axis=0) / (3 * pieces)
    return np.stack([place[:-1] + reach[:-1], place[1:] - reach[1:], place[1:]], axis=1).reshape(-1, 5)


def _handles(
    a0: Floats, r0: Floats, a1: Floats, r1: Floats, bend: Floats, least: Floats | float, loop: float = 0
) -> list[Floats]:
    """Returns the coordinates of a cubic curve between two points. A NaN `bend` is chosen from the distance."""
    sweep = (a1 - a0 + 180) % 360 - 180
    # Close to the arc that meets the circle at right angles, and a little deeper.
    reach = least + (0.72 - least) * np.sin(np.radians(np.abs(sweep)) / 2) ** 0.85
    # Ends that almost meet would give a curve that doubles back on itself, which some viewers draw as nothing.
    splay = np.where(sweep < 0, -1, 1) * np.maximum(degrees(loop, r0) - np.abs(sweep), 0)
    handles = np.array([*to_xy(a0 - splay, r0 * (1 - reach)), *to_xy(a1 + splay, r1 * (1 - reach))])
    start, end = np.array(to_xy(a0, r0)), np.array(to_xy(a1, r1))
    if not np.isnan(bend).all():
        # The quadratic curve that Circos draws, with its one control point halfway between the ends.
        control = np.array(to_xy(a0 + sweep / 2, (r0 + r1) / 2 * (1 - bend)))
        handles = np.where(np.isnan(bend), handles, np.vstack([start + 2 * control, end + 2 * control]) / 3)
    return [*handles, *end]


def curves(first: End, second: End, pull: Pull, head: Floats | None) -> tuple[str, Floats]:
    """Returns the verbs and numbers of curves. `head` is the length in px of an arrowhead at the second end."""
    a0, a1 = first.middle, second.middle
    numbers = [*to_xy(a0, first.radius), *_curve(a0, first.radius, a1, second.radius, pull, _SHALLOWEST, _LOOP)]
    verbs = "M" + "C" * pull.pieces
    if head is None:
        return verbs, np.column_stack(numbers)
    x, y = numbers[-2:]
    back = np.degrees(np.arctan2(numbers[-4] - x, y - numbers[-3]))
    (left_x, left_y), (right_x, right_y) = (to_xy(back + spread, head) for spread in (-24, 24))
    return f"{verbs}MLL", np.column_stack([*numbers, x + left_x, y + left_y, x, y, x + right_x, y + right_y])


def ribbons(first: End, second: End, twisted: Bools, pull: Pull, head: Floats | None) -> tuple[str, Floats]:
    """A flat ribbon goes clockwise along both its ends, so that its two edges do not cross."""
    # A twist would pinch a hairline to nothing.
    twisted = twisted & (
        np.maximum(first.high - first.low, second.high - second.low) > degrees(_NARROWEST_TWIST, first.radius)
    )
    # A broad ribbon shows without the extra depth, which would cut a slit into it.
    least = np.interp(first.high - first.low + second.high - second.low, (1, 8), (_SHALLOWEST, 0.01))
    arrive, leave = np.where(twisted, second.high, second.low), np.where(twisted, second.low, second.high)
    r0, r1 = first.radius, second.radius if head is None else np.maximum(second.radius - head, 0)
    tip = [r1, arrive, leave] if head is None else [*to_xy(second.middle, second.radius), *to_xy(leave, r1)]
    numbers = [
        *to_xy(first.low, r0),
        *(r0, first.low, first.high),
        *_curve(first.high, r0, arrive, r1, pull, least),
        *tip,
        *_curve(leave, r1, first.low, r0, pull, least),
    ]
    edge = "C" * pull.pieces
    return f"MA{edge}{'A' if head is None else 'LL'}{edge}Z", np.column_stack(numbers)
