"""Detects the character that separates the cells of a table."""

import re
from collections import Counter
from collections.abc import Iterable

from circspec.formats.text.number_formats import NUMBER, is_number
from circspec.formats.text.splitting import SPACES_FOR_TABS, WHITESPACE

NAMED_DELIMITERS = {
    "tab": "\t",
    "\\t": "\t",
    "comma": ",",
    "semicolon": ";",
    "space": WHITESPACE,
    "whitespace": WHITESPACE,
}

_QUOTED = re.compile(r'"[^"]*"')
_NUMBERS_IN_ONE_CELL = re.compile(rf"(?:^\S+ +|^|\t){NUMBER} +(?:{NUMBER}(?:\s|$)|\w+=)")


def majority(truths: Iterable[bool]) -> bool:
    votes = list(truths)
    return 2 * sum(votes) > len(votes)


def most_common(counts: Iterable[int]) -> int:
    """Returns the most frequent count. In a tie, the larger count wins."""
    return max(((times, count) for count, times in Counter(counts).items()), default=(0, 0))[1]


def find_delimiter(lines: list[str]) -> str:
    """Detects the delimiter of `lines`, which must not include comments or empty lines."""
    lines = [
        _QUOTED.sub(lambda cell: "0" if is_number(cell[0][1:-1]) else "q", line) if '"' in line else line
        for line in lines
    ]
    with_digits = [line for line in lines if re.search("[0-9]", line)]
    body = with_digits if 2 * len(with_digits) > len(lines) else lines
    if 2 * sum("\t" in line.strip() for line in body) >= len(body) > 0:
        return WHITESPACE if _mixes_tabs_and_spaces(body) else "\t"
    marks = [mark for mark in ";,|" if 2 * sum(mark in line for line in body) >= len(body) > 0]
    if not marks:
        return WHITESPACE
    mark = max(
        marks,
        key=lambda mark: (
            majority(_count_numbers(line.split(mark)) > 0 for line in body),
            _consistent_lines(lines, mark),
        ),
    )
    has_header = lines[0] not in with_digits and lines[0].count(mark) == body[-1].count(mark)
    return WHITESPACE if not has_header and majority(_is_spaced(line, mark) for line in body) else mark


def _count_numbers(cells: list[str]) -> int:
    return sum(is_number(cell.strip()) for cell in cells[:32])


def _consistent_lines(lines: list[str], mark: str) -> int:
    counts = [line.count(mark) for line in lines]
    return counts.count(most_common(counts))


def _is_spaced(line: str, mark: str) -> bool:
    """Whether the mark only occurs inside the fields of a line such as `hs1 0 10 1,2,3`."""
    first, *rest = line.split()
    return mark not in first and mark not in rest and _count_numbers(rest) > 0


def _mixes_tabs_and_spaces(lines: list[str]) -> bool:
    """Whether tabs and spaces are mixed, so that any run of whitespace must be the delimiter."""

    def hides_numbers(line: str) -> bool:
        cells = line.split("\t")
        if _count_numbers(cells) == 0:
            return _count_numbers(line.split()) > 1
        return any(_NUMBERS_IN_ONE_CELL.match(cell) and not is_number(cell.strip()) for cell in cells[:4])

    if majority(" " in line for line in lines) and majority(hides_numbers(line) for line in lines):
        return True
    uneven = len({line.rstrip().count("\t") for line in lines}) > 1
    odd = uneven and any(re.search(f"{SPACES_FOR_TABS}|\t\t", line.rstrip()) for line in lines)
    return odd and len({len(line.split()) for line in lines}) == 1
