"""A circle's tick sets: which ticks each keeps, and their strokes, labels and grids."""

from collections import defaultdict

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.common.records import replace
from circspec.genome.selection import resolve
from circspec.guides.tick_positions import Tick, TickSet, make_tick_set
from circspec.ir import NO_COLOR, Batch, Style
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext, arc_px
from circspec.lower.geometry import spokes
from circspec.lower.text import UnplacedText, around
from circspec.spec.ideograms import Arrangement, Ticks
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list, pixels, position
from circspec.spec.style import radius_pixels
from circspec.style.theme import HAIRLINE

_LABEL_GAP = 1.5  # px


class TickSets(Struct, frozen=True):
    """All the tick sets of one circle, with its radius in px."""

    sets: list[TickSet]
    radius: float

    @property
    def runs_unasked(self) -> bool:
        """Whether labels count on from one sequence to the next, although the spec does not ask for that."""
        return any(each.is_running and each.labels and each.options.running is None for each in self.sets)

    def depth(self) -> float:
        """The px that ticks and labels take outside the ideogram."""
        return max([0.0, *(self._depth(tick_set) for tick_set in self.sets if tick_set.major or tick_set.minor)])

    def _depth(self, tick_set: TickSet) -> float:
        options = tick_set.options
        base = 0 if options.radius is None else radius_pixels(options.radius, self.radius) - self.radius
        if options.orientation == "in" or not tick_set.labels:
            return base + (tick_set.size if options.orientation == "out" else 0)
        words = _words(tick_set, Style())
        facing = "radial" if options.facing == "horizontal" else options.facing
        return base + tick_set.size + _label_gap(options) + float(words.footprint(facing, words.size)[1].max())

    def draw(self, context: DrawContext) -> list[Batch]:
        return [batch for tick_set in self.sets for batch in _draw(tick_set, context)]

    def grids(self, context: DrawContext, within: tuple[Ring, Ints] | None = None) -> list[Batch]:
        """`within` keeps only the parts that lie in a ring, on some sectors."""
        batches: list[Batch] = []
        for tick_set in self.sets:
            if grid := tick_set.options.grid:
                angle, sectors = _placed(tick_set.major, context)
                color = context.theme.color(grid.color, context.theme.palette.grid)
                style = Style(NO_COLOR, color, context.theme.stroke_width(grid.stroke_width))
                ends = np.array([context.at(grid.r0, sectors), context.at(grid.r1, sectors)])
                if within:
                    ends = np.clip(ends, *within[0].cell_edges)
                    inside = np.isin(sectors, within[1]) & (ends[0] != ends[1])
                    angle, ends = angle[inside], ends[:, inside]
                batches.append(spokes(angle, ends[0], ends[1], style))
        return batches


def make_tick_sets(arrangement: Arrangement, node: Node, context: DrawContext) -> TickSets:
    specified = arrangement.ticks
    if isinstance(specified, list):
        sets = [replace(each, minor=each.minor or False) for each in specified]
    elif specified is False or (specified is None and not context.axis.selection.assembly.origin.has_positions):
        sets = []
    else:
        sets = [specified if isinstance(specified, Ticks) else Ticks()]
    tick_sets = []
    taken: dict[object, set[Tick]] = defaultdict(set)
    for at, options in enumerate(sets):
        own = node / at if isinstance(specified, list) else node
        with own.blamed("limit"):
            tick_set = make_tick_set(options, context)
        tick_sets.append(_thinned(tick_set, taken[options.radius, options.orientation, options.relative], own, context))
    return TickSets(tick_sets, context.radius)


