"""The two ends of links, clipped to what is shown and matched piece by piece."""

import numpy as np

from circspec.common.arrays import Bools, Floats, Ints, counting, has_row
from circspec.common.records import replace
from circspec.genome.selection import Pieces, Selection

Intervals = tuple[Ints, Floats, Floats]  # sequence, lower and higher position


def paired(
    ends: tuple[Intervals, Intervals], inverted: Bools, selection: Selection, ribbons: bool
) -> tuple[Pieces, Pieces]:
    """Returns the visible pieces of first ends, and the matching pieces of second ends."""
    total = len(inverted)
    pieces = [selection.split(*end) for end in ends]
    counts = [np.bincount(own.row, minlength=total) for own in pieces]
    pairs = counts[0] * counts[1]
    row, nth = np.repeat(np.arange(total), pairs), counting(pairs)
    firsts = [(np.cumsum(count) - count)[row] for count in counts]
    first, second = (
        _take(pieces[0], firsts[0] + nth // counts[1][row]),
        _take(pieces[1], firsts[1] + nth % counts[1][row]),
    )
    if pairs.max(initial=0) <= 1:
        return first, second

    # A link that a break cuts is drawn in parts, each joining the matching fractions of its two ends.
    flipped = inverted[row]
    low, high = _fractions(first, ends[0], selection)
    other_low, other_high = _flip(*_fractions(second, ends[1], selection), flipped)
    low, high = np.maximum(low, other_low), np.minimum(high, other_high)
    cut = (pairs[row] > 1) & (low < high)
    kept = cut | ~has_row(row[cut], total)[row]
    if not ribbons:
        # A curve is one line for each copy of its ends: the part that holds its middle, if that is shown.
        holds_middle = cut & (low <= 0.5) & (high > 0.5)
        kept &= holds_middle | ~has_row(row[holds_middle], total)[row]
        low, high = np.where(holds_middle, 0.5, low), np.where(holds_middle, 0.5, high)
    first = _narrowed(first, ends[0], selection, low, high, cut)
    second = _narrowed(second, ends[1], selection, *_flip(low, high, flipped), cut)
    return _take(first, kept), _take(second, kept)


def _take(pieces: Pieces, index: Ints | Bools) -> Pieces:
    return Pieces(pieces.row[index], pieces.stretch[index], pieces.start[index], pieces.end[index])


def _flip(low: Floats, high: Floats, flipped: Bools) -> tuple[Floats, Floats]:
    return np.where(flipped, 1 - high, low), np.where(flipped, 1 - low, high)


def _origin(pieces: Pieces, whole: Intervals, selection: Selection) -> tuple[Floats, Floats]:
    """Returns the start of each piece's interval, counted on the piece's side of the origin, and its length."""
    seq, start, end = whole[0][pieces.row], whole[1][pieces.row], whole[2][pieces.row]
    sequence_length = selection.assembly.lengths[seq]
    return np.where(pieces.start < start, start - sequence_length, start), end - start


def _fractions(pieces: Pieces, whole: Intervals, selection: Selection) -> tuple[Floats, Floats]:
    start, length = _origin(pieces, whole, selection)
    divisor = np.where(length > 0, length, 1)
    return (pieces.start - start) / divisor, np.where(length > 0, (pieces.end - start) / divisor, 1)


def _narrowed(pieces: Pieces, whole: Intervals, selection: Selection, low: Floats, high: Floats, cut: Bools) -> Pieces:
    start, length = _origin(pieces, whole, selection)
    return replace(
        pieces,
        start=np.where(cut, start + low * length, pieces.start),
        end=np.where(cut, start + high * length, pieces.end),
    )
