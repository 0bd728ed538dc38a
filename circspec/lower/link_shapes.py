"""The curves and ribbons of links, from their ends' angles and radii."""

from dataclasses import dataclass

import numpy as np

from circspec.arrays import Bools, Floats
from circspec.ir import to_xy
from circspec.lower.frame import degrees

_NARROWEST_TWIST = 1.5  # px
_LOOP = 2.0  # px
_SHALLOWEST = 0.11  # of the radius: how far in the shortest link's handles reach


@dataclass(frozen=True)
class End:
    low: Floats  # clockwise to `high`
    high: Floats
    radius: Floats

    @property
    def middle(self) -> Floats:
        return (self.low + self.high) / 2


def _handles(
    a0: Floats, r0: Floats, a1: Floats, r1: Floats, bend: Floats, least: Floats | float, loop: float = 0
) -> list[Floats]:
    """The numbers of a cubic curve from one point to another. A NaN `bend` is chosen from the distance."""
    turn = (a1 - a0 + 180) % 360 - 180
    # Close to the arc that meets the circle at right angles, and a little deeper.
    reach = least + (0.72 - least) * np.sin(np.radians(np.abs(turn)) / 2) ** 0.85
    # Ends that all but meet would give a curve that doubles back on itself, which some viewers draw as nothing.
    splay = np.where(turn < 0, -1, 1) * np.maximum(degrees(loop, r0) - np.abs(turn), 0)
    handles = np.array([*to_xy(a0 - splay, r0 * (1 - reach)), *to_xy(a1 + splay, r1 * (1 - reach))])
    start, end = np.array(to_xy(a0, r0)), np.array(to_xy(a1, r1))
    if not np.isnan(bend).all():
        # The quadratic curve that Circos draws, with its one control point halfway round.
        control = np.array(to_xy(a0 + turn / 2, (r0 + r1) / 2 * (1 - bend)))
        handles = np.where(np.isnan(bend), handles, np.vstack([start + 2 * control, end + 2 * control]) / 3)
    return [*handles, *end]


def curves(first: End, second: End, bend: Floats, head: Floats | None) -> tuple[str, Floats]:
    """`head` is the length in px of an arrowhead at the second end."""
    a0, a1 = first.middle, second.middle
    numbers = [*to_xy(a0, first.radius), *_handles(a0, first.radius, a1, second.radius, bend, _SHALLOWEST, _LOOP)]
    if head is None:
        return "MC", np.column_stack(numbers)
    x, y = numbers[-2:]
    back = np.degrees(np.arctan2(numbers[-4] - x, y - numbers[-3]))
    (left_x, left_y), (right_x, right_y) = (to_xy(back + spread, head) for spread in (-24, 24))
    return "MCMLL", np.column_stack([*numbers, x + left_x, y + left_y, x, y, x + right_x, y + right_y])


def ribbons(first: End, second: End, twisted: Bools, bend: Floats, head: Floats | None) -> tuple[str, Floats]:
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
        *_handles(first.high, r0, arrive, r1, bend, least),
        *tip,
        *_handles(leave, r1, first.low, r0, bend, least),
    ]
    return "MACACZ" if head is None else "MACLLCZ", np.column_stack(numbers)
