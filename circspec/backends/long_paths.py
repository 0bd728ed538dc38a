"""Splits lines and areas that have more points than a reader takes in one path."""

import numpy as np

from circspec.ir import Polylines


def within_limits(batch: Polylines, most_points: int) -> Polylines:
    """Splits very long paths. A closed path is an area, whose last two points are on its baseline."""
    if np.diff(batch.offsets).max(initial=0) <= most_points:
        return batch
    angles, radii, owners = [], [], []
    for owner, (first, stop) in enumerate(zip(batch.offsets[:-1].tolist(), batch.offsets[1:].tolist(), strict=True)):
        long_area = batch.closed and stop - first > most_points
        last = stop - 3 if long_area else stop - 1
        for start in range(first, max(last, first + 1), most_points):
            end = min(start + most_points, last)
            angle, r = batch.angle[start : end + 1], batch.r[start : end + 1]
            if long_area:
                angle, r = np.append(angle, batch.angle[[end, start]]), np.append(r, [batch.r[stop - 1]] * 2)
            angles.append(angle)
            radii.append(r)
            owners.append(owner)
    offsets = np.cumsum([0, *map(len, angles)])
    return Polylines(
        np.concatenate(angles), np.concatenate(radii), offsets, batch.closed, batch.style.take(np.array(owners))
    )
