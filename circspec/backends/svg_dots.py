"""Writes many equal circles as the round caps of a few paths, which takes a third of the bytes of separate elements."""

from itertools import pairwise

import numpy as np
import polars as pl

from circspec.backends.markup import gathered, numbers
from circspec.backends.svg_shapes import Pen
from circspec.common.records import replace
from circspec.ir import Glyphs, Rgba

_FEWEST = 2_000  # consecutive equal circles; fewer are written as separate elements
_PER_PATH = 400  # renderers slow down on a path of many more


def split_crowd(batch: Glyphs) -> list[Glyphs]:
    """Splits a batch into parts, in order. A part that is still a `crowd` has plain circles of one size and hue."""
    style, count = batch.style, len(batch)
    plain = np.broadcast_to(np.equal(batch.shape, 0) & (np.bitwise_and(style.stroke, 0xFF) == 0), count)
    if style.tooltip is not None or style.url is not None:
        plain = np.zeros(count, bool)
    changes = np.zeros(max(count - 1, 0), bool)
    for values in (np.right_shift(style.fill, 8), batch.size, plain):
        changes |= np.diff(np.broadcast_to(values, count)) != 0
    edges = np.concatenate([[0], np.flatnonzero(changes) + 1, [count]])
    long = np.flatnonzero((np.diff(edges) >= _FEWEST) & plain[edges[:-1]]) if count else edges[:0]
    firsts = set(edges[long].tolist())
    cuts = np.unique([0, count, *edges[long], *edges[long + 1]]).tolist()
    return [replace(batch.take(np.arange(first, stop)), crowd=first in firsts) for first, stop in pairwise(cuts)]


def dot_paths(batch: Glyphs, pen: Pen) -> tuple[pl.Series, Rgba]:
    """Returns the data and the colour of each path."""
    color = np.broadcast_to(batch.style.fill, len(batch)).astype(np.uint32)
    # One path is painted once, however many of its dots overlap. So translucent dots that touch go in different paths.
    phase = np.zeros(len(batch), np.int64)
    if (color & 0xFF != 0xFF).any():
        period = int(np.ceil(np.max(batch.size) * 2)) + 1
        phase = np.floor(batch.x * 2).astype(int) % period * period + np.floor(batch.y * 2).astype(int) % period
    order = np.lexsort((phase, color))
    opens = np.append(True, (np.diff(color[order]) != 0) | (np.diff(phase[order]) != 0))
    place = np.arange(len(batch)) - np.maximum.accumulate(np.where(opens, np.arange(len(batch)), 0))
    opens |= place % _PER_PATH == 0
    x, y = (numbers(np.round(px[order] + centre, 1)) for px, centre in ((batch.x, pen.x), (batch.y, pen.y)))
    return gathered(["M", *x, " ", *y, "h0"], opens), color[order][opens]
