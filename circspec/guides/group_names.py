"""The names of groups, on a band or over a line outside all else."""

from collections import Counter
from itertools import groupby

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.guides.ideogram import group_colors
from circspec.ir import NO_COLOR, Arcs, Batch, Rgba, Style, Wedges
from circspec.lower.context import DrawContext, arc_px
from circspec.lower.feature_labels import contrasting
from circspec.lower.text import UnplacedText, around
from circspec.style.legend.keys import LegendEntry

_GAP = 5.0  # px
_OVERHANG = 2.0  # font sizes that a name may reach over the next band
_BAND = 0.6  # font sizes that a band is thicker than its text


class GroupNames(Struct, frozen=True):
    """The names of a circle's groups, each with the angles of its sectors."""

    words: UnplacedText
    a0: Floats
    a1: Floats
    fills: Rgba | None  # of the bands
    is_beside: bool = False  # some name is too long for its band, so all are outside the bands
    left_out: tuple[int, ...] = ()  # the names that would reach over their neighbours

    @property
    def legend_entries(self) -> list[LegendEntry]:
        """Returns the names that are left out, if the colours of their bands tell them apart."""
        if self.fills is None:
            return []
        names, fills = self.words.text.tolist(), self.fills.tolist()
        pairs = dict.fromkeys((names[at], fills[at]) for at in self.left_out)
        owners = Counter(fill for _, fill in set(zip(names, fills, strict=True)))
        return [LegendEntry(name, fill, from_data=True) for name, fill in pairs if owners[fill] == 1]

    @property
    def unexplained(self) -> list[str]:
        listed = {entry.label for entry in self.legend_entries}
        return [name for name in dict.fromkeys(self.words.text[list(self.left_out)]) if name not in listed]

    def _thickness(self) -> float:
        if self.fills is None:
            return 0.0
        return _GAP if self.is_beside else float((self.words.heights + _BAND * self.words.size).max())

    def band_depth(self) -> float:
        return _GAP + self._thickness()

    def depth(self) -> float:
        if not len(self.words):
            return 0.0
        is_on_band = self.fills is not None and not self.is_beside
        return self.band_depth() + (0 if is_on_band else _GAP + 1.25 * float(self.words.heights.max()))

    def draw(self, radius: float, context: DrawContext) -> list[Batch]:
        if not len(self.words):
            return []
        theme, middle = context.theme, (self.a0 + self.a1) / 2
        inner, outer = radius + _GAP, radius + self.band_depth()
        mark: Batch = Arcs(self.a0, self.a1, inner, Style(NO_COLOR, theme.palette.outline, 0.8 * theme.unit))
        if self.fills is not None:
            mark = Wedges(self.a0, self.a1, inner, outer, Style(self.fills))
        if self.fills is None or self.is_beside:
            kept = np.setdiff1d(np.arange(len(middle)), self.left_out)
            beside = around(self.words.take(kept), middle[kept], outer + _GAP, "tangential", 1)
            return [mark, beside.admitted(context.placer).texts]
        words = replace(self.words, style=Style(contrasting(self.fills, theme.palette.background)))
        # A straight name stays one text, so it is bent only if it would leave its band.
        is_flat = words.widths**2 / (8 * inner) < 0.2 * _BAND * words.size
        facings = (("tangential", is_flat), ("bent", ~is_flat))
        names = (around(words.take(own), middle[own], (inner + outer) / 2, facing, 0) for facing, own in facings)
        return [mark, *(each.admitted(context.placer, force=True).texts for each in names)]


def make_group_names(shown: bool | str, colorful: bool, context: DrawContext) -> GroupNames:
    axis, theme = context.axis, context.theme
    seqs = np.array([sector.seq for sector in axis.selection.sectors])
    groups = [axis.selection.assembly.sequences[seq].group for seq in seqs.tolist()]
    runs = [(name, list(run)) for name, run in groupby(range(len(groups)), groups.__getitem__) if name and shown]
    a0 = np.array([axis.cell_start[run].min() for _, run in runs])
    a1 = np.array([axis.cell_end[run].max() for _, run in runs])
    words = UnplacedText.of((name for name, _ in runs), 1.2 * theme.font_size, Style(theme.palette.ink), marked=True)
    if not runs or (shown in ("line", True) and not theme.conventions.eases_crowding):
        return GroupNames(words, a0, a1, None)
    if shown == "line":
        return _beside(GroupNames(words, a0, a1, None), context)
    usual, colors = group_colors(context), theme.sectors
    fills = []
    for _, run in runs:
        own = seqs[run]
        has_one_color = colors.specified[own].all() and len(set(colors.colors[own].tolist())) == 1
        # A hue of its own would compete with those of its sectors.
        neutral = theme.palette.ideogram if colorful or colors.specified[own].any() else usual[own[0]]
        fills.append(colors.colors[own[0]] if has_one_color else neutral)
    room = arc_px(a1 - a0, context.radius) / (words.bent_widths + words.size)
    size = np.clip(words.size * room.min(), theme.small_font, theme.font_size * 1.1)
    is_beside = bool(room.min() * words.size[0] < theme.small_font)
    names = GroupNames(words, a0, a1, np.array(fills, np.uint32), is_beside)
    return _beside(names, context) if is_beside else replace(names, words=replace(words, size=size))


def _beside(names: GroupNames, context: DrawContext) -> GroupNames:
    """Makes the names smaller if they crowd each other, and leaves out those that would seem to name a neighbour."""
    middle, own = (names.a0 + names.a1) / 2, (names.a1 - names.a0) / 2
    neighbours = np.array([np.roll(np.arange(len(middle)), step) for step in (1, -1)])
    apart = np.abs((middle - middle[neighbours] + 180) % 360 - 180) if len(middle) > 1 else np.full((2, 1), 360.0)
    # A name may reach beyond its band, as far as halfway to the next band.
    room = arc_px(own + np.maximum((apart - own - own[neighbours]).min(axis=0), 0) / 2, context.radius)
    for size in (names.words.size[0], context.theme.label_font):
        words = replace(names.words, size=np.full(len(middle), size))
        half = words.widths / 2
        # It may also take a little of the room that a neighbour's short name leaves.
        reach = (arc_px(apart, context.radius) - np.minimum(half, room)[neighbours] - size).min(axis=0)
        is_long = half > np.maximum(room, np.minimum(reach, room + _OVERHANG * size))
        if not is_long.any():
            break
    return replace(names, words=words, left_out=tuple(np.flatnonzero(is_long).tolist()))
