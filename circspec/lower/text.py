"""Text that is placed around the circle or flat on the page, always upright."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints, counting
from circspec.common.records import replace
from circspec.ir import END, MIDDLE, START, Letters, Strings, Style, Texts, to_xy
from circspec.layout.collisions import TextPlacer
from circspec.style.metrics import BOX_HEIGHT, CAP_HEIGHT, LABEL_PITCH, split_italics, text_width, tidy_lines

_TRACKING = 0.06  # of the font size: added between bent letters, so that no two touch
_SIDE_BEARING = 0.12  # of the font size: kept clear at each end of a text


class UnplacedText(Struct, frozen=True):
    """Texts that have a size but no place yet. A text may have several lines."""

    text: Strings
    size: Floats
    style: Style
    bold: bool = False
    italics: Strings | None = None

    @classmethod
    def of(
        cls, texts: Iterable[str], size: float | Floats, style: Style, marked: bool = False, bold: bool = False
    ) -> "UnplacedText":
        """In `marked` text, asterisks make italics. Text from data is never marked."""
        tidy = [tidy_lines(text) for text in texts]
        pairs = [split_italics(text) if marked else (text, ()) for text in tidy]
        italics = objects(offsets for _, offsets in pairs) if any(offsets for _, offsets in pairs) else None
        return cls(
            objects(text for text, _ in pairs), np.broadcast_to(size, len(pairs)).astype(float), style, bold, italics
        )

    def __len__(self) -> int:
        return len(self.text)

    def slanted(self, wanted: Bools | bool) -> "UnplacedText":
        """Returns the texts with the `wanted` ones entirely in italics."""
        if not np.any(wanted):
            return self
        pairs = zip(self.text, np.broadcast_to(wanted, len(self)).tolist(), strict=True)
        return replace(self, italics=objects((0, len(text)) if own else () for text, own in pairs))

    def take(self, index: Ints | Bools) -> "UnplacedText":
        italics = None if self.italics is None else self.italics[index]
        return UnplacedText(self.text[index], self.size[index], self.style.take(index), self.bold, italics)

    @property
    def widths(self) -> Floats:
        return np.array([text_width(text, self.bold) for text in self.text], float) * self.size

    @property
    def bent_widths(self) -> Floats:
        longest = np.array([max(map(len, text.split("\n"))) for text in self.text], float)
        return self.widths + np.maximum(longest - 1, 0) * _TRACKING * self.size

    @property
    def line_counts(self) -> Ints:
        return np.array([text.count("\n") + 1 for text in self.text], np.int64)

    @property
    def heights(self) -> Floats:
        return self.size * (BOX_HEIGHT + LABEL_PITCH * (self.line_counts - 1))

    def lines(self) -> tuple["UnplacedText", Ints, Floats]:
        """Returns each line as a text, with the index of its whole text and its px below that one's middle."""
        counts = self.line_counts
        owner = np.repeat(np.arange(len(self)), counts)
        if len(owner) == len(self):
            return self, owner, np.zeros(len(self))
        italics = None
        if self.italics is not None:
            italics = objects(own for pair in zip(self.text, self.italics, strict=True) for own in _by_line(*pair))
        text = objects(line for text in self.text for line in text.split("\n"))
        below = (counting(counts) - (counts[owner] - 1) / 2) * self.size[owner] * LABEL_PITCH
        return replace(self.take(owner), text=text, italics=italics), owner, below

    def footprint(self, facing: str, angle: Floats) -> tuple[Floats, Floats]:
        """Returns the px that each text takes along the circle, and across it."""
        width = (self.bent_widths if facing == "bent" else self.widths) + 2 * _SIDE_BEARING * self.size
        height = self.heights
        if facing == "horizontal":
            sine, cosine = np.abs(to_xy(angle, 1.0))
            return cosine * width + sine * height, sine * width + cosine * height
        return (height, width) if facing == "radial" else (width, height)


class PlacedText(Struct, frozen=True):
    """Placed texts. Each line, or each bent letter, is a text, and `owner` says which label it belongs to."""

    texts: Texts
    owner: Ints

    def owned_by(self, index: Ints) -> "PlacedText":
        """Returns the texts with their owners looked up in `index`."""
        return PlacedText(self.texts, index[self.owner])

    def admitted(self, placer: TextPlacer, force: bool = False) -> "PlacedText":
        kept = placer.admit(corners(self.texts), self.owner, force)
        return PlacedText(self.texts.take(kept), self.owner[kept])


def objects(items: Iterable[object]) -> Strings:
    return np.fromiter(items, object)


