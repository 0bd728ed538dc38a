"""Leader lines from positions to their labels."""

import numpy as np

from circspec.common.arrays import Bools, Floats
from circspec.ir import Batch, Polylines, Style, to_xy
from circspec.layout.collisions import TextPlacer
from circspec.layout.label_fan import LabelArea, Tier
from circspec.lower.geometry import polylines, s_curve, spokes

_STEP = 0.75  # px between the points at which a stem is tested


def leaders(tiers: list[Tier], room: LabelArea, style: Style, drawn: Bools) -> list[Polylines]:
    """Makes a line for each label that is `drawn`, through every tier up to its own."""
    batches = []
    for last, tier in enumerate(tiers):
        own = tier.members[tier.stays & drawn[tier.members]]
        corners = []
        for passed in tiers[: last + 1]:
            at = np.searchsorted(passed.members, own)
            r0, r1 = (room.edge + room.side * depth for depth in (passed.bend_from, passed.bend_to))
            corners += s_curve(passed.before[at], r0, passed.after[at], r1)
        angle, r = (np.column_stack([corner[axis] for corner in corners]) for axis in (0, 1))
        # A point between two others at the same angle adds nothing.
        needed = np.ones(angle.shape, bool)
        needed[:, 1:-1] = np.abs(angle[:, 2:] - angle[:, :-2]) > 1e-6
        offsets = np.append(0, np.cumsum(needed.sum(axis=1)))
        batches.append(polylines(angle[needed], r[needed], offsets, False, style.take(own)))
    return batches


def stems(angle: Floats, r0: float, r1: float, style: Style, placer: TextPlacer) -> Batch:
    """Makes radial lines with gaps where they would cross text."""
    radii = np.linspace(r0, r1, max(2, int((r1 - r0) / _STEP)))
    x, y = to_xy(angle[:, None], radii[None, :])
    clear = ~placer.covers(x.ravel(), y.ravel()).reshape(x.shape)
    edges = np.diff(clear.astype(int), axis=1, prepend=0, append=0)
    (row, first), (_, stop) = np.nonzero(edges == 1), np.nonzero(edges == -1)
    long = stop - first > 2
    return spokes(angle[row[long]], radii[first[long]], radii[stop[long] - 1], style.take(row[long]))
