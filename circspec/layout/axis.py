"""Maps positions to angles. Angles continue from `start_angle` without wrapping, so a sector is one interval."""

from itertools import pairwise

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.genome.selection import Pieces, Selection, resolve
from circspec.spec.ideograms import Arrangement
from circspec.spec.nodes import Node
from circspec.spec.option_types import has_unit, pixels

_GAP = 1.2
_GAP_AMONG_FEW = 2.0
_GAP_BETWEEN_GROUPS = 6.0
_MOST_BETWEEN_GROUPS = 36.0  # in all
_GAP_ALONE = 4.0
_MOST_IN_GAPS = 0.25  # of the span, for automatic gaps

# For a zoomed stretch: the positions at which its scale changes, and how far along it each is, from 0 to 1.
Knots = tuple[Floats, Floats]


class Axis(Struct, frozen=True):
    """The angular axis of one circle: where each shown position lies."""

    selection: Selection
    # For each stretch, the angles of its start and its end. The first is larger where it runs anticlockwise.
    at_start: Floats
    at_end: Floats
    knots: dict[int, Knots]
    # For each sector: its angles, clockwise and with its padding; and the gap after it.
    cell_start: Floats
    cell_end: Floats
    gaps: Floats
    padding: float
    start_angle: float
    span: float
    direction: int  # 1 clockwise, -1 anticlockwise
    radii: Floats  # for each sector, as a fraction of the circle's radius

    @property
    def closed(self) -> bool:
        """Whether the one sector's ends meet, so that a mark can run over the origin."""
        return self.selection.is_ring and abs(self.at_end[0] - self.at_start[0]) > 360 - 1e-9

    @property
    def opening(self) -> float:
        """The empty degrees before the first sector."""
        return float(self.gaps[-1]) + 360 - self.span

    @property
    def middles(self) -> Floats:
        return (self.cell_start + self.cell_end) / 2

    def angle(self, stretch: Ints, position: Floats) -> Floats:
        along = position - self.selection.start.take(stretch)
        along /= (self.selection.end - self.selection.start).take(stretch)
        for zoomed, (positions, fractions) in self.knots.items():
            own = np.flatnonzero(stretch == zoomed)
            along[own] = np.interp(position[own], positions, fractions)
            if self.closed:
                over = own[position[own] > positions[-1]]
                along[over] = 1 + np.interp(position[over] - positions[-1] + positions[0], positions, fractions)
        along *= (self.at_end - self.at_start).take(stretch)
        along += self.at_start.take(stretch)
        return along

    def position(self, stretch: int, angle: float) -> float:
        """The inverse of `angle`. Outside the stretch, it continues at the stretch's mean scale."""
        start, end = self.selection.start[stretch], self.selection.end[stretch]
        along = (angle - self.at_start[stretch]) / (self.at_end[stretch] - self.at_start[stretch])
        if stretch in self.knots and 0 <= along <= 1:
            return float(np.interp(along, self.knots[stretch][1], self.knots[stretch][0]))
        return float(start + along * (end - start))

    def split(self, selection: Selection, seq: Ints, start: Floats, end: Floats) -> Pieces:
        """Works like `Selection.split`, except that a closed ring needs no cut at its origin."""
        if self.closed and selection.active[0] and (seq == selection.seq[0]).all():
            return Pieces(np.arange(len(seq)), np.zeros(len(seq), int), start, end)
        return selection.split(seq, start, end)

    def even_parts(self, stretch: int) -> list[tuple[float, float, float]]:
        """Returns the start, end and degrees of each part of a stretch that has one scale."""
        whole = np.array([self.selection.start[stretch], self.selection.end[stretch]]), np.array([0.0, 1.0])
        positions, fractions = self.knots.get(stretch, whole)
        degrees = np.diff(fractions) * abs(self.at_end[stretch] - self.at_start[stretch])
        return [(*ends, part) for ends, part in zip(pairwise(positions.tolist()), degrees.tolist(), strict=True)]

    def finest(self) -> Floats:
        """Returns, for each stretch, the number of positions in one degree where it is most enlarged."""
        finest = (self.selection.end - self.selection.start) / np.maximum(np.abs(self.at_end - self.at_start), 1e-300)
        for stretch in self.knots:
            finest[stretch] = min((end - start) / max(angle, 1e-300) for start, end, angle in self.even_parts(stretch))
        return finest

    def cells(self, sectors: Ints, closer_than: float) -> tuple[Floats, Floats]:
        """Returns the angles of these sectors, with neighbours joined where their gap is too small to see."""
        order = sectors[np.argsort(self.cell_start[sectors])]
        starts, ends = self.cell_start[order], self.cell_end[order]
        apart = starts[1:] - ends[:-1] >= closer_than
        return (starts[np.append(True, apart)], ends[np.append(apart, True)]) if len(order) else (starts, ends)