def _thinned(tick_set: TickSet, taken: set[Tick], node: Node, context: DrawContext) -> TickSet:
    """Removes the ticks and labels that the options exclude or that are `taken`, and adds the rest to `taken`."""
    options, selection = tick_set.options, context.axis.selection
    regions = defaultdict(list)
    for at, selector in enumerate(as_list(options.sectors)):
        for seq, start, end in resolve(selector, selection.assembly, node / "sectors" / at):
            regions[seq].append((start, end))

    def is_shown(tick: Tick) -> bool:
        stretch, at = tick
        return options.sectors is None or any(
            start <= at <= end and start < selection.end[stretch] and end > selection.start[stretch]
            for start, end in regions[selection.seq[stretch]]
        )

    def free(ticks: list[Tick]) -> list[Tick]:
        return [tick for tick in ticks if options.repeat or (tick[0], round(tick[1], 3)) not in taken]

    major, minor = (list(filter(is_shown, ticks)) for ticks in (tick_set.major, tick_set.minor))
    major = _apart(major, pixels(options.min_spacing), options, context)
    named = set(_apart(major, pixels(options.min_label_spacing), options, context))
    for which, ticks in (("first", sorted(major, reverse=True)), ("last", sorted(major))):
        named -= set(dict(ticks).items()) if which in (options.skip_labels or ()) else set()
    major, minor = free(major), free(minor)
    named &= set(major)
    taken.update((stretch, round(at, 3)) for stretch, at in (() if options.repeat else major + minor))
    return replace(tick_set, major=major, minor=minor, labels=[label for label in tick_set.labels if label[1] in named])


def _apart(ticks: list[Tick], least: float, options: Ticks, context: DrawContext) -> list[Tick]:
    """Returns the ticks that are at least `least` px from their neighbours in the set."""
    if not least or not ticks or options.at is not None:
        return ticks
    ordered = sorted(set(ticks))
    angle, sectors = _placed(ordered, context)
    stretch, at = np.array(ordered).T
    neighbours = np.diff(stretch) == 0
    if options.major is not None and not options.relative:
        neighbours &= np.diff(at) < 1.5 * position(options.major)
    steps = np.where(neighbours, arc_px(np.abs(np.diff(angle)), _base_radii(options, sectors, context)[1:]), np.inf)
    roomy = np.minimum(np.append(steps, np.inf), np.append(np.inf, steps)) >= least
    return [tick for tick, kept in zip(ordered, roomy.tolist(), strict=True) if kept]


def _placed(ticks: list[Tick], context: DrawContext) -> tuple[Floats, Ints]:
    """Returns the angle and the sector of each tick."""
    stretch, at = np.array(ticks, float).reshape(-1, 2).T
    return context.axis.angle(stretch.astype(int), at), context.axis.selection.sector[stretch.astype(int)]


def _base_radii(options: Ticks, sectors: Ints, context: DrawContext) -> Floats:
    return context.at(1 if options.radius is None else options.radius, sectors)


def _label_gap(options: Ticks) -> float:
    return _LABEL_GAP if options.label_offset is None else pixels(options.label_offset)


def _words(tick_set: TickSet, style: Style) -> UnplacedText:
    return UnplacedText.of(
        (text for *_, text in tick_set.labels), tick_set.font_size, style, bold=tick_set.options.bold
    )


def _draw(tick_set: TickSet, context: DrawContext) -> list[Batch]:
    options, theme = tick_set.options, context.theme
    color = theme.color(options.color, theme.palette.muted)
    side = 1 if options.orientation == "out" else -1
    batches: list[Batch] = []
    for ticks, fraction, width in ((tick_set.minor, 0.55, HAIRLINE), (tick_set.major, 1, 0.6)) if tick_set.size else ():
        angle, sectors = _placed(ticks, context)
        base = _base_radii(options, sectors, context)
        style = Style(NO_COLOR, color, theme.stroke_width(options.stroke_width, width))
        batches.append(spokes(angle, base, base + side * tick_set.size * fraction, style))
    order = np.argsort([rank for rank, *_ in tick_set.labels], kind="stable")
    angle, sectors = _placed([tick_set.labels[at][1] for at in order.tolist()], context)
    start = _base_radii(options, sectors, context) + side * tick_set.size + side * _label_gap(options)
    words = _words(tick_set, Style(theme.color(options.label_color, color))).take(order)
    return [*batches, around(words, angle, start, options.facing, side).admitted(context.placer).texts]
