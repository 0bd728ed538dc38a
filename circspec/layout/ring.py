"""One track's ring: values to radii."""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct, field

from circspec.common.arrays import Floats, Ints
from circspec.common.ranges import Range


class Ring(Struct, frozen=True):
    r0: float
    r1: float
    inward: bool = False  # low values, first lanes and first rows are at the outer edge
    range: Range = field(default_factory=lambda: Range(0, 1))
    cell_ranges: Mapping[int, Range] = field(default_factory=dict)  # by sector, where a cell has its own
    clamp: bool = True
    margins: tuple[float, float] = (0, 0)
    # Where leaders start, when labels of the ideogram lie between this ring and what it points at.
    reach: float | None = None
    moved: Mapping[int, "Ring"] = field(default_factory=dict)  # by sector, where it has a radius of its own

    def on(self, sector: int) -> "Ring":
        return self.moved.get(sector, self)

    @property
    def outermost(self) -> float:
        return max([self.r1, *(ring.r1 for ring in self.moved.values())])

    @property
    def height(self) -> float:
        return self.r1 - self.r0

    @property
    def middle(self) -> float:
        return (self.r0 + self.r1) / 2

    def range_of(self, sector: int) -> Range:
        return self.cell_ranges.get(sector, self.range)

    def at(self, share: Floats | float) -> Floats:
        """The radius at a share of the way from the ring's low edge to its high edge."""
        radius = self.r1 - share * self.height if self.inward else self.r0 + share * self.height
        return np.clip(radius, 0, 100 * self.r1)

    def shares(self, values: Floats, sectors: Ints) -> Floats:
        found = self.range.share(values)
        if self.cell_ranges:
            order = np.argsort(sectors, kind="stable")
            bounds = np.searchsorted(sectors[order], np.arange(max(self.cell_ranges) + 2))
            for sector, own in self.cell_ranges.items():
                rows = order[bounds[sector] : bounds[sector + 1]]
                found[rows] = own.share(values[rows])
        return found

    def radius(self, values: Floats, sectors: Ints) -> Floats:
        return self.clamped(self.shares(values, sectors))

    def clamped(self, shares: Floats) -> Floats:
        """As `at`, but inside the ring unless it lets values overflow."""
        return self.at(np.clip(shares, 0, 1) if self.clamp else shares)

    def value(self, radius: float, sector: int) -> float:
        share = ((self.r1 - radius) if self.inward else (radius - self.r0)) / (self.height or 1)
        return float(self.range_of(sector).value(share))
