"""Arranges a legend's blocks in columns or rows. A long block is split into columns of its own."""

from collections.abc import Iterator

import numpy as np
from msgspec import Struct

from circspec.guides.legend_blocks import Block, Piece

_BETWEEN_BLOCKS = 1.5  # font sizes
_BETWEEN_COLUMNS = 1.0  # font sizes, inside a block
_SHORTEST_SPLIT = 4  # rows: a block with fewer stays in one column
_LOWER = 0.88  # each height that is tried, as a fraction of the one before
_WORTH_SPLITTING = 0.85  # of the height with whole blocks


class Flow(Struct, frozen=True):
    """Pieces, each with the x and y of its top left corner."""

    pieces: list[tuple[Piece, float, float]]
    width: float
    height: float

    def moved(self, dx: float, dy: float) -> list[tuple[Piece, float, float]]:
        return [(piece, x + dx, y + dy) for piece, x, y in self.pieces]


def stacked(title: Piece, flow: Flow, size: float) -> Flow:
    """Puts the legend's title, if it has one, above all its blocks."""
    if not title.batches:
        return flow
    top = title.height + _BETWEEN_BLOCKS * size / 2
    return Flow([(title, 0.0, 0.0), *flow.moved(0, top)], max(title.width, flow.width), top + flow.height)


def within_height(blocks: list[Block], height: float, size: float) -> Flow:
    """Fills one column after another."""
    return _wrapped([_split(block, height, np.inf) for block in blocks], True, height, _BETWEEN_BLOCKS * size)


def within_width(blocks: list[Block], width: float, size: float) -> Flow:
    """Returns a low arrangement that is no wider than `width`, if the widest row allows."""
    space = _BETWEEN_BLOCKS * size
    whole = _wrapped([_split(block, np.inf, width) for block in blocks], False, width, space)
    flows = [
        _wrapped([_split(block, height, width) for block in blocks], downward, height if downward else width, space)
        for height in _heights(blocks, size)
        for downward in (True, False)
    ]
    fitting = [flow for flow in flows if flow.width <= max(width, whole.width)]
    lowest = min(fitting, key=lambda flow: flow.height, default=whole)
    return lowest if lowest.height < _WORTH_SPLITTING * whole.height else whole


def column_flows(blocks: list[Block], size: float) -> list[Flow]:
    return [within_height(blocks, height, size) for height in _heights(blocks, size)]


def _heights(blocks: list[Block], size: float) -> Iterator[float]:
    """Yields the height of one column that holds everything, and then ever lower ones."""
    height = sum(_in_columns(block, 1).height + _BETWEEN_BLOCKS * size for block in blocks)
    yield height
    while (height := height * _LOWER) > 3 * size > 0:
        yield height


def _split(block: Block, height: float, width: float) -> Flow:
    """Returns the block in the fewest columns that are within `height`, or else the most that are within `width`."""
    flow = _in_columns(block, 1)
    for count in range(2, len(block.rows) // 2 + 1) if len(block.rows) >= _SHORTEST_SPLIT else ():
        if flow.height <= height or (wider := _in_columns(block, count)).width > width:
            break
        flow = wider
    return flow


def _in_columns(block: Block, count: int) -> Flow:
    heading, length = block.heading, max(-(-len(block.rows) // count), 1)
    pieces, x, right, bottom = [(heading, 0.0, 0.0)], 0.0, heading.width, heading.height
    for first in range(0, len(block.rows), length):
        column, y = block.rows[first : first + length], heading.height
        for row in column:
            pieces.append((row, x, y))
            y += row.height
        x += max(row.width for row in column)
        right, bottom = max(right, x), max(bottom, y)
        x += _BETWEEN_COLUMNS * heading.size
    return Flow(pieces, right, bottom)


def _wrapped(flows: list[Flow], downward: bool, limit: float, space: float) -> Flow:
    """Arranges blocks in columns or rows that wrap at `limit`."""
    pieces, along, across, thickest, longest = [], 0.0, 0.0, 0.0, 0.0
    for flow in flows:
        length, thickness = (flow.height, flow.width) if downward else (flow.width, flow.height)
        if along and along + length > limit:
            along, across, thickest = 0.0, across + thickest + space, 0.0
        pieces += flow.moved(across, along) if downward else flow.moved(along, across)
        longest, thickest = max(longest, along + length), max(thickest, thickness)
        along += length + space * (1 if downward else 1.5)
    return Flow(pieces, across + thickest, longest) if downward else Flow(pieces, longest, across + thickest)
