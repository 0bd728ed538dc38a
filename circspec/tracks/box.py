"""Box plots."""

from typing import Annotated

import numpy as np

from circspec.ir import Arcs, Batch, Glyphs, Style, Wedges, to_xy
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.geometry import spokes
from circspec.lower.layer import Drawing, Layer
from circspec.spec.option_types import doc
from circspec.tracks.base.distribution_track import DistributionTrack


class Box(DistributionTrack, frozen=True, tag="box"):
    """A box plot for each sector or window. Whiskers reach the last value within 1.5 box lengths of the box."""

    outliers: Annotated[
        bool,
        doc("Whether outliers are drawn as points. With `false`, the whiskers reach the lowest and highest values."),
    ] = True

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        groups = self.distributions(layer, ring, context)
        low, median, high = (groups.quantile(q) for q in (0.25, 0.5, 0.75))
        reach = 1.5 * (high - low) + 1e-12 if self.outliers else np.inf
        inside = (groups.fractions >= (low - reach)[groups.group]) & (groups.fractions <= (high + reach)[groups.group])
        least = np.minimum.reduceat(np.where(inside, groups.fractions, np.inf), groups.first)
        most = np.maximum.reduceat(np.where(inside, groups.fractions, -np.inf), groups.first)
        r_least, r_low, r_median, r_high, r_most = (
            ring.clamped(fraction) for fraction in (least, low, median, high, most)
        )
        line, middle = groups.marks.stroked("stroke"), groups.marks.middle
        outliers = groups.members.take(~inside)
        points = to_xy(middle[groups.group[~inside]], ring.clamped(groups.fractions[~inside]))
        batches: list[Batch] = [
            spokes(middle, r_least, r_low, line),
            spokes(middle, r_high, r_most, line),
            Wedges(
                groups.across(-1),
                groups.across(1),
                np.minimum(r_low, r_high),
                np.maximum(r_low, r_high),
                groups.marks.filled(),
            ),
            Arcs(groups.across(-1), groups.across(1), r_median, line),
            Glyphs(*points, 1.8 * context.theme.unit, 0, 0.0, Style(outliers.paint("color"))),
        ]
        return Drawing(batches, groups.counts)
