"""A circle's sets of ticks: which ticks each keeps, and their strokes, labels and grids."""

from collections import defaultdict

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.common.records import replace
from circspec.genome.selection import resolve
from circspec.guides.tick_positions import Ruler, Tick, make_ruler
from circspec.ir import NO_COLOR, Batch, Style
from circspec.lower.context import HAIRLINE, Frame, arc_px
from circspec.lower.geometry import spokes
from circspec.lower.text import Words, around
from circspec.spec.ideograms import Arrangement, Ticks
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list, pixels, position
from circspec.spec.style import radius_pixels

_LABEL_GAP = 1.5  # px


class Rulers(Struct, frozen=True):
    sets: list[Ruler]
    radius: float

    def depth(self) -> float:
        """The px that ticks and labels take outside the ideogram."""
        return max([0.0, *(self._depth(ruler) for ruler in self.sets if ruler.major or ruler.minor)])

    def _depth(self, ruler: Ruler) -> float:
        options = ruler.options
        foot = 0 if options.radius is None else radius_pixels(options.radius, self.radius) - self.radius
        if options.orientation == "in" or not ruler.labels:
            return foot + ruler.size * (options.orientation == "out")
        words = _words(ruler, Style())
        facing = "radial" if options.facing == "horizontal" else options.facing
        return foot + ruler.size + _label_gap(options) + float(words.footprint(facing, words.size)[1].max())

    def draw(self, frame: Frame) -> list[Batch]:
        return [batch for ruler in self.sets for batch in _draw(ruler, frame)]

    def grids(self, frame: Frame) -> list[Batch]:
        batches: list[Batch] = []
        for ruler in self.sets:
            if grid := ruler.options.grid:
                angle, sectors = _placed(ruler.major, frame)
                color = frame.look.palette.color(grid.color, frame.look.palette.theme.grid)
                style = Style(NO_COLOR, color, frame.look.stroke_width(grid.stroke_width))
                batches.append(spokes(angle, frame.at(grid.r0, sectors), frame.at(grid.r1, sectors), style))
        return batches


def make_rulers(arrangement: Arrangement, node: Node, frame: Frame) -> Rulers:
    stated = arrangement.ticks
    if isinstance(stated, list):
        sets = [replace(each, minor=each.minor or False) for each in stated]
    elif stated is False or (stated is None and frame.axis.selection.assembly.origin == "leaves"):
        sets = []
    else:
        sets = [stated if isinstance(stated, Ticks) else Ticks()]
    rulers = []
    taken: dict[object, set[Tick]] = defaultdict(set)
    for at, options in enumerate(sets):
        own = node / at if isinstance(stated, list) else node
        with own.blamed("limit"):
            ruler = make_ruler(options, frame)
        rulers.append(_thinned(ruler, taken[options.radius, options.orientation, options.relative], own, frame))
    return Rulers(rulers, frame.radius)


def _thinned(ruler: Ruler, taken: set[Tick], node: Node, frame: Frame) -> Ruler:
    """Without the ticks and labels that its options leave out, or that are `taken`. Its own are taken in turn."""
    options, selection = ruler.options, frame.axis.selection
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

    major, minor = (list(filter(is_shown, ticks)) for ticks in (ruler.major, ruler.minor))
    major = _apart(major, pixels(options.min_spacing), options, frame)
    named = set(_apart(major, pixels(options.min_label_spacing), options, frame))
    for which, ticks in (("first", sorted(major, reverse=True)), ("last", sorted(major))):
        named -= set(dict(ticks).items()) if which in (options.skip_labels or ()) else set()
    major, minor = free(major), free(minor)
    named &= set(major)
    taken.update((stretch, round(at, 3)) for stretch, at in (() if options.repeat else major + minor))
    return replace(ruler, major=major, minor=minor, labels=[label for label in ruler.labels if label[1] in named])


def _apart(ticks: list[Tick], least: float, options: Ticks, frame: Frame) -> list[Tick]:
    """The ticks at which one step of the set is at least this many px."""
    if not least or not ticks or options.at is not None:
        return ticks
    ordered = sorted(set(ticks))
    angle, sectors = _placed(ordered, frame)
    stretch, at = np.array(ordered).T
    neighbours = np.diff(stretch) == 0
    if options.major is not None and not options.relative:
        neighbours &= np.diff(at) < 1.5 * position(options.major)
    steps = np.where(neighbours, arc_px(np.abs(np.diff(angle)), _feet(options, sectors, frame)[1:]), np.inf)
    roomy = np.minimum(np.append(steps, np.inf), np.append(np.inf, steps)) >= least
    return [tick for tick, kept in zip(ordered, roomy.tolist(), strict=True) if kept]


def _placed(ticks: list[Tick], frame: Frame) -> tuple[Floats, Ints]:
    """Angles and sectors."""
    stretch, at = np.array(ticks, float).reshape(-1, 2).T
    return frame.axis.angle(stretch.astype(int), at), frame.axis.selection.sector[stretch.astype(int)]


def _feet(options: Ticks, sectors: Ints, frame: Frame) -> Floats:
    return frame.at(1 if options.radius is None else options.radius, sectors)


def _label_gap(options: Ticks) -> float:
    return _LABEL_GAP if options.label_offset is None else pixels(options.label_offset)


def _words(ruler: Ruler, style: Style) -> Words:
    return Words.of((text for *_, text in ruler.labels), ruler.font_size, style, bold=ruler.options.bold)


def _draw(ruler: Ruler, frame: Frame) -> list[Batch]:
    options, look = ruler.options, frame.look
    color = look.palette.color(options.color, look.palette.theme.muted)
    side = 1 if options.orientation == "out" else -1
    batches: list[Batch] = []
    for ticks, share, width in ((ruler.minor, 0.55, HAIRLINE), (ruler.major, 1, 0.6)) if ruler.size else ():
        angle, sectors = _placed(ticks, frame)
        foot = _feet(options, sectors, frame)
        style = Style(NO_COLOR, color, look.stroke_width(options.stroke_width, width))
        batches.append(spokes(angle, foot, foot + side * ruler.size * share, style))
    order = np.argsort([rank for rank, *_ in ruler.labels], kind="stable")
    angle, sectors = _placed([ruler.labels[at][1] for at in order.tolist()], frame)
    start = _feet(options, sectors, frame) + side * ruler.size + side * _label_gap(options)
    words = _words(ruler, Style(look.palette.color(options.label_color, color))).take(order)
    return [*batches, around(words, angle, start, options.facing, side).admitted(frame.placer).texts]
