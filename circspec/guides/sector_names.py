"""The names of sectors, outside the ticks."""

import re
from collections import defaultdict
from collections.abc import Container
from itertools import compress
from textwrap import shorten

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.genome.drafts import draft_stretches, short_names
from circspec.genome.names import unwrapped
from circspec.genome.selection import Sector
from circspec.ir import Batch, Style
from circspec.layout.packing import spread
from circspec.lower.context import DrawContext, arc_px, degrees
from circspec.lower.text import UnplacedText, around
from circspec.spec.ideograms import Labels
from circspec.spec.nodes import Node
from circspec.spec.option_types import pixels
from circspec.spec.style import radius_pixels
from circspec.style.metrics import LINE_HEIGHT, wrap

_LONG_NAME = 20  # letters
_LONGEST_OF_MANY = 70  # letters
_LONGEST_PHRASE = 120  # letters
_FEW = 60  # sectors; with more, those that are too narrow to see get no name
_LONG = 0.17  # of the radius: a longer name is wrapped or shortened, unless all fit along the circle
_MOST_LINES = 3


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
    is_long = len(sequence.name) > _LONG_NAME and assembly.origin.has_positions
    label = sequence.label or (unwrapped(sequence.name) if is_long else sequence.name)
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
    texts = [renamed[at] if at in renamed else sector_label(sectors[at], options, context) for at in shown.tolist()]
    room = _Room(axis.middles[shown], widths[shown], radius, size, options)
    facing: str | None = options.facing
    kept = np.ones(len(texts), bool)
    # The names of a tree's leaves continue their branches.
    may_follow = axis.selection.assembly.origin.has_positions or axis.selection.assembly.tree is None
    if may_follow and room.fits_along(texts, "tangential"):
        facing = facing or (room.along(texts) if texts and theme.conventions.eases_crowding else "tangential")
        if theme.conventions.eases_crowding and options.radius is None and facing in ("tangential", "bent"):
            texts = _wrapped(texts, room.line_lengths, np.full(len(texts), _MOST_LINES), options.bold)
    elif theme.conventions.eases_crowding and options.radius is None and room.is_too_long(texts):
        contigs = _contigs(shown, renamed, context) if not options.prefix else []
        if contigs:
            texts, kept, facing = _for_a_draft(texts, contigs, room, facing)
        else:
            texts, facing = _wrapped_to_fit(
                texts if options.prefix else _without_endless(texts), room, facing, may_follow
            )
    facing, shown, room = facing or "radial", shown[kept], room.take(kept)
    texts = list(compress(texts, kept))
    if theme.conventions.eases_crowding and options.facing is None and facing == "radial" and len(texts) > _FEW:
        texts = _without_outliers(texts)
    angle = room.nudged(texts, facing, size) if options.radius is None else None
    is_free = theme.conventions.eases_crowding and options.radius is None and options.font_size is None
    for smaller in (theme.label_font, theme.small_font) if is_free and facing == "radial" else ():
        if angle is None and smaller < room.size:
            room = replace(room, size=smaller)
            angle = room.nudged(texts, facing, 2 * smaller)
    order = np.argsort(-room.width.round(9), kind="stable")
    words = replace(room.words(texts), style=style).take(order)
    return SectorNames(words, shown[order], (room.middle if angle is None else angle)[order], facing, wanted, options)


def _without_endless(texts: list[str]) -> list[str]:
    """A name that is a whole FASTA header, with no space to wrap it at, loses what all share and then its middle."""

    def is_endless(text: str) -> bool:
        return max(map(len, text.split()), default=0) > _LONGEST_OF_MANY

    texts = [shorten(text, _LONGEST_PHRASE, placeholder="…") if _is_long_phrase(text) else text for text in texts]
    texts = short_names(texts) if texts and all(map(is_endless, texts)) else texts
    return [f"{text[:_LONG_NAME]}…{text[-_LONG_NAME:]}" if is_endless(text) else text for text in texts]


def _is_long_phrase(text: str) -> bool:
    """Such a name, as of some GO terms, is still too long when it is wrapped, and loses its last words."""
    return len(text) > _LONGEST_PHRASE and not {"*", "\n"} & set(text) and " " in text[:_LONGEST_OF_MANY]


def _without_outliers(texts: list[str]) -> list[str]:
    """Cuts the few names that are far longer than the rest, because they alone would make the circle small."""
    most = int(np.clip(1.3 * np.quantile([len(text) for text in texts], 0.9), _LONG_NAME + 10, _LONGEST_OF_MANY))
    return [text[: most - 1] + "…" if len(text) > most and not {"*", "\n"} & set(text) else text for text in texts]


