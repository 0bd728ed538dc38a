"""The range of each value axis: specified, shared with other tracks, or fitted to the rows."""

from collections.abc import Mapping

import numpy as np
from msgspec import Struct, field

from circspec.common.arrays import Floats, Ints, Sides
from circspec.common.ranges import Range, fitted
from circspec.common.records import replace
from circspec.spec.option_types import has_unit, pixels
from circspec.spec.track_options import CellOptions, ValueTrackOptions


class ValueScale(Struct, frozen=True):
    """How one track turns values into fractions of its ring's height."""

    whole: Range = field(default_factory=lambda: Range(0, 1))
    cells: Mapping[int, Range] = field(default_factory=dict)  # by sector, where a cell has a range of its own
    baseline: float | None = None  # None is the low edge of the ring, and infinity the high edge
    clamp: bool = True  # values beyond the range are drawn at the ring's edge

    def range_of(self, sector: int) -> Range:
        return self.cells.get(sector, self.whole)

    def fractions(self, values: Floats, sectors: Ints) -> Floats:
        found = self.whole.fraction(values)
        if self.cells:
            order = np.argsort(sectors, kind="stable")
            bounds = np.searchsorted(sectors[order], np.arange(max(self.cells) + 2))
            for sector, own in self.cells.items():
                rows = order[bounds[sector] : bounds[sector + 1]]
                found[rows] = own.fraction(values[rows])
        # An infinite value is at the end of the range, even if others may overflow.
        return np.where(np.isinf(values), np.clip(found, 0, 1), found) if np.isinf(found).any() else found

    def clamped_sides(self, values: Floats, sectors: Ints) -> Sides:
        """Returns which end of its range each value is clamped to."""
        above, below = values == np.inf, values == -np.inf
        if self.clamp:
            fractions = self.fractions(values, sectors)
            above, below = above | (fractions > 1 + 1e-9), below | (fractions < -1e-9)
        return above.astype(np.int8) - below


class AxisValues(Struct, frozen=True):
    """The values that one track's value axis must hold, with the track's options."""

    options: ValueTrackOptions
    values: list[Floats]  # what the marks reach: each array has an entry for each mark
    row: Ints  # of each mark
    sector: Ints
    baseline: float | None  # as in `ValueScale`
    from_baseline: bool = False  # the marks grow from the baseline


class ScaleMember(Struct, frozen=True):
    """One track's part in a value scale."""

    axis: AxisValues
    sectors: list[int]  # that the track is drawn on
    cells: list[tuple[list[int], CellOptions]]  # the entries of its `cells`, each with its sectors


def fit_value_scales(members: list[ScaleMember]) -> list[ValueScale]:
    """Returns a scale for each member, all with the same ranges. The first member that specifies a key decides it."""
    options = [member.axis.options for member in members]
    kind = next((each.scale for each in options if each.scale is not None), "linear")
    low = next((each.min for each in options if each.min is not None), None)
    high = next((each.max for each in options if each.max is not None), None)
    nice = all(each.nice for each in options)
    padding = max(0 if has_unit(each.padding) else pixels(each.padding) for each in options)

    def fit(low: float | None, high: float | None, sector: int | None) -> Range:
        ends = [end for member in members for end in _ends(member.axis, sector, kind, nice)]
        extent = (float(min(ends)), float(max(ends))) if ends else None
        return replace(fitted(low, high, extent, kind, nice), padding=padding)

    per_cell = any(each.autoscale == "cell" for each in options)
    limits = dict.fromkeys(members[0].sectors if per_cell else (), (low, high))
    for sectors, cell in (pair for member in members for pair in member.cells):
        if (cell.min, cell.max) != (None, None):
            own = low if cell.min is None else cell.min, high if cell.max is None else cell.max
            limits |= dict.fromkeys(sectors, own)
    whole, cells = fit(low, high, None), {sector: fit(*ends, sector) for sector, ends in limits.items()}
    return [ValueScale(whole, cells, each.axis.baseline, not each.axis.options.overflow) for each in members]


def _ends(axis: AxisValues, sector: int | None, kind: str, nice: bool) -> list[float]:
    """Returns the values that the range must hold, on one sector or on all."""
    ends = []
    for values in axis.values:
        own = values if sector is None else values[axis.sector == sector]
        usable = own[np.isfinite(own) & ((own > 0) | (kind != "log"))]
        if len(usable):
            ends += [usable.min(), usable.max()]
    base = axis.baseline if nice and (axis.from_baseline or axis.options.baseline is not None) else None
    if base is not None and np.isfinite(base) and (kind != "log" or base > 0):
        ends.append(base)
    return ends


def clamped_rows(axis: AxisValues, scale: ValueScale) -> Ints:
    """Returns the row of each mark that is beyond its range, and so is drawn at the ring's edge."""
    beyond = np.zeros(len(axis.row), bool)
    for values in axis.values:
        if np.isinf(values).any() or (scale.clamp and (scale.cells or _passes_an_end(values, scale.whole))):
            beyond |= scale.clamped_sides(values, axis.sector) != 0
    return axis.row[beyond]


def _passes_an_end(values: Floats, span: Range) -> bool:
    return bool((values < span.low).any() or (values > span.high).any())
