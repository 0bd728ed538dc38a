"""One track's ring, which maps values to radii."""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct, field

from circspec.common.arrays import Floats, Ints
from circspec.common.ranges import Range
from circspec.layout.value_ranges import ValueScale


class Ring(Struct, frozen=True):
    """The band between two radii that a track is drawn in, with its value scale. Radii are px."""

    r0: float
    r1: float
    inward: bool = False  # low values, first lanes and first rows are at the outer edge
    scale: ValueScale = field(default_factory=ValueScale)
    margins: tuple[float, float] = (0, 0)
    # Where leaders start, when labels of the ideogram lie between this ring and what it points at.
    reach: float | None = None
    moved: Mapping[int, "Ring"] = field(default_factory=dict)  # by sector, where it has a radius of its own
    padding: float = 0  # its background and border reach this far beyond `r0` and `r1`

    @property
    def cell_edges(self) -> tuple[float, float]:
        return self.r0 - self.padding, self.r1 + self.padding

    def on(self, sector: int) -> "Ring":
        return self.moved.get(sector, self)

    @property
    def outermost(self) -> float:
        return max(ring.cell_edges[1] for ring in (self, *self.moved.values()))

    @property
    def height(self) -> float:
        return self.r1 - self.r0

    @property
    def middle(self) -> float:
        return (self.r0 + self.r1) / 2

    def range_of(self, sector: int) -> Range:
        return self.scale.range_of(sector)

    def at(self, fraction: Floats | float) -> Floats:
        """Returns the radius at a fraction of the way from the ring's low edge to its high edge."""
        radius = self.r1 - fraction * self.height if self.inward else self.r0 + fraction * self.height
        return np.clip(radius, 0, 100 * self.r1)

    def radius(self, values: Floats, sectors: Ints) -> Floats:
        return self.clamped(self.scale.fractions(values, sectors))

    def base_radius(self, sectors: Ints) -> Floats:
        """The radius of the baseline on each of these sectors."""
        baseline = np.nan if self.scale.baseline is None else self.scale.baseline
        fractions = self.scale.fractions(np.full(len(sectors), baseline), sectors)
        return self.at(np.clip(np.nan_to_num(fractions), 0, 1))

    def clamped(self, fractions: Floats) -> Floats:
        """Works like `at`, but stays inside the ring unless the scale lets values overflow."""
        return self.at(np.clip(fractions, 0, 1) if self.scale.clamp else fractions)

    def value(self, radius: float, sector: int) -> float:
        fraction = ((self.r1 - radius) if self.inward else (radius - self.r0)) / (self.height or 1)
        return float(self.range_of(sector).value(fraction))
