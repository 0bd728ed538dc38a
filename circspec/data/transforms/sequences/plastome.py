"""The four regions of a chloroplast genome, found from its inverted repeat."""

from collections import defaultdict
from typing import Annotated, Any

import numpy as np
import polars as pl

from circspec.common.arrays import Ints, has_row
from circspec.data.ledger import SEQ
from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.sequences.reading import bases_of, features_of
from circspec.diagnostics import BadValueError
from circspec.spec.option_types import doc

LONGEST_PLASTOME = 2_000_000
_SEED = 31  # bases
_WIDEST_GAP = 500  # bases in which the two copies may differ
_SHORTEST_REPEAT = 1000
_CODES = bytes(max("ACGT".find(chr(code).upper()), 0) if chr(code) in "ACGTacgt" else 4 for code in range(256))
_NAMES = ("LSC", "IRb", "SSC", "IRa")


class PlastomeRegions(Transform, frozen=True):
    """Finds LSC, IRb, SSC and IRa in the sequence of a chloroplast."""

    plastome_regions: Annotated[bool, doc("Whether the regions are found.")]

    reads = "bases"
    gives = "intervals"

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        parts: dict[int, list[bytes]] = defaultdict(list)
        for row, offset, letters in bases_of(rows, context):
            if offset + len(letters) > LONGEST_PLASTOME:
                message = f"{rows['chrom'][row]} has more than {LONGEST_PLASTOME:,} bases, so it is no plastome"
                raise BadValueError(message, "choose the chloroplast with 'show' or 'sectors'")
            parts[row].append(letters)
        found = []
        for row, own in parts.items():
            length = sum(map(len, own))
            is_ring = context.assembly.circular[rows[SEQ][row]]
            for name, (start, end) in zip(_NAMES, regions(b"".join(own)), strict=False):
                pieces = [(start, end)] if is_ring or end <= length else [(start, length), (0, end - length)]
                kind = "inverted repeat" if name.startswith("IR") else "single copy"
                found += [(row, *piece, name, kind) for piece in pieces if piece[0] < piece[1]]
        schema = {"row": pl.Int64, "start": pl.Int64, "end": pl.Int64, "name": pl.String, "type": pl.String}
        table = pl.DataFrame(found, schema, orient="row")

        def explain(row: dict[str, Any]) -> tuple[str, str]:
            reason = f"{row['chrom']} has no inverted repeat of {_SHORTEST_REPEAT:,} bases or more"
            return reason, "some plastomes have none, as in conifers and many legumes; remove this track for them"

        without = rows.filter(~has_row(table["row"].to_numpy(), rows.height))
        context.ledger.count(without, "no_inverted_repeat", explain)
        return features_of(rows, table)


def regions(letters: bytes) -> list[tuple[int, int]]:
    """Returns the starts and ends of the four regions, or nothing. One of them may end past the origin."""
    length = len(letters)
    if length < 2 * _SHORTEST_REPEAT or (repeat := _longest_repeat(*_inverted_seeds(letters), length)) is None:
        return []
    (first, first_size), (second, second_size) = repeat
    gaps = (second - first - first_size) % length, (first - second - second_size) % length
    if first_size + second_size + sum(gaps) != length:
        return []  # the copies overlap, as in a palindrome
    if gaps[0] > gaps[1]:
        first, first_size, second_size, gaps = second, second_size, first_size, gaps[::-1]
    sizes = np.array([gaps[1], first_size, gaps[0], second_size])
    starts = (first - gaps[1] + np.cumsum(sizes) - sizes) % length
    return list(zip(starts.tolist(), (starts + sizes).tolist(), strict=True))


def _inverted_seeds(letters: bytes) -> tuple[Ints, Ints]:
    """Returns the starts of the words that occur once on each strand, and those of their opposites."""
    length = len(letters)
    codes = np.frombuffer((letters + letters[:_SEED]).translate(_CODES), np.uint8).astype(np.int64)
    forward, opposite = np.zeros((2, length), np.int64)
    is_known = np.ones(length, bool)
    for at in range(_SEED):
        own = codes[at : at + length]
        forward, opposite = forward * 4 + own % 4, opposite + ((3 - own % 4) << 2 * at)
        is_known &= own < 4
    words, first, counts = np.unique(np.where(is_known, forward, -1), return_index=True, return_counts=True)
    found = np.minimum(np.searchsorted(words, opposite), len(words) - 1)
    starts = np.flatnonzero(is_known & (words[found] == opposite) & (counts[found] == 1))
    starts = starts[counts[np.searchsorted(words, forward[starts])] == 1]
    return starts, first[found[starts]]


def _longest_repeat(starts: Ints, partners: Ints, length: int) -> list[tuple[int, int]] | None:
    """Chains runs of seeds whose partners run backwards. Returns the start and the size of each copy."""
    if not len(starts):
        return None
    # A seed and its partner have the same sum of positions all along an exact repeat.
    diagonal = (starts + partners) % length
    firsts = np.flatnonzero(np.append(True, (np.diff(starts) != 1) | (np.diff(diagonal) != 0)))
    lasts = np.append(firsts[1:], len(starts)) - 1
    runs = np.column_stack([starts[firsts], starts[lasts], partners[firsts], partners[lasts]])
    best = [0, 0, 0, 0, 0]  # a chain has its seeds, its first and last start, and their partners
    chains: list[list[int]] = []
    for low, high, far, near in np.vstack([runs, runs + np.array([length, length, 0, 0])]).tolist():
        chains = [chain for chain in chains if low - chain[2] <= _WIDEST_GAP]
        chain = next((each for each in chains if 0 < (each[4] - far) % length <= _WIDEST_GAP and each[2] < low), None)
        # A copy ends where it would run into the other.
        if chain is None or high + _SEED - chain[1] > (near - chain[1]) % length:
            chains.append(chain := [0, low, high, far, near])
        chain[0], chain[2], chain[4] = chain[0] + high - low + 1, high, near
        best = max(best, list(chain), key=lambda each: each[0])
    _, low, high, far, near = best
    if high - low + _SEED < _SHORTEST_REPEAT:
        return None
    return [(low % length, high - low + _SEED), (near, (far - near) % length + _SEED)]
