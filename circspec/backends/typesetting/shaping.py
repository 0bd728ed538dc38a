"""Shapes a line of text with HarfBuzz, which gives kerning, ligatures and the joined forms of other scripts."""

import re
import unicodedata
from bisect import bisect_right
from itertools import groupby, pairwise
from typing import NamedTuple

import uharfbuzz as hb

from circspec.backends.typesetting.font_choice import FontChoice
from circspec.backends.typesetting.font_files import FontFile

_DIRECTIONS = {"L": "L", "R": "R", "AL": "R", "EN": "1", "AN": "1", "CS": ",", "NSM": "'"}
# From a letter that is read from right to left, up to the last such letter or digit before other letters.
_RIGHT_TO_LEFT = re.compile("R(?:[^L]*[R1])?'*")
_NUMBER = re.compile("1+(?:,1+)*")


class Glyph(NamedTuple):
    """Lengths are in font sizes."""

    id: int
    text: str  # the characters that it stands for
    advance: float
    dx: float
    dy: float


class Run(NamedTuple):
    """Glyphs of one font, from left to right."""

    file: FontFile
    bold: bool
    text: str
    glyphs: list[Glyph]


class Shaper:
    def __init__(self, choice: FontChoice) -> None:
        self._choice = choice
        self._fonts: dict[tuple[FontFile, bool], hb.Font] = {}

    def shape(self, text: str, bold: bool, italics: tuple[int, ...]) -> list[Run]:
        """Returns the runs from left to right. `italics` has the offsets at which italics start and stop."""
        text, slants = _with_plain_spaces(text, italics)
        fonts: list[FontFile] = []
        for character, italic in zip(text, slants, strict=True):
            joins = fonts and unicodedata.category(character) in ("Mn", "Mc", "Cf")
            stays = joins and (fonts[-1].has(character) or unicodedata.category(character) == "Cf")
            fonts.append(fonts[-1] if stays else self._choice.font_for(character, bold, italic))
        levels = _levels(text)
        pieces = [list(own) for _, own in groupby(range(len(text)), lambda at: (fonts[at], levels[at]))]
        runs: list[Run] = []
        for is_reversed, own in groupby(pieces, lambda piece: levels[piece[0]] > 0):
            for piece in list(own)[:: -1 if is_reversed else 1]:
                first = piece[0]
                runs.append(self._run(text[first : piece[-1] + 1], fonts[first], bold, levels[first] == 1))
        return runs

    def _run(self, text: str, file: FontFile, bold: bool, right_to_left: bool) -> Run:
        if (file, bold) not in self._fonts:
            self._fonts[file, bold] = file.font(bold)
        buffer = hb.Buffer()
        buffer.add_codepoints([*map(ord, text)])
        buffer.direction, buffer.language = "rtl" if right_to_left else "ltr", "und"
        buffer.guess_segment_properties()
        hb.shape(self._fonts[file, bold], buffer)
        infos, size = buffer.glyph_infos, file.face.upem
        # The first glyph of a cluster stands for all of its characters.
        texts = {first: text[first:stop] for first, stop in pairwise(sorted({len(text), *(i.cluster for i in infos)}))}
        glyphs = [
            Glyph(
                info.codepoint, texts.pop(info.cluster, ""), at.x_advance / size, at.x_offset / size, at.y_offset / size
            )
            for info, at in zip(infos, buffer.glyph_positions, strict=True)
        ]
        return Run(file, bold, text, glyphs)


def _with_plain_spaces(text: str, italics: tuple[int, ...]) -> tuple[str, list[bool]]:
    """Returns the text with its spaces as SVG shows them, and whether each character is italic."""
    spaced = re.sub("[\t\n\r]", " ", re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", text))
    end = len(spaced.rstrip(" "))
    kept = [at for at in range(end) if spaced[at] != " " or (at and spaced[at - 1] != " ")]
    return "".join(spaced[at] for at in kept), [bisect_right(italics, at) % 2 == 1 for at in kept]


def _levels(text: str) -> list[int]:
    """Returns Unicode's level for each character: 1 if it is read from right to left, 2 in a number there, else 0."""
    levels = [0] * len(text)
    if not text.isascii():
        kinds = "".join(_DIRECTIONS.get(unicodedata.bidirectional(character), " ") for character in text)
        for span in _RIGHT_TO_LEFT.finditer(kinds):
            levels[span.start() : span.end()] = [1] * len(span[0])
            for number in _NUMBER.finditer(kinds, span.start(), span.end()):
                levels[number.start() : number.end()] = [2] * len(number[0])
    return levels