def make_axis(
    selection: Selection,
    options: Arrangement,
    node: Node,
    opening: float = 0,
    between: float = 0,
    radius: float = np.inf,
) -> Axis:
    """Automatic gaps widen to `opening` degrees before the first sector, and to `between` before the others.

    A padding that is a length needs the `radius` in px.
    """
    padding = pixels(options.padding) * (float(np.degrees(1 / radius)) if has_unit(options.padding) else 1)
    weights, knots = _weights(selection, options, node)
    by_sector = np.bincount(selection.sector, weights)
    gaps = _gaps(selection, by_sector / by_sector.sum() * options.span, options, node, opening, between)
    widths = by_sector / by_sector.sum() * (options.span - gaps.sum())
    if widths.min() <= 2 * padding and padding:
        name = selection.sectors[int(widths.argmin())].name
        message = f"the padding leaves no room in {name}, which is {widths.min():.3g} degrees wide"
        raise (node / "padding").error("no_room", message, "lower 'padding', or hide the sector")
    offsets = np.cumsum(widths + gaps) - widths - gaps

    own = selection.sector
    before = np.cumsum(weights) - weights
    first = np.flatnonzero(np.diff(own, prepend=-1))
    low = (before - before[first][own]) / by_sector[own]
    along = np.array([low, low + weights / by_sector[own]])
    along = np.where(np.array([sector.reverse for sector in selection.sectors])[own], 1 - along, along)
    direction = 1 if options.direction == "clockwise" else -1
    at_start, at_end = options.start_angle + direction * (offsets[own] + padding + along * (widths - 2 * padding)[own])
    cell_start, cell_end = np.sort(options.start_angle + direction * np.array([offsets, offsets + widths]), axis=0)
    return Axis(
        selection,
        at_start,
        at_end,
        knots,
        cell_start,
        cell_end,
        gaps,
        padding,
        options.start_angle,
        options.span,
        direction,
        _by_sector(selection, options.radius, node / "radius", 1.0),
    )


def _weights(selection: Selection, options: Arrangement, node: Node) -> tuple[Floats, dict[int, Knots]]:
    zooms: dict[int, list[tuple[float, float, float]]] = {}
    for index, zoom in enumerate(options.zoom or ()):
        place = node / "zoom" / index / "region"
        for seq, start, end in resolve(zoom.region, selection.assembly, place, over_origin=True):
            pieces = selection.split(np.array([seq]), np.array([start], float), np.array([end], float))
            for stretch, low, high in zip(pieces.stretch.tolist(), pieces.start, pieces.end, strict=True):
                zooms.setdefault(stretch, []).append((low, high, zoom.scale))
    weights = selection.end - selection.start
    knots = {}
    for stretch, own in zooms.items():
        positions = np.unique(
            [selection.start[stretch], selection.end[stretch], *(edge for zoom in own for edge in zoom[:2])]
        )
        factors = np.ones(len(positions) - 1)
        for low, high, factor in own:
            factors[(positions[:-1] >= low) & (positions[:-1] < high)] = factor
        reached = np.append(0, np.cumsum(np.diff(positions) * factors))
        knots[stretch], weights[stretch] = (positions, reached / reached[-1]), reached[-1]
    assembly = selection.assembly
    if specified := [each.size for each in assembly.sequences if each.size is not None]:
        sizes = np.array([each.size or min(specified) for each in assembly.sequences])
        weights = weights * (sizes / assembly.lengths)[selection.seq]
    scales = _by_sector(selection, options.scale, node / "scale", 1.0)
    return weights * scales[selection.sector], knots


def _by_sector(selection: Selection, specified: dict[str, float] | None, node: Node, default: float) -> Floats:
    values = np.full(len(selection.sectors), default)
    for selector, value in (specified or {}).items():
        values[selection.find(selector, node / selector)] = value
    return values


def _gaps(
    selection: Selection, widths: Floats, options: Arrangement, node: Node, opening: float, between: float
) -> Floats:
    specified = _by_sector(
        selection, options.gap_after, node / "gap_after", np.nan if options.gap is None else options.gap
    )
    room = options.span - np.nansum(specified)
    if room <= 0:
        message = (
            f"the gaps after {len(widths):,} sectors take {np.nansum(specified):g} of the {options.span:g} degrees"
        )
        raise (node / "gap").error("no_room", message, "make the gaps smaller, or remove them to get automatic gaps")
    automatic = _automatic_gaps(selection, widths) * options.span / 360
    automatic *= min(1, _MOST_IN_GAPS * room / max(automatic.sum(), 1e-9))
    if between * len(widths) < room / 2:
        automatic = np.maximum(automatic, between)
    if not selection.is_ring or options.span < 360:
        wanted = max(automatic[-1], opening) - (360 - options.span)
        automatic[-1] = np.clip(wanted, 0, room / 4)
    return np.where(np.isnan(specified), automatic, specified)


def _automatic_gaps(selection: Selection, widths: Floats) -> Floats:
    if len(widths) == 1:
        return np.array([0 if selection.is_ring else _GAP_ALONE], float)
    sequences = [selection.assembly.sequences[sector.seq] for sector in selection.sectors]
    if not selection.assembly.origin.has_positions and sequences[0].size is None:
        gaps = np.zeros(len(widths))
    else:
        # A gap is never large beside both its neighbours, so that small contigs stay visible.
        usual = _GAP_AMONG_FEW if len(widths) <= 12 else _GAP
        gaps = np.minimum(usual, 0.3 * np.maximum(widths, np.roll(widths, -1)))
    groups = np.array([each.group for each in sequences], object)
    changes = groups != np.roll(groups, -1)
    # The two sides of a chord diagram stand apart, unless their sectors are mixed.
    sides = np.array([each.is_far_side for each in sequences])
    if not changes.any() and (sides != np.roll(sides, -1)).sum() == 2:
        changes = sides != np.roll(sides, -1)
    return np.where(changes, min(_GAP_BETWEEN_GROUPS, _MOST_BETWEEN_GROUPS / max(changes.sum(), 1)), gaps)
