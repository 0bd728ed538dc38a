"""The names of sectors and of groups, outside the ticks."""

import re
from itertools import groupby

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.genome.selection import Sector
from circspec.ir import NO_COLOR, Arcs, Batch, Style
from circspec.layout.packing import spread
from circspec.lower.context import DrawContext, arc_px, degrees
from circspec.lower.text import UnplacedText, around
from circspec.spec.ideograms import Labels
from circspec.spec.nodes import Node
from circspec.spec.option_types import pixels
from circspec.spec.style import radius_pixels

_FEW = 60  # sectors; with more, those that are too narrow to see get no name
_GROUP_GAP = 5.0  # px


class SectorNames(Struct, frozen=True):
    """The names of a circle's sectors, with their angles chosen but not yet their radius."""

    words: UnplacedText  # the most important first
    sectors: Ints
    angle: Floats
    facing: str
    wanted: int  # how many sectors should be named
    options: Labels

    def depth(self) -> float:
        return float(self.words.footprint(self.facing, self.angle)[1].max(initial=0))

    def draw(self, radius: float, leaders: Floats, context: DrawContext) -> tuple[Batch, int]:
        """Returns the names, and the number that had no room."""
        side = 0 if self.options.centered else 1
        if self.options.radius is None:
            angle = self._beside(leaders, radius, context)
            placed_text = around(self.words, angle, radius + context.lift(self.sectors), self.facing, side)
            placed_text = placed_text.admitted(context.placer)
        else:
            placed_text = around(
                self.words, self.angle, context.at(self.options.radius, self.sectors), self.facing, side
            )
            placed_text = placed_text.admitted(context.placer, force=True)
        return placed_text.texts, self.wanted - len(np.unique(placed_text.owner))

    def _beside(self, leaders: Floats, radius: float, context: DrawContext) -> Floats:
        """Returns the names' angles, each moved along its sector to let leaders pass."""
        if not len(leaders):
            return self.angle
        axis, leaders = context.axis, np.sort(leaders)
        half = degrees(self.words.footprint(self.facing, self.angle)[0] / 2 + 1.5, radius)[:, None]
        play = np.maximum((axis.cell_end - axis.cell_start)[self.sectors, None] / 2 - half, 0)
        steps = np.arange(1, 42)
        tries = self.angle[:, None] + play * (steps // 2 * (-1) ** steps) / 20
        clear = np.searchsorted(leaders, tries - half) == np.searchsorted(leaders, tries + half)
        return tries[np.arange(len(tries)), clear.argmax(axis=1)]


def sector_label(sector: Sector, options: Labels, context: DrawContext) -> str:
    """Returns a label with asterisks for italics. A label in the spec may have italics, and one from a file may not."""
    if sector.merged:
        return sector.name
    assembly = context.axis.selection.assembly
    sequence = assembly.sequences[sector.seq]
    if sequence.label is not None and assembly.origin.inline:
        return sequence.label
    label = sequence.label or sequence.name
    if options.prefix is False or (options.prefix is None and sequence.species):
        label = re.sub(r"^(?i:chr(omosome)?_?)(?=.)", "", label)
    return label.replace("*", "\\*")


def make_names(labels: bool | Labels, node: Node, radius: float, context: DrawContext) -> SectorNames:
    axis, theme = context.axis, context.theme
    options = labels if isinstance(labels, Labels) else Labels()
    sectors = axis.selection.sectors
    renamed = {
        at: text
        for key, text in (options.rename or {}).items()
        for at in axis.selection.find(key, node / "rename" / key)
    }
    size = pixels(options.font_size) if options.font_size is not None else theme.font_size
    widths = axis.cell_end - axis.cell_start
    shown = np.arange(len(sectors) if labels is not False else 0)
    wanted = len(shown)
    if options.radius is not None:
        radius = max(radius_pixels(options.radius, context.radius), 1)
    elif len(shown) > _FEW:
        size = (
            size if options.font_size is not None else theme.small_font if len(shown) > 1.5 * _FEW else theme.label_font
        )
        # The largest are named even where all are small, so that the reader has some landmarks.
        least = min(size / 3, np.sort(arc_px(widths, radius))[-_FEW // 5] * 0.999 if np.ptp(widths) > 1e-9 else 0)
        shown = np.flatnonzero(arc_px(widths, radius) >= least)
        shown = np.sort(shown[np.argsort(-widths[shown].round(9), kind="stable")[:: max(1, len(shown) // 2000)]])
    shown = shown[:: axis.direction]
    style = Style(theme.color(options.color, theme.palette.ink))
    texts = (renamed[at] if at in renamed else sector_label(sectors[at], options, context) for at in shown.tolist())
    words = UnplacedText.of(texts, size, style, marked=True, bold=options.bold).slanted(options.italic)
    middle = axis.middles[shown]

    def nudged(facing: str, most: float) -> Floats | None:
        """Returns angles at which all the names fit, if none has to move more than `most` px off its sector."""
        along = words.footprint(facing, middle)[0] + (0.2 if facing == "radial" else 0.5) * size
        taken = degrees(along, radius)
        if taken.sum() > 355 or (facing == "tangential" and along.max(initial=0) > 0.9 * radius):
            return None
        angle = spread(middle, taken)
        return angle if (arc_px(np.abs(angle - middle) - widths[shown] / 4, radius) <= most).all() else None

    level = axis.selection.assembly.origin.has_positions and nudged("tangential", 0.6 * size) is not None
    facing = options.facing or ("tangential" if level else "radial")
    angle = nudged(facing, size) if options.radius is None else None
    order = np.argsort(-widths[shown].round(9), kind="stable")
    angle = (middle if angle is None else angle)[order]
    return SectorNames(words.take(order), shown[order], angle, facing, wanted, options)


class GroupNames(Struct, frozen=True):
    """The names of a circle's groups, each with the angles of the arc over its sectors."""

    words: UnplacedText
    a0: Floats
    a1: Floats

    def depth(self) -> float:
        return 2 * _GROUP_GAP + 1.15 * float(self.words.size[0]) if len(self.words) else 0.0

    def draw(self, radius: float, context: DrawContext) -> list[Batch]:
        radius += _GROUP_GAP
        style = Style(NO_COLOR, context.theme.palette.outline, 0.8 * context.theme.unit)
        names = around(self.words, (self.a0 + self.a1) / 2, radius + _GROUP_GAP, "tangential", 1)
        return [Arcs(self.a0, self.a1, radius, style), names.admitted(context.placer).texts]


def make_group_names(shown: bool, context: DrawContext) -> GroupNames:
    axis = context.axis
    groups = [axis.selection.assembly.sequences[sector.seq].group for sector in axis.selection.sectors]
    runs = [(name, list(run)) for name, run in groupby(range(len(groups)), groups.__getitem__) if name is not None]
    runs = runs if shown else []
    style = Style(context.theme.palette.ink)
    return GroupNames(
        UnplacedText.of((name for name, _ in runs), 1.2 * context.theme.font_size, style, marked=True),
        np.array([axis.cell_start[run].min() for _, run in runs]),
        np.array([axis.cell_end[run].max() for _, run in runs]),
    )
