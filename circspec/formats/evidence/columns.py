"""What the cells of each column show: names of sequences, positions, or neither."""

import math
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from circspec.formats.evidence.measures import counts_rows
from circspec.formats.evidence.names import is_fraction, is_sequence_name, without_decimal
from circspec.formats.text.number_formats import approximate, is_missing, is_number, is_whole
from circspec.formats.text.sample import Sample

MOST = 0.9  # of the rows: a few bad lines do not spoil a reading
_MAX_COLUMNS = 16  # positions come early in a table


def fraction(truths: Iterable[bool]) -> float:
    found = list(truths)
    return sum(found) / len(found) if found else 0.0


class Evidence:
    """The rows of a small table, or rows from all over a large one, by column."""

    def __init__(self, sample: Sample, spread_rows: list[list[str]]) -> None:
        self.sectors = sample.sectors
        self.width = min(sample.width, _MAX_COLUMNS)
        self.height = len(sample.rows)
        self._sample = sample  # for the tests that look at neighbouring rows
        self._rows = spread_rows or sample.rows
        # Each test asks for the same few columns again.
        self.cells, self.numbers, self.pairs = cache(self._cells), cache(self._numbers), cache(self._pairs)
        self.names, self.named, self.is_numeric = cache(self._names), cache(self._named), cache(self._is_numeric)

    def _cells(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self._rows]

    def _names(self, index: int) -> list[str]:
        cells = self.cells(index)
        names = {cell: without_decimal(cell, self.sectors) for cell in set(cells)}
        return cells if any(map(is_fraction, names)) else [names[cell] for cell in cells]

    def present(self, index: int) -> list[str]:
        return [cell for cell in self.cells(index) if not is_missing(cell)]

    def _numbers(self, index: int) -> list[float]:
        """NaN where a cell is not a number."""
        return [approximate(cell) for cell in self.cells(index)]

    def _pairs(self, first: int, second: int) -> list[tuple[float, float]]:
        """The rows that have numbers in both columns."""
        return [
            pair for pair in zip(self.numbers(first), self.numbers(second), strict=True) if not math.isnan(sum(pair))
        ]

    def _is_numeric(self, index: int) -> bool:
        return index < self.width and fraction(map(is_number, self.present(index))) >= 0.5

    def is_whole(self, index: int) -> bool:
        numbers = [cell for cell in self.cells(index) if is_number(cell)]
        return self.is_numeric(index) and fraction(map(is_whole, numbers)) >= MOST

    def is_row_count(self, index: int) -> bool:
        return counts_rows(self._sample.column(index), least=2)

    def is_unique(self, index: int) -> bool:
        cells = self._sample.column(index)
        return len(set(cells)) == len(cells)

    def _named(self, index: int) -> float:
        """The fraction of the rows that have the name of a sequence in this column."""
        counts = Counter(cell for cell in self.names(index) if not is_missing(cell))
        return sum(n for cell, n in counts.items() if is_sequence_name(cell, self.sectors)) / max(counts.total(), 1)

    def within(self, chrom: int, position: int) -> float:
        """The fraction of the positions that are not past the end of their sector. It is 1 if no length is known."""
        if self.sectors is None:
            return 1.0
        lengths = {name: self.sectors.length_of(name) for name in set(self.names(chrom))}
        pairs = zip(map(lengths.get, self.names(chrom)), self.numbers(position), strict=True)
        return 1 - fraction(number > length for length, number in pairs if length is not None)

    def reaches(self, chrom: int, position: int) -> bool:
        """Whether some positions are well into their sequences. Counts and scores would all be at the start."""
        for name, number in zip(self.names(chrom), self.numbers(position), strict=True):
            length = self.sectors.length_of(name) if self.sectors else None
            if number >= (1000 if length is None else 0.01 * length):
                return True
        return False

    def ordered(self, start: int, end: int) -> float:
        """The fraction of the rows that do not end before they start."""
        return fraction(first <= second for first, second in self.pairs(start, end))

    def close(self, start: int, end: int) -> float:
        """The fraction of the rows whose two numbers are near each other, as the ends of a feature are."""
        return fraction(abs(second - first) < 0.5 * max(first, second) for first, second in self.pairs(start, end))

    def overlap_at_even_steps(self, start: int, end: int) -> bool:
        """Whether evenly spaced starts have ends that jump back and forth, as no windows do."""
        pairs = list(zip(*(map(approximate, self._sample.column(index)) for index in (start, end)), strict=True))
        steps = [(after[0] - before[0], after[1] - before[1]) for before, after in pairwise(pairs)]
        usual, count = Counter(step for step, _ in steps).most_common(1)[0] if steps else (0, 0)
        is_even = usual > 0 and count >= max(MOST * len(steps), 9)
        return is_even and fraction(rise == step for step, rise in steps) < 0.1 and self._ends_overlap(pairs)

    @staticmethod
    def _ends_overlap(pairs: list[tuple[float, float]]) -> bool:
        falls = fraction(after[1] <= before[1] for before, after in pairwise(pairs))
        return falls >= 0.25 and fraction(before[1] > after[0] for before, after in pairwise(pairs)) >= 0.5
