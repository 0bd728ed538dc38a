"""The corners of the glyphs that are not circles."""

from collections.abc import Iterator

import numpy as np

from circspec.common.arrays import Floats
from circspec.ir import Glyphs

# Corners for a glyph of diameter 2, sized to look as heavy as the circle.
_ARM = 0.3
_CORNERS = {
    "square": [(-0.886, -0.886), (0.886, -0.886), (0.886, 0.886), (-0.886, 0.886)],
    "triangle": [(0, -1.2), (1.04, 0.6), (-1.04, 0.6)],
    "diamond": [(0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)],
    "cross": [
        corner
        for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))
        for corner in (
            (1.1 * x + _ARM * y, 1.1 * y - _ARM * x),
            (1.1 * x - _ARM * y, 1.1 * y + _ARM * x),
            (_ARM * (x - y), _ARM * (x + y)),
        )
    ],
}


def corners(batch: Glyphs, shape: str) -> Iterator[tuple[Floats, Floats]]:
    """Yields x and y of each corner, clockwise."""
    half = batch.size / 2
    sine, cosine = half * np.sin(np.radians(batch.rotation)), half * np.cos(np.radians(batch.rotation))
    for x, y in _CORNERS[shape]:
        yield batch.x + x * cosine - y * sine, batch.y + x * sine + y * cosine
