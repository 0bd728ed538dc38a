"""Converts a GenBank location to blocks on one sequence."""

from itertools import pairwise
from typing import Any

from msgspec import Struct

Block = tuple[int, int]


class Location(Struct, frozen=True):
    """The blocks and the strand of a feature."""

    blocks: list[Block]  # in order along the sequence, and past its length beyond the origin
    strand: str


def locate(location: Any, length: int, circular: bool) -> Location | None:
    """Converts a gb-io location. Returns None if all of it is on other sequences."""
    parts = _parts(location, length)
    if not parts:
        return None
    minus = 2 * sum(end - start + 1 for start, end, complemented in parts if complemented) > sum(
        end - start + 1 for start, end, _ in parts
    )
    blocks = [(start, end) for start, end, _ in (reversed(parts) if minus else parts)]
    return Location(_across_origin(blocks, length, circular) or sorted(blocks), "-" if minus else "+")


def _parts(location: Any, length: int) -> list[tuple[int, int, bool]]:
    """Returns the start, the end and whether it is complemented for each part, in the order of transcription."""
    match type(location).__name__:
        case "Range" if location.start >= location.end:  # SnapGene's 4901..200
            return [(location.start, length, False), (0, location.end, False)]
        case "Range":
            return [(location.start, location.end, False)]
        case "Between":
            return [(location.start + 1, location.start + 1, False)]
        case "Complement":
            return [
                (start, end, not complemented)
                for start, end, complemented in reversed(_parts(location.location, length))
            ]
        case "External":
            return []
    return [part for inner in location.locations for part in _parts(inner, length)]


def _across_origin(blocks: list[Block], length: int, circular: bool) -> list[Block] | None:
    """Returns the blocks continued past the sequence's length if they cross the origin, and otherwise None.

    Trans-spliced genes also list their parts out of order, so the way over the origin must be the shorter one.
    """
    if len(blocks) == 1:
        return None
    first, last = min(blocks)[0], max(end for _, end in blocks)
    touches = first == 0 and last == length
    steps = [following[0] - block[1] for block, following in pairwise(blocks)]
    descents = [index for index, (block, following) in enumerate(pairwise(blocks)) if following[0] < block[0]]
    if len(descents) == 1 and (circular or touches):
        cut = descents[0] + 1
        before, beyond = blocks[:cut], blocks[cut:]
    elif not descents and circular and touches and max(steps) > length / 2:  # written as join(1..200,4901..5000)
        cut = steps.index(max(steps)) + 1
        before, beyond = blocks[cut:], blocks[:cut]
    else:
        return None
    beyond = [(start + length, end + length) for start, end in beyond]
    if before[-1][1] == beyond[0][0]:
        return [*before[:-1], (before[-1][0], beyond[0][1]), *beyond[1:]]
    return [*before, *beyond] if beyond[-1][1] - before[0][0] < last - first else None
