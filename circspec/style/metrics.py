"""The size of text, from the advances of Arimo, which are Arial's. The machine's fonts are never used."""

import json
import re
import unicodedata
from functools import cache, lru_cache
from itertools import accumulate
from pathlib import Path

CAP_HEIGHT = 0.716  # of the font size
BOX_HEIGHT = 0.92  # what one line needs, so that a descender clears the capitals below it
LINE_HEIGHT = 1.25
LABEL_PITCH = 1.05  # between the lines of one label

_ITALIC = re.compile(r"(?<![\\\w*])\*(?=[^\s*])(.+?)(?<=[^\s\\])\*", re.DOTALL)


@cache
def _advances(bold: bool) -> dict[str, float]:
    runs = json.loads((Path(__file__).parent / "widths.json").read_bytes())["bold" if bold else "regular"]
    return {chr(int(first) + at): width / 1000 for first, run in runs.items() for at, width in enumerate(run)}


@lru_cache(maxsize=1 << 16)
def text_width(text: str, bold: bool = False) -> float:
    """Returns the width of the longest line, in units of the font size."""
    if "\n" in text:
        return max(text_width(line, bold) for line in text.split("\n"))
    advances = _advances(bold)
    return sum(advances[char] if char in advances else _fallback(char) for char in text)


def _fallback(char: str) -> float:
    if unicodedata.combining(char):
        return 0.0
    return 1.25 if ord(char) > 0x1F000 else 1.0 if unicodedata.east_asian_width(char) in "WF" else 0.8


def tidy_lines(text: str) -> str:
    """Returns text with single spaces and no empty line. A backslash and an n break a line too, as in a table."""
    lines = (" ".join(line.split()) for line in text.replace("\\n", "\n").split("\n"))
    return "\n".join(filter(None, lines))


def split_italics(marked: str) -> tuple[str, tuple[int, ...]]:
    """Returns `*E. coli* K-12` without asterisks, and the offsets where italics start and stop. `\\*` is literal."""
    pieces = [piece.replace("\\*", "*") for piece in _ITALIC.split(marked)]
    return "".join(pieces), tuple(accumulate(map(len, pieces[:-1])))


def marked_width(marked: str, bold: bool = False) -> float:
    return text_width(split_italics(marked.replace("\\n", "\n"))[0], bold)


def wrap(marked: str, width: float, bold: bool = False) -> list[str]:
    """Wraps text to lines of at most `width` font sizes, if the words allow. Each line has its own asterisks."""
    lines: list[str] = []
    by_word = _ITALIC.sub(lambda match: re.sub(r"\S+", r"*\g<0>*", match[1]), marked.replace("\\n", "\n"))
    for paragraph in by_word.strip("\n").split("\n"):
        line = ""
        for word in paragraph.split():
            if line and marked_width(f"{line} {word}", bold) > width:
                lines.append(line)
                line = ""
            line = f"{line} {word}".strip()
        lines.append(line)
    return [re.sub(r"(?<=[^\s\\])\* \*(?=\S)", " ", line) for line in lines]


def wrap_evenly(text: str, width: float, bold: bool = False) -> str:
    """Wraps plain text to as few lines as `width` font sizes allow, and makes them about equally long."""

    def filled(words: list[str], most: float) -> list[str]:
        lines = words[:1]
        for word in words[1:]:
            joined = lines[-1] + word
            lines[-1:] = [joined] if text_width(joined.strip(), bold) <= most else [lines[-1], word]
        return lines

    def parts(word: str) -> list[str]:
        """A word that is too long for a line may break after a hyphen."""
        return re.split(r"(?<=\w\w-)(?=\w{3})", word) if text_width(word, bold) > width else [word]

    lines = []
    for paragraph in text.split("\n"):
        words = [part for word in paragraph.split() for part in parts(f" {word}")]
        count = len(filled(words, width))
        narrower = (filled(words, width * tenths / 10) for tenths in range(5, 11))
        lines += next(own for own in narrower if len(own) <= count)
    return "\n".join(map(str.strip, lines))