class _Room(Struct, frozen=True):
    """The sectors that get names, with their middles and widths in degrees, and the names' radius and size in px."""

    middle: Floats
    width: Floats
    radius: float
    size: float
    options: Labels

    def take(self, index: Bools) -> "_Room":
        return replace(self, middle=self.middle[index], width=self.width[index])

    @property
    def arcs(self) -> Floats:
        """The length of each sector, in font sizes."""
        return arc_px(self.width, self.radius) / max(self.size, 1e-3)

    @property
    def line_lengths(self) -> Floats:
        """The font sizes that a line may take along each sector, with a space before the next name."""
        return 0.9 * self.arcs - 0.5

    def words(self, texts: list[str]) -> UnplacedText:
        return UnplacedText.of(texts, self.size, Style(), True, self.options.bold).slanted(self.options.italic)

    def is_too_long(self, texts: list[str]) -> bool:
        return bool(self.words(texts).widths.max(initial=0) > _LONG * self.radius)

    def nudged(self, texts: list[str], facing: str, most: float) -> Floats | None:
        """Returns angles at which all the names fit, if none has to move more than `most` px off its sector."""
        along = self.words(texts).footprint(facing, self.middle)[0] + (0.2 if facing == "radial" else 0.5) * self.size
        taken = degrees(along, self.radius)
        if taken.sum() > 355 or (facing == "tangential" and along.max(initial=0) > 0.9 * self.radius):
            return None
        angle = spread(self.middle, taken)
        return angle if (arc_px(np.abs(angle - self.middle) - self.width / 4, self.radius) <= most).all() else None

    def fits_along(self, texts: list[str], facing: str) -> bool:
        return self.nudged(texts, facing, 0.6 * self.size) is not None

    def along(self, texts: list[str]) -> str:
        """Returns the facing of names that follow the circle. They are bent only if they would leave it."""
        return "tangential" if self.words(texts).widths.max() ** 2 / (8 * self.radius) < 0.4 * self.size else "bent"


def _wrapped_to_fit(texts: list[str], room: _Room, facing: str | None, may_follow: bool) -> tuple[list[str], str]:
    """Wraps long names along their sectors if all then fit, and else to a short depth where a sector is wide enough."""
    count, bold = len(texts), room.options.bold
    along = _wrapped(texts, room.line_lengths, np.full(count, _MOST_LINES), bold)
    if facing in ("tangential", "bent") or (facing is None and may_follow and room.fits_along(along, "bent")):
        return along, facing or room.along(along)
    depth = np.full(count, _LONG * room.radius / max(room.size, 1e-3))
    return _wrapped(texts, depth, np.minimum(room.arcs / LINE_HEIGHT, _MOST_LINES), bold), facing or "radial"


def _wrapped(texts: list[str], widths: Floats, most_lines: Floats, bold: bool) -> list[str]:
    """Wraps each text to its width in font sizes, or as near to that as its number of lines allows."""
    found = []
    for text, width, most in zip(texts, widths.tolist(), most_lines.tolist(), strict=True):
        tries = (wrap(text, max(width, 3) * 1.2**step, bold) for step in range(12 if most >= 2 else 0))
        found.append(next(("\n".join(lines) for lines in tries if len(lines) <= most), text))
    return found


def _contigs(shown: Ints, renamed: Container[int], context: DrawContext) -> list[list[int]]:
    """Returns each draft's contigs, as indexes into `shown`."""
    selection = context.axis.selection
    contigs = set(selection.sector[draft_stretches(selection)].tolist())
    by_group: dict[str | None, list[int]] = defaultdict(list)
    for at, sector in enumerate(shown.tolist()):
        if sector in contigs and sector not in renamed and not (own := selection.sectors[sector]).merged:
            by_group[selection.assembly.sequences[own.seq].group].append(at)
    return list(by_group.values())


def _for_a_draft(
    texts: list[str], contigs: list[list[int]], room: _Room, facing: str | None
) -> tuple[list[str], Bools, str | None]:
    """Names the long contigs along the circle, in full if those are most of the draft, and else in short."""
    short, is_contig = list(texts), np.zeros(len(texts), bool)
    for members in contigs:
        is_contig[members] = True
        for at, name in zip(members, short_names([texts[at] for at in members]), strict=True):
            short[at] = name
    tries = ((texts, 0.8), (short, 0.1 if room.is_too_long(short) else 0.7))
    for names, least in tries if facing is None else ():
        kept = (room.words(names).bent_widths / room.size + 0.5 <= room.arcs) | ~is_contig
        own = list(compress(names, kept))
        is_enough = room.width[kept & is_contig].sum() >= least * room.width[is_contig].sum()
        if is_enough and room.take(kept).fits_along(own, "bent"):
            return names, kept, room.along(own)
    return short, np.ones(len(texts), bool), facing
