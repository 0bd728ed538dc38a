"""Converts the parts of a feature's location to blocks on one sequence."""

from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct

Block = tuple[int, int]

# In bases. Parts that are out of order and closer than this were only written in the wrong order.
FAR_APART = 10_000


class LocationPart(NamedTuple):
    """One range of a location. A feature lists its parts in the order of transcription."""

    start: int
    end: int
    strand: str | None


class Location(Struct, frozen=True):
    """The blocks and the strand of a feature."""

    blocks: list[Block]  # in order along the sequence, and past its length beyond the origin
    strand: str | None


def locate(parts: list[LocationPart], length: int, circular: bool) -> Location:
    """Returns all the parts as one feature, on the strand that has most of its bases."""
    minus = sum((end - start + 1) * (1 if strand == "-" else -1) for start, end, strand in parts) > 0
    blocks = [(start, end) for start, end, _ in (reversed(parts) if minus else parts)]
    strand = "-" if minus else "+" if parts[0].strand else None
    return Location(_across_origin(blocks, length, circular) or sorted(blocks), strand)


def looks_trans_spliced(parts: list[LocationPart], length: int, circular: bool) -> bool:
    """Whether one transcript could not run through the parts. Many annotators do not mark such genes."""
    if len(parts) == 1:
        return False
    if len({part.strand for part in parts}) > 1:
        return True
    blocks = [(start, end) for start, end, _ in (reversed(parts) if parts[0].strand == "-" else parts)]
    jumps_back = any(block[0] - following[1] > FAR_APART for block, following in pairwise(blocks))
    return circular and jumps_back and _across_origin(blocks, length, circular) is None


def locate_apart(parts: list[LocationPart], length: int) -> list[Location]:
    """Returns each part by itself, on its own strand. The two halves of a part that the origin cuts stay together."""
    groups = [[parts[0]]]
    for part, following in pairwise(parts):
        before, beyond = (following, part) if part.strand == "-" else (part, following)
        if part.strand == following.strand and before.end == length and beyond.start == 0:
            groups[-1].append(following)
        else:
            groups.append([following])
    return [locate(group, length, circular=True) for group in groups]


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
