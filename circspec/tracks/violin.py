"""Violin plots."""

from typing import Annotated

import numpy as np

from circspec.common.arrays import Floats
from circspec.ir import Arcs, Batch
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.geometry import outlines, spokes
from circspec.lower.layer import Drawing, Layer
from circspec.spec.option_types import Factor, doc
from circspec.tracks.base.distribution_track import DistributionTrack, Spread

_LEVELS = 40


class Violin(DistributionTrack, frozen=True, tag="violin"):
    """A violin plot for each sector or window: the density from the lowest to the highest value, with the quartiles."""

    bandwidth: Annotated[
        Factor, doc("The amount of smoothing, as a factor on the bandwidth from Silverman's rule.")
    ] = 1

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        spread = self.spread(layer, ring, context)
        least, low, median, high, most = (spread.quantile(q) for q in (0, 0.25, 0.5, 0.75, 1))
        density = _density(spread, least, most, high - low, self.bandwidth)
        radii = [ring.clamped(least + (most - least) * along) for along in np.linspace(0, 1, _LEVELS)]
        left, right = (
            [(spread.across(side * width), r) for width, r in zip(density.T, radii, strict=True)] for side in (-1, 1)
        )
        line = spread.marks.stroked("stroke")
        batches: list[Batch] = [
            outlines([*left, *reversed(right)], spread.marks.filled()),
            spokes(spread.marks.middle, ring.clamped(low), ring.clamped(high), line),
            Arcs(spread.across(-0.25), spread.across(0.25), ring.clamped(median), line),
        ]
        return Drawing(batches)


def _density(spread: Spread, least: Floats, most: Floats, between_quartiles: Floats, factor: float) -> Floats:
    """A row for each group, 1 at its highest: a Gaussian kernel estimate from values binned to the levels."""
    groups, extent = len(spread.first), np.maximum(most - least, 1e-12)
    along = (spread.fractions - least[spread.group]) / extent[spread.group]
    level = np.rint(along * (_LEVELS - 1)).astype(int)
    counts = np.bincount(spread.group * _LEVELS + level, minlength=groups * _LEVELS).reshape(groups, _LEVELS)
    mean, square = (np.add.reduceat(along**power, spread.first) / spread.count for power in (1, 2))
    deviation = np.sqrt(np.maximum(square - mean**2, 0))
    scatter = np.where(between_quartiles > 0, np.minimum(deviation, between_quartiles / extent / 1.34), deviation)
    sigma = np.maximum(0.9 * scatter * spread.count**-0.2 * factor * (_LEVELS - 1), 0.6)[:, None]
    levels = np.arange(_LEVELS)
    density = np.column_stack([(counts * np.exp(-0.5 * ((levels - at) / sigma) ** 2)).sum(axis=1) for at in levels])
    return density / density.max(axis=1, keepdims=True)
