"""Finds labels that repeat another at the same place, such as those of a gene and its CDS."""

import numpy as np

from circspec.common.arrays import Floats, Ints

_SAME_PLACE = 0.25  # degrees, or about 1 px


def first_of_repeats(text: Ints, sector: Ints, low: Floats, high: Floats) -> Ints:
    """Returns, for each label, the index of the first label of its set of repeats.

    `text` has equal numbers for equal texts. Two labels are at one place if their middles nearly coincide, or if more
    than half of the shorter feature lies in the longer. So neighbours that only overlap a little keep a label each.
    """
    middle = (low + high) / 2
    order = np.lexsort((-high, low, sector, text))
    same = (np.diff(text[order]) == 0) & (np.diff(sector[order]) == 0)
    heads = np.arange(len(text))  # the label at which the set starts, clockwise
    lows, highs, middles = low.tolist(), high.tolist(), middle.tolist()
    head = last = -1
    for before, at in zip(order[:-1][same].tolist(), order[1:][same].tolist(), strict=True):
        head, last = head if before == last else before, at
        is_within = middles[at] < highs[head] or middles[head] > lows[at]
        if is_within or abs(middles[at] - middles[head]) <= _SAME_PLACE:
            heads[at] = head
        else:
            head = at
    first = np.arange(len(text))
    np.minimum.at(first, heads, np.arange(len(text)))
    return first[heads]
