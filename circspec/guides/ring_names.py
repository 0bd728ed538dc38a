"""Fits the names of the rings into the gap before the first sector: wrapped, smaller, or replaced by letters."""

import math
from functools import lru_cache
from itertools import pairwise

from msgspec import Struct

from circspec.common.records import replace
from circspec.layout.ring import Ring
from circspec.style.metrics import BOX_HEIGHT, marked_width, text_width, wrap
from circspec.style.theme import Theme

SPACE = 3.5  # px, between the first sector and a label
NAME_LEADING = 1.12  # font sizes
WIDEST_OPENING = 42.0  # degrees, for what the legend cannot show
_WIDEST_FOR_NAMES = 19.0  # degrees
_NARROW = 13.0  # degrees: names are wrapped, and then made smaller, to stay within this
_MOST_LINES = 3
_SPARE = 0.5  # degrees


class AxisLabels(Struct, frozen=True):
    """Labels for a ring's radial axis."""

    marks: list[tuple[float, str]]  # radius and text
    font_size: float
    color: int
    sector: int = 0  # the sector at whose start they stand
    is_numeric: bool = True
    required: bool = True  # numbers that do not fit in the gap are drawn inside the cell, and not left to the legend
    is_partial: bool = False  # some rows had no room for their names
    ring: Ring | None = None  # on its sector, which may have a radius of its own
    is_second: bool = False  # its ring's first axis has the gap, so this one is inside the cell if it is `required`

    @property
    def width(self) -> float:
        """The px that they take before their sector."""
        if self.is_second:
            return 0
        return SPACE + max((text_width(text) for _, text in self.marks), default=0) * self.font_size

    def angle(self, less: float = 0) -> float:
        return angle_of(self.width - less, min((radius for radius, _ in self.marks), default=math.inf))

    def inset(self, ring: Ring) -> float:
        """Numbers stay this far inside their ring, so that they clear the next one's."""
        return min(self.font_size * BOX_HEIGHT / 2 - 1, ring.height / 2) if self.is_numeric else 0.0


class RingLabels(Struct, frozen=True):
    """The name and the axes of a track. The ideogram and the links have only a letter."""

    ring: Ring
    name: str | None
    axes: list[AxisLabels]
    note: str | None = None  # the size of its bins
    letter: str | None = None  # stands for it if the rings are lettered
    in_legend: bool = True  # the legend shows its name if the gap does not


class SetName(Struct, frozen=True):
    """A ring's name and note, as lines that end `offset` px before the first sector."""

    lines: list[str]
    size: float
    note: str | None
    note_size: float
    offset: float
    middle: float  # the radius

    @property
    def height(self) -> float:
        return NAME_LEADING * (len(self.lines) * self.size + bool(self.note) * self.note_size)

    @property
    def angle(self) -> float:
        widths = [
            *(marked_width(line) * self.size for line in self.lines),
            text_width(self.note or "") * self.note_size,
        ]
        return angle_of(self.offset + max(widths), self.middle - self.height / NAME_LEADING / 2)


class SetLetter(Struct, frozen=True):
    """A ring's letter, with its middle `offset` px before the first sector."""

    text: str
    size: float
    offset: float
    middle: float  # the radius

    @property
    def width(self) -> float:
        return max(text_width(self.text, True), 0.6) * self.size

    @property
    def angle(self) -> float:
        return angle_of(self.offset + self.width / 2, self.middle - self.size / 2)


class Naming(Struct, frozen=True):
    """What stands in the gap for each ring, by its index. The legend explains letters, and names other rings."""

    names: dict[int, SetName]
    letters: dict[int, SetLetter]


def angle_of(width: float, radius: float) -> float:
    return math.degrees(math.atan2(width + SPACE, max(radius, 1e-3)))


