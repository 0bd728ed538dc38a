"""A second circle inside the first, and the funnels that join its sectors to their places."""

from typing import Annotated

import numpy as np

from circspec.common.arrays import Floats, Ints
from circspec.compiler.circle_layout import Plan
from circspec.ir import NO_COLOR, Batch, Style
from circspec.layout.axis import Axis
from circspec.lower.geometry import outlines, s_curve
from circspec.spec.ideograms import Arrangement
from circspec.spec.option_types import Color, Options, Radial, doc
from circspec.style.colors import faded
from circspec.tracks import AnyTrack
from circspec.tracks.links import Links


class Nested(Options, frozen=True):
    """A figure of chosen regions inside the main one. Its radial measures are shares of its own radius."""

    ideograms: Annotated[Arrangement, doc("`show` picks the regions, from the main figure's sequences.")]
    tracks: Annotated[list[AnyTrack] | None, doc("Its tracks.")] = None
    links: Annotated[list[Links] | None, doc("Its links.")] = None
    radius: Annotated[Radial | None, doc("Of its ideogram, as a share of the main one's. Default: what fits.")] = None
    funnels: Annotated[bool | Color, doc("Their colour, or `false` for none. Default: each sector's.")] = True


def _matched(outer: Axis, inner: Axis) -> tuple[Ints, Floats, Floats]:
    """For each part of an inner stretch that the outer circle shows: its sequence, and its ends' angles on both."""
    own = inner.selection
    pieces = outer.selection.split(own.seq, own.start, own.end)
    above = np.array([outer.angle(pieces.stretch, edge) for edge in (pieces.start, pieces.end)])
    below = np.array([inner.angle(pieces.row, edge) for edge in (pieces.start, pieces.end)])
    return own.seq[pieces.row], np.sort(above, axis=0), np.sort(below, axis=0)


def best_turn(outer: Axis, inner: Axis) -> float:
    """The degrees to turn the inner circle by, so that its sectors lie as near as they can to their places."""
    _, above, below = _matched(outer, inner)
    return float(np.degrees(np.angle(np.exp(1j * np.radians(above.mean(axis=0) - below.mean(axis=0))).sum())))


def draw_funnels(options: Nested, outer: Plan, inner: Plan) -> list[Batch]:
    if options.funnels is False:
        return []
    seq, above, below = _matched(outer.frame.axis, inner.frame.axis)
    below += 360 * np.round((above.mean(axis=0) - below.mean(axis=0)) / 360)
    palette = inner.frame.look.palette
    edge = palette.sectors[seq] if options.funnels is True else palette.colors.parse(options.funnels)
    fill = faded(edge, 0.16) if options.funnels is True else edge
    top, foot = outer.inner, inner.frame.radius
    neck = min(inner.outer, (top + foot) / 2)
    left, right = (
        [*s_curve(above[side], top, below[side], neck, 24), (below[side], below[side] * 0 + foot)] for side in (0, 1)
    )
    # The stroke keeps a funnel visible where it narrows to less than a px.
    stroke = faded(edge, 0.6) if options.funnels is True else edge or NO_COLOR
    return [outlines([*left, *reversed(right)], Style(fill, stroke, 0.4))]
