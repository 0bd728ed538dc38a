"""The funnels that join a nested circle's sectors to their places on the circle around it."""

import numpy as np

from circspec.common.arrays import Floats, Ints
from circspec.ir import Batch, Style
from circspec.layout.axis import Axis
from circspec.lower.context import DrawContext
from circspec.lower.geometry import outlines, s_curve
from circspec.style.colors import faded


def _matched(outer: Axis, inner: Axis) -> tuple[Ints, Floats, Floats]:
    """Returns the sequence, outer angles and inner angles of each inner part that the outer circle shows."""
    own = inner.selection
    pieces = outer.selection.split(own.seq, own.start, own.end)
    above = np.array([outer.angle(pieces.stretch, edge) for edge in (pieces.start, pieces.end)])
    below = np.array([inner.angle(pieces.row, edge) for edge in (pieces.start, pieces.end)])
    return own.seq[pieces.row], np.sort(above, axis=0), np.sort(below, axis=0)


def best_rotation(outer: Axis, inner: Axis) -> float:
    """Returns the rotation in degrees that brings the inner sectors closest to their places on the outer circle."""
    _, above, below = _matched(outer, inner)
    return float(np.degrees(np.angle(np.exp(1j * np.radians(above.mean(axis=0) - below.mean(axis=0))).sum())))


def draw_funnels(color: str | None, outer: Axis, top: float, inner: DrawContext, labels_edge: float) -> list[Batch]:
    """Draws funnels from the radius `top` on the outer axis, past the inner circle's labels, to its ideogram.

    With no `color`, each funnel has the colour of its sector.
    """
    seq, above, below = _matched(outer, inner.axis)
    below += 360 * np.round((above.mean(axis=0) - below.mean(axis=0)) / 360)
    neck = min(labels_edge, (top + inner.radius) / 2)
    left, right = (
        [*s_curve(above[side], top, below[side], neck, 24), (below[side], np.full(len(seq), inner.radius))]
        for side in (0, 1)
    )
    # The stroke keeps a funnel visible where it narrows to less than a px.
    if color is None:
        colors = inner.theme.sectors.colors[seq]
        style = Style(faded(colors, 0.16), faded(colors, 0.6), 0.4)
    else:
        parsed = inner.theme.color_names.parse(color)
        style = Style(parsed, parsed, 0.4)
    return [outlines([*left, *reversed(right)], style)]