def _by_line(text: str, italics: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """Yields the offsets at which italics start and stop in each line."""
    start = 0
    for line in text.split("\n"):
        edges = np.clip(np.array(italics, int) - start, 0, len(line)).reshape(-1, 2)
        yield tuple(edges[edges[:, 0] < edges[:, 1]].ravel().tolist())
        start += len(line) + 1


def flat(
    words: UnplacedText,
    x: Floats | float,
    y: Floats | float,
    anchor: int | Ints = START,
    rotation: Floats | float = 0.0,
) -> PlacedText:
    """Places straight texts. `x` and `y` are at the anchor, at half the height of the capitals of all the lines."""
    words, owner, below = words.lines()
    x, y, anchor, rotation = (_each(value, owner) for value in (x, y, anchor, rotation))
    dx, dy = to_xy(np.asarray(rotation) + 180.0, words.size * CAP_HEIGHT / 2 + below)
    texts = Texts(words.text, x + dx, y + dy, rotation, words.size, anchor, words.style, words.bold, words.italics)
    return PlacedText(texts, owner)


def _each(value: Any, owner: Ints) -> Any:
    return value[owner] if np.ndim(value) else value


def around(words: UnplacedText, angle: Floats, radius: Floats | float, facing: str, side: int) -> PlacedText:
    """Centres words on their angles: outside the radius if `side` is 1, inside it if -1, and across it if 0."""
    across = words.footprint(facing, angle)[1]
    bearing = np.mod(angle, 360)
    if facing == "radial":
        leftward = bearing > 180
        anchor = np.full(len(words), MIDDLE) if side == 0 else np.where(leftward == (side < 0), START, END)
        start = radius + side * _SIDE_BEARING * words.size
        return flat(words, *to_xy(angle, start), anchor, np.where(leftward, bearing - 270, bearing - 90))
    if facing == "tangential" and side < 0:
        radius = np.sqrt(np.maximum(np.square(radius) - np.square(words.widths / 2), 0))
    middle = np.maximum(radius + side * across / 2, 1e-6)
    if facing == "horizontal":
        return flat(words, *to_xy(angle, middle), MIDDLE)
    under = (bearing > 90) & (bearing < 270)
    if facing == "bent":
        lines, owner, below = words.lines()
        letters = _bent(lines, angle[owner], middle[owner] + np.where(under[owner], below, -below), under[owner])
        return PlacedText(letters.texts, owner[letters.owner])
    return flat(words, *to_xy(angle, middle), MIDDLE, bearing - 180 * under)


def _bent(words: UnplacedText, angle: Floats, radius: Floats, under: Bools) -> PlacedText:
    letters = [
        (at, place, char) for at, text in enumerate(words.text) for place, char in enumerate(text) if char != " "
    ]
    owner = np.array([at for at, _, _ in letters], np.int64)
    before = np.array(
        [
            text_width(words.text[at][:place], words.bold) + text_width(char, words.bold) / 2 + place * _TRACKING
            for at, place, char in letters
        ]
    )
    offset = before * words.size[owner] - words.bent_widths[owner] / 2
    # Spaced for the side nearer the centre, where letters crowd.
    inner = np.maximum(radius - words.size * 0.6, 1)[owner]
    bearing = angle[owner] + np.degrees(offset / inner) * np.where(under[owner], -1, 1)
    italics = None
    if words.italics is not None:
        italics = objects(
            (0, 1) if sum(edge <= place for edge in words.italics[at]) % 2 else () for at, place, _ in letters
        )
    single = replace(words.take(owner), text=objects(char for _, _, char in letters), italics=italics)
    texts = flat(single, *to_xy(bearing, radius[owner]), MIDDLE, np.mod(bearing, 360) - 180 * under[owner]).texts
    ends = np.diff(owner, prepend=-1) != 0, np.diff(owner, append=-1) != 0
    return PlacedText(replace(texts, letters=Letters(words.text[owner], *ends)), owner)


def corners(texts: Texts) -> Floats:
    """Returns the four corners of each text's box."""
    size = np.broadcast_to(texts.size, len(texts))
    width = np.array([text_width(text, texts.bold) for text in texts.text], float) * size
    left = -width * texts.anchor / 2 - _SIDE_BEARING * size
    right = left + width + 2 * _SIDE_BEARING * size
    top, bottom = -size * (CAP_HEIGHT + BOX_HEIGHT) / 2, size * (BOX_HEIGHT - CAP_HEIGHT) / 2
    along, down = np.array([left, right, right, left]), np.array([top, top, bottom, bottom])
    sine, cosine = np.sin(np.radians(texts.rotation)), np.cos(np.radians(texts.rotation))
    return np.stack([texts.x + along * cosine - down * sine, texts.y + along * sine + down * cosine], axis=-1).swapaxes(
        0, 1
    )
