"""Small builders for shapes that several layers draw."""

from collections.abc import Sequence

import numpy as np

from circspec.common.arrays import Floats, Ints, counting
from circspec.ir import Paths, Polylines, Style, to_xy

_LONGEST_CHORD = 1.5  # degrees; at this a chord is within 0.03 px of its arc on a usual page


def spokes(angle: Floats, r0: Floats | float, r1: Floats | float, style: Style) -> Paths:
    """Makes radial lines."""
    return Paths("ML", np.column_stack([*to_xy(angle, r0), *to_xy(angle, r1)]), style)


def arrowheads(x: Floats, y: Floats, heading: Floats, size: Floats | float, style: Style) -> Paths:
    """Makes triangles with their tips at these points. `heading` is the angle in which each points."""
    barbs = [corner for spread in (-157, 157) for corner in np.add((x, y), to_xy(heading + spread, size * 1.1))]
    return Paths("MLLZ", np.column_stack([x, y, *barbs]), style)


def polylines(angle: Floats, r: Floats, offsets: Ints, closed: bool, style: Style) -> Polylines:
    """Makes lines that are straight in a cell's own coordinates, and so follow the circle."""
    steps = np.ones(len(angle), np.int64)
    steps[:-1] = np.where(np.diff(r) == 0, 1, np.ceil(np.abs(np.diff(angle)) / _LONGEST_CHORD)).clip(1)
    steps[offsets[1:] - 1] = 1
    if steps.max(initial=1) > 1:
        along = np.repeat(np.arange(len(angle)), steps) + counting(steps) / np.repeat(steps, steps)
        angle, r = (np.interp(along, np.arange(len(values)), values) for values in (angle, r))
        offsets = np.append(0, np.cumsum(steps))[offsets]
    return Polylines(angle, r, offsets, closed, style)


def outlines(corners: Sequence[tuple[Floats, Floats | float]], style: Style, closed: bool = True) -> Polylines:
    """Makes shapes that all have the same number of corners. Each corner is given as angles and radii."""
    corners = [*corners, corners[0]] if closed else corners
    count = len(corners[0][0])
    angle, r = (
        np.column_stack([np.broadcast_to(corner[axis], count) for corner in corners]).ravel() for axis in (0, 1)
    )
    return polylines(angle, r, np.arange(count + 1) * len(corners), closed, style)


def s_curve(
    a0: Floats, r0: Floats | float, a1: Floats, r1: Floats | float, steps: int = 12
) -> list[tuple[Floats, Floats]]:
    """Returns the corners of curves that leave one point and arrive at another radially.

    Curves that start and end in the same order never cross.
    """
    along = np.linspace(0, 1, steps + 1)
    eased = along**2 * (3 - 2 * along)
    return [(a0 + (a1 - a0) * sweep, r0 + (r1 - r0) * rise + 0 * a0) for sweep, rise in zip(eased, along, strict=True)]
