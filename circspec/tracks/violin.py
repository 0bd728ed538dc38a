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
from circspec.tracks.base.distribution_track import Distributions, DistributionTrack

_LEVELS = 40


class Violin(DistributionTrack, frozen=True, tag="violin"):
    """A violin plot for each sector or window: the density from the lowest to the highest value, with the quartiles."""

    bandwidth: Annotated[
        Factor, doc("The amount of smoothing, as a factor on the bandwidth from Silverman's rule.")
    ] = 1

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        groups = self.distributions(layer, ring, context)
        least, low, median, high, most = (groups.quantile(q) for q in (0, 0.25, 0.5, 0.75, 1))
        density = _density(groups, least, most, high - low, self.bandwidth)
        radii = [ring.clamped(least + (most - least) * along) for along in np.linspace(0, 1, _LEVELS)]
        left, right = (
            [(groups.across(side * width), r) for width, r in zip(density.T, radii, strict=True)] for side in (-1, 1)
        )
        line = groups.marks.stroked("stroke")
        batches: list[Batch] = [
            outlines([*left, *reversed(right)], groups.marks.filled()),
            spokes(groups.marks.middle, ring.clamped(low), ring.clamped(high), line),
            Arcs(groups.across(-0.25), groups.across(0.25), ring.clamped(median), line),
        ]
        return Drawing(batches, groups.counts)


def _density(groups: Distributions, least: Floats, most: Floats, between_quartiles: Floats, factor: float) -> Floats:
    """Returns a Gaussian kernel estimate for each group, with a maximum of 1. Values are binned to the levels first."""
    group_count, extent = len(groups.first), np.maximum(most - least, 1e-12)
    along = (groups.fractions - least[groups.group]) / extent[groups.group]
    level = np.rint(along * (_LEVELS - 1)).astype(int)
    counts = np.bincount(groups.group * _LEVELS + level, minlength=group_count * _LEVELS).reshape(group_count, _LEVELS)
    mean, square = (np.add.reduceat(along**power, groups.first) / groups.count for power in (1, 2))
    deviation = np.sqrt(np.maximum(square - mean**2, 0))
    scatter = np.where(between_quartiles > 0, np.minimum(deviation, between_quartiles / extent / 1.34), deviation)
    sigma = np.maximum(0.9 * scatter * groups.count**-0.2 * factor * (_LEVELS - 1), 0.6)[:, None]
    levels = np.arange(_LEVELS)
    density = np.column_stack([(counts * np.exp(-0.5 * ((levels - at) / sigma) ** 2)).sum(axis=1) for at in levels])
    return density / density.max(axis=1, keepdims=True)
