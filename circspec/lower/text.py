"""Text that is placed around the circle or flat on the page, always upright."""

import re
from collections.abc import Iterable

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.ir import END, MIDDLE, START, Strings, Style, Texts, to_xy
from circspec.layout.collisions import TextPlacer
from circspec.style.metrics import BOX_HEIGHT, CAP_HEIGHT, split_italics, text_width

_SIDE_BEARING = 0.12  # of the font size: kept clear at each end of a text


class UnplacedText(Struct, frozen=True):
    """Texts that have a size but no place yet."""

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
        tidy = [re.sub(r"\s+", " ", text).strip() for text in texts]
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

    def footprint(self, facing: str, angle: Floats) -> tuple[Floats, Floats]:
        """Returns the px that each text takes along the circle, and across it."""
        width, height = self.widths + 2 * _SIDE_BEARING * self.size, self.size * BOX_HEIGHT
        if facing == "horizontal":
            sine, cosine = np.abs(to_xy(angle, 1.0))
            return cosine * width + sine * height, sine * width + cosine * height
        return (height, width) if facing == "radial" else (width, height)


class PlacedText(Struct, frozen=True):
    """Placed texts. A bent word is a text for each letter, and `owner` says which word each belongs to."""

    texts: Texts
    owner: Ints

    def admitted(self, placer: TextPlacer, force: bool = False) -> "PlacedText":
        kept = placer.admit(corners(self.texts), self.owner, force)
        return PlacedText(self.texts.take(kept), self.owner[kept])


def objects(items: Iterable[object]) -> Strings:
    return np.fromiter(items, object)


def flat(
    words: UnplacedText,
    x: Floats | float,
    y: Floats | float,
    anchor: int | Ints = START,
    rotation: Floats | float = 0.0,
) -> PlacedText:
    """Places straight texts. `x` and `y` are at the anchor, at half the height of the capitals."""
    dx, dy = to_xy(np.asarray(rotation) + 180.0, words.size * CAP_HEIGHT / 2)
    texts = Texts(words.text, x + dx, y + dy, rotation, words.size, anchor, words.style, words.bold, words.italics)
    return PlacedText(texts, np.arange(len(words)))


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
        return _bent(words, angle, middle, under)
    return flat(words, *to_xy(angle, middle), MIDDLE, bearing - 180 * under)


def _bent(words: UnplacedText, angle: Floats, radius: Floats, under: Bools) -> PlacedText:
    letters = [
        (at, place, char) for at, text in enumerate(words.text) for place, char in enumerate(text) if char != " "
    ]
    owner = np.array([at for at, _, _ in letters], np.int64)
    before = np.array(
        [
            text_width(words.text[at][:place], words.bold) + text_width(char, words.bold) / 2
            for at, place, char in letters
        ]
    )
    offset = before * words.size[owner] - words.widths[owner] / 2
    # Spaced for the side nearer the centre, where letters crowd.
    inner = np.maximum(radius - words.size * CAP_HEIGHT / 2, 1)[owner]
    bearing = angle[owner] + np.degrees(offset / inner) * np.where(under[owner], -1, 1)
    italics = None
    if words.italics is not None:
        italics = objects(
            (0, 1) if sum(edge <= place for edge in words.italics[at]) % 2 else () for at, place, _ in letters
        )
    single = replace(words.take(owner), text=objects(char for _, _, char in letters), italics=italics)
    return PlacedText(
        flat(single, *to_xy(bearing, radius[owner]), MIDDLE, np.mod(bearing, 360) - 180 * under[owner]).texts, owner
    )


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
