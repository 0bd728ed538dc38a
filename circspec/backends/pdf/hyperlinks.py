"""Finds the boxes on the page that open an element's `url`. A link in a PDF is always a box."""

from collections.abc import Iterator
from urllib.parse import quote

import numpy as np

from circspec.backends.pdf.outlines import outlines_of
from circspec.backends.pdf.texts import TextWriter
from circspec.common.arrays import Floats, Ints, counting
from circspec.common.records import replace
from circspec.ir import Batch, Box, Glyphs, Images, Style, Texts, Wedges

_WIDEST_WEDGE = 2.0  # degrees in one box
_WIDEST_BOX = 24.0  # px; the box of a wider path would cover other marks, so only its corners get boxes
_MARGIN = 1.0  # px


def hyperlinks(batch: Batch, texts: TextWriter) -> Iterator[tuple[Box, str]]:
    """Yields boxes with their addresses, which are in ASCII."""
    if batch.style.url is None:
        return
    owners, boxes = _boxes(batch, texts)
    for url, box in zip(batch.style.url[owners], boxes.tolist(), strict=True):
        if url:
            yield Box(*box).grown(_MARGIN), quote(url, safe="%/:?#[]@!$&'()*+,;=", errors="replace")


def _boxes(batch: Batch, texts: TextWriter) -> tuple[Ints, Floats]:
    if isinstance(batch, Texts):
        width = texts.widths(batch) * batch.size
        return _turned_boxes(batch, -width * batch.anchor / 2, width * (1 - batch.anchor / 2), -0.75 * batch.size, 0)
    if isinstance(batch, Images):
        return _turned_boxes(batch, -batch.width / 2, batch.width / 2, -batch.height / 2, batch.height / 2)
    owners = np.arange(len(batch))
    if isinstance(batch, Wedges):
        pieces = np.ceil((batch.a1 - batch.a0) / _WIDEST_WEDGE).astype(np.int64).clip(1)
        owners = np.repeat(owners, pieces)
        whole = replace(batch, style=Style()).take(owners)
        sweep = (whole.a1 - whole.a0) / pieces[owners]
        batch = replace(whole, a0=whole.a0 + sweep * counting(pieces), a1=whole.a0 + sweep * (counting(pieces) + 1))
    steps = outlines_of(batch)
    steps = steps.take(np.flatnonzero(~np.isnan(steps.numbers[:, 4])))
    points, firsts = steps.numbers[:, 4:], np.flatnonzero(np.diff(steps.owner, prepend=-1))
    low, high = np.minimum.reduceat(points, firsts), np.maximum.reduceat(points, firsts)
    is_whole = isinstance(batch, Wedges | Glyphs) | ((high - low).max(axis=1) <= _WIDEST_BOX)
    at_corner = ~is_whole[steps.owner]
    corners = np.hstack([points - 2 * _MARGIN, points + 2 * _MARGIN])[at_corner]
    boxes = np.vstack([np.hstack([low, high])[is_whole], corners])
    return np.concatenate([owners[is_whole], owners[steps.owner[at_corner]]]), boxes


def _turned_boxes(
    batch: Texts | Images, left: Floats, right: Floats, top: Floats | float, bottom: Floats | float
) -> tuple[Ints, Floats]:
    turn = np.exp(1j * np.radians(batch.rotation))
    corners = np.array([batch.x + 1j * batch.y + (x + 1j * y) * turn for x in (left, right) for y in (top, bottom)])
    x, y = corners.real, corners.imag
    return np.arange(len(batch)), np.column_stack([x.min(axis=0), y.min(axis=0), x.max(axis=0), y.max(axis=0)])
