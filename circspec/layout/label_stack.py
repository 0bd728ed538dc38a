"""Stacks labels radially, each on top of those that are in its way."""

import heapq
import math

import numpy as np

from circspec.common.arrays import Floats

_COLUMNS_PER_PX = 2.0
_MOST_COLUMNS = 40_000
_MOST_TRIES = 41  # places to which one label may be nudged


def stack(
    angle: Floats, along: Floats, across: Floats, edge: float, side: int, depth: float, nudge: float
) -> tuple[Floats, Floats]:
    """Returns each label's angle, and the px from `edge` at which it starts: NaN if it would end past `depth`.

    Labels take `along` px of the circle and `across` px of the radius, and may move `nudge` px aside to lie lower.
    The lowest go in first, so that the stacks grow evenly.
    """
    count = int(np.clip(2 * math.pi * edge * _COLUMNS_PER_PX, 360, _MOST_COLUMNS))
    per_px = count / (2 * math.pi * max(edge, 1))
    most = min(int(nudge * per_px), count // 8)
    shifts = np.unique(np.linspace(-most, most, _MOST_TRIES).round().astype(int))
    shifts = shifts[np.argsort(np.abs(shifts), kind="stable")]
    columns = np.rint(angle % 360 / 360 * count).astype(int).tolist()
    heights = np.zeros(count)

    def covered(at: int, height: float) -> np.ndarray:
        radius = max(edge + side * height - (side < 0) * across[at], 1)
        half = min(int(along[at] / 2 * per_px * edge / radius), count // 4)
        return np.arange(columns[at] - half, columns[at] + half + 1)

    angles, depths = angle.copy(), np.full(len(angle), np.nan)
    waiting = [(0.0, at) for at in range(len(angle))]
    while waiting:
        hoped, at = heapq.heappop(waiting)
        own = covered(at, hoped)
        found = heights.take(shifts[:, None] + own, mode="wrap").max(axis=1)
        best = int(found.argmin())
        height = float(found[best])
        if height + across[at] > depth:
            continue
        if height > hoped:
            heapq.heappush(waiting, (height, at))
            continue
        heights.put(own + shifts[best], height + across[at], mode="wrap")
        angles[at], depths[at] = angle[at] + shifts[best] * 360 / count, height
    return angles, depths