def letter_for(rank: int) -> str:
    """Counts from a to z, and then aa, ab and so on."""
    return (letter_for(rank // 26 - 1) if rank >= 26 else "") + chr(ord("a") + rank % 26)


def gaps_wanted(rings: list[RingLabels], theme: Theme, always_lettered: bool) -> tuple[float, float]:
    """Returns the degrees that the labels need before the first sector, and before the others."""
    first = _widest([axis.angle() for own in rings for axis in own.axes if axis.sector == 0])
    others = _widest([axis.angle() for own in rings if len(own.axes) > 1 for axis in own.axes])
    naming = name_rings(rings, max(_WIDEST_FOR_NAMES, first), theme, always_lettered, WIDEST_OPENING)
    # The letter of the links lies among them, where the gap is narrowest, so it does not widen the gap.
    letters = [letter.angle for at, letter in naming.letters.items() if rings[at].ring.height or not always_lettered]
    return _widest([first, *(name.angle for name in naming.names.values()), *letters]) + _SPARE, others + _SPARE


def _widest(angles: list[float]) -> float:
    return max((angle for angle in angles if angle <= WIDEST_OPENING), default=-_SPARE)


def name_rings(
    rings: list[RingLabels], opening: float, theme: Theme, always_lettered: bool, last_resort: float = 0
) -> Naming:
    """Names all the rings within `opening` degrees, or else letters them, or else leaves them to the legend.

    A name that the legend cannot show may take `last_resort` degrees.
    """
    if always_lettered:
        return Naming({}, _letters(rings, opening, theme))
    named = [at for at, own in enumerate(rings) if own.name or own.note]
    if not named:
        return Naming({}, {})
    widest = max(opening, last_resort)
    if not theme.conventions.fitted_legend:
        return Naming({at: name for at in named if (name := _on_one_line(rings, at, theme)).angle <= widest}, {})
    names = _all_names(rings, named, opening, theme)
    if names is not None:
        return Naming(names, {})
    alone = (_all_names(rings, [at], widest, theme) or {} for at in named if not rings[at].in_legend)
    letters = _letters(rings, opening, theme)
    in_one_column = len({letter.offset for letter in letters.values()}) == 1
    fit = in_one_column and all(letter.angle <= opening for letter in letters.values())
    return Naming({at: name for own in alone for at, name in own.items()}, letters if fit else {})


def _all_names(rings: list[RingLabels], named: list[int], opening: float, theme: Theme) -> dict[int, SetName] | None:
    """Returns the names in the largest font that suits them all, or None. A note that has no room is left out."""
    sizes = dict.fromkeys((theme.label_font, (theme.label_font + theme.small_font) / 2, theme.small_font))
    tries = [(size, min(_NARROW, opening)) for size in sizes] + [(size, opening) for size in sizes]
    # A gap that is wide anyway, as in a partial circle, is no reason for a smaller font.
    for size, limit in tries if opening <= _WIDEST_FOR_NAMES + 2 else tries[len(sizes) :]:
        names = {}
        for at in named:
            if name := _fitted_name(rings, at, size, limit, opening, theme):
                names[at] = name
            elif rings[at].name:
                break
        else:
            in_order = sorted(names.values(), key=lambda name: name.middle)
            if all(b.middle - a.middle >= (a.height + b.height) / 2 * 0.84 for a, b in pairwise(in_order)):
                return names
    return None


def _fitted_name(
    rings: list[RingLabels], at: int, size: float, limit: float, opening: float, theme: Theme
) -> SetName | None:
    """Returns the name on the fewest lines that are within `limit`. With its note, it may take all the opening."""
    own = rings[at]
    room = own.ring.height + min(own.ring.margins)
    wrappings = _wrappings(own.name) if own.name else [[]]
    for note, most in ((own.note, limit), (own.note, opening), (None, limit)) if own.note else ((None, limit),):
        bare = [
            SetName(lines, size, note, theme.small_font, 0, own.ring.middle) for lines in wrappings if lines or note
        ]
        low = (name for name in bare if len(name.lines) + bool(note) == 1 or name.height <= room)
        fitting = [name for each in low if (name := replace(each, offset=_clearance(rings, each))).angle <= most]
        if fitting:
            # Where the gap is wide anyway, a long name is still wrapped, since it would make the page larger.
            return min(fitting, key=lambda name: max(name.angle, _WIDEST_FOR_NAMES))
    return None


@lru_cache(maxsize=256)
def _wrappings(name: str) -> list[list[str]]:
    """Returns the name on one line, and then as evenly as it goes on two and on three."""
    width = marked_width(name)
    by_count = {len(lines): lines for lines in (wrap(name, width * part / 12) for part in range(13, 2, -1))}
    return [lines for count, lines in by_count.items() if count <= _MOST_LINES or count == min(by_count)]


def _clearance(rings: list[RingLabels], name: SetName) -> float:
    """Returns the offset at which a name clears the axis labels that are level with it."""
    offset = SPACE
    for own in rings:
        if own.axes and own.axes[0].sector == 0:
            axis, ring = own.axes[0], own.ring
            reach, inset = (name.height + axis.font_size) / 2, axis.inset(ring)
            if abs(ring.middle - name.middle) < reach + ring.height / 2:
                heights = (min(max(radius, ring.r0 + inset), ring.r1 - inset) for radius, _ in axis.marks)
                if any(abs(height - name.middle) < reach for height in heights):
                    offset = max(offset, axis.width + SPACE + 1)
    return offset


def _on_one_line(rings: list[RingLabels], at: int, theme: Theme) -> SetName:
    """Returns a name that lines up with the others, beyond the widest numbers."""
    own = rings[at]
    widths = [axis.width for each in rings for axis in each.axes[:1] if axis.is_numeric]
    widths += [axis.width for axis in own.axes[:1] if axis.sector == 0]
    offset = max(widths, default=0.0) + SPACE + 1
    return SetName([" ".join((own.name or "").split())], theme.label_font, None, 0, offset, own.ring.middle)


def _letters(rings: list[RingLabels], opening: float, theme: Theme) -> dict[int, SetLetter]:
    """Sets the letters in a column that clears the axes. Those of very thin rings step sideways in turn."""
    lettered = sorted(((own.ring.middle, at, own.letter) for at, own in enumerate(rings) if own.letter), reverse=True)
    if not lettered:
        return {}
    pitch = min((a[0] - b[0] for a, b in pairwise(lettered)), default=math.inf)
    size = min(max(pitch / BOX_HEIGHT - 0.05, theme.small_font), theme.font_size)
    axes = [axis for own in rings for axis in own.axes if axis.sector == 0 and axis.angle(SPACE / 2) <= opening]
    numbers = [replace(own, axes=[axis for axis in own.axes if axis in axes and axis.is_numeric]) for own in rings]
    level = (SetName([text], size, None, 0, 0, middle) for middle, _, text in lettered)
    indent = max(_clearance(numbers, each) for each in level) - SPACE
    width = max(SetLetter(text, size, 0, 0).width for *_, text in lettered)
    letters: dict[int, SetLetter] = {}
    for middle, at, text in lettered:
        rows = [axis.width for axis in rings[at].axes if axis in axes and not axis.is_numeric]
        # The links have no height, and their letter stays in the gap by standing close to the sector.
        offset = (max([indent, *rows]) if rings[at].ring.height else -SPACE / 2) + SPACE + width / 2
        for other in sorted(letters.values(), key=lambda letter: letter.offset):
            if other.middle - middle < size * BOX_HEIGHT and abs(other.offset - offset) < width + 0.29 * size:
                offset = other.offset + width + 0.3 * size
        letters[at] = SetLetter(text, size, offset, middle)
    return letters
