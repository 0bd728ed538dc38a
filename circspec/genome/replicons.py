"""Divides the sectors among circles for `separate`: one for each sequence, such as a chromosome and its plasmids."""

import math

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Ints
from circspec.genome.selection import Sector, Selection
from circspec.spec.document import MAX_PANELS
from circspec.spec.nodes import Node

NO_CIRCLE = -1
_SMALLEST = 0.28  # of the largest circle's radius


class CircleShare(Struct, frozen=True):
    """One circle's share of the sectors."""

    whole: Selection  # the sectors of all the circles
    selection: Selection
    index: int  # among the circles
    circles: Ints  # the index of each sequence's circle, or `NO_CIRCLE`

    def circles_of(self, seq: Ints) -> Ints:
        """A negative index, which is that of an unknown name, is on no circle."""
        return np.where(seq >= 0, self.circles[seq.clip(0)], NO_CIRCLE)


class Replicon(Struct, frozen=True):
    """One of the panels that `separate` makes."""

    name: str
    scale: float  # its radius, as a fraction of the largest
    is_longest: bool
    parts: list[CircleShare]  # its circle, and a nested one if that shows any of its sequence


def separate(selection: Selection, nested: Selection | None, node: Node) -> list[Replicon]:
    """`node` is the key `separate`."""
    if selection.assembly.origin.unit in ("amounts", "nothing"):
        message = "the sectors of a chord diagram or a tree cannot be drawn as separate circles"
        raise node.error("conflict", message, "remove 'separate'")
    parts = _parts(selection, node)
    inner = _parts(nested, node) if nested else {}
    lengths = {key: float((part.selection.end - part.selection.start).sum()) for key, part in parts.items()}
    longest = max(lengths, key=lengths.__getitem__)
    return [
        Replicon(
            part.selection.sectors[0].name,
            # The area grows with the length, from a floor at which a small plasmid can still be read.
            1 - (1 - _SMALLEST) * (1 - math.sqrt(lengths[key] / lengths[longest])),
            key == longest,
            [part, inner[key]] if key in inner else [part],
        )
        for key, part in parts.items()
    ]


def _parts(whole: Selection, node: Node) -> dict[tuple[int, bool], CircleShare]:
    """The regions of one sequence stay on one circle, and a sector that gathers short sequences is one circle."""
    circles: dict[tuple[int, bool], list[Sector]] = {}
    for sector in whole.sectors:
        circles.setdefault((sector.seq, sector.merged), []).append(sector)
    if len(circles) > MAX_PANELS:
        message = f"'separate' would draw {len(circles):,} circles, but the limit is {MAX_PANELS:,}"
        raise node.error("limit", message, "keep the longest with 'top' or 'min_length', and add 'merge_rest: true'")
    selections = {key: Selection.of(whole.assembly, sectors) for key, sectors in circles.items()}
    indexes = np.full(len(whole.assembly.sequences), NO_CIRCLE)
    for index, own in enumerate(selections.values()):
        indexes[own.seq] = index
    return {key: CircleShare(whole, own, index, indexes) for index, (key, own) in enumerate(selections.items())}
