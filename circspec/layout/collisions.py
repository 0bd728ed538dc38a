"""Prevents overlapping text. Every text of a figure is placed here, the more important first."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from msgspec import Struct, field

from circspec.common.arrays import Bools, Floats, Ints
from circspec.ir import Box

_CELL = 24.0  # px
Quad = list[list[float]]  # four corners in order


class TextPlacer(Struct):
    """Keeps the boxes of the texts placed so far. Each drawing of a page starts with a new one."""

    page: Box | None = None  # where the page is fixed, nothing may leave it
    taken: Box | None = None  # the box around all the admitted text
    off_page: float = 0  # the largest x or y distance from the centre of a box that is off the page
    _grid: dict[tuple[int, int], list[Quad]] = field(default_factory=lambda: defaultdict(list))

    def admit(self, corners: Floats, owner: Ints, force: bool = False) -> Bools:
        """Returns which boxes have room, in order. Boxes with one owner, such as a word's letters, go in together."""
        admitted = np.zeros(len(corners), bool)
        if not len(corners):
            return admitted
        low, high = corners.min(axis=1), corners.max(axis=1)
        on_page = np.ones(len(corners), bool)
        if self.page:
            on_page = (low >= (self.page.left, self.page.top)).all(1) & (
                high <= (self.page.right, self.page.bottom)
            ).all(1)
        self.off_page = max(self.off_page, float(np.abs(corners[~on_page]).max(initial=0)))
        spans = _spans(low, high)
        quads = corners.tolist()
        edges = [*np.flatnonzero(np.diff(owner, prepend=owner[0] - 1)).tolist(), len(owner)]
        for first, stop in pairwise(edges):
            own = [(quads[at], _cells(*spans[at])) for at in range(first, stop)]
            if force or (on_page[first:stop].all() and all(self._is_free(*each) for each in own)):
                admitted[first:stop] = True
                for quad, cells in own:
                    for cell in cells:
                        self._grid[cell].append(quad)
        if admitted.any():
            box = Box(*low[admitted].min(axis=0).tolist(), *high[admitted].max(axis=0).tolist())
            self.taken = box.union(self.taken or box)
        return admitted

    def boxes(self) -> Floats:
        """Returns the corners of the boxes that were admitted."""
        quads = {id(quad): quad for quads in self._grid.values() for quad in quads}
        return np.array(list(quads.values()), float).reshape(-1, 4, 2)

    def covers(self, x: Floats, y: Floats) -> Bools:
        """Whether each point lies in a box that was admitted."""
        covered = np.zeros(len(x), bool)
        order = np.argsort(y)
        boxes = self.boxes()
        rows = np.searchsorted(y[order], [boxes[..., 1].min(axis=1) - 1e-6, boxes[..., 1].max(axis=1) + 1e-6])
        for quad, first, stop in zip(boxes.tolist(), *rows.tolist(), strict=True):
            if first < stop:
                own = order[first:stop]
                (x0, y0), inside = quad[0], np.ones(len(own), bool)
                for x1, y1 in (quad[1], quad[3]):
                    along = (x[own] - x0) * (x1 - x0) + (y[own] - y0) * (y1 - y0)
                    inside &= (along >= 0) & (along <= (x1 - x0) ** 2 + (y1 - y0) ** 2)
                covered[own[inside]] = True
        return covered

    def _is_free(self, quad: Quad, cells: list[tuple[int, int]]) -> bool:
        near = {id(other): other for cell in cells for other in self._grid.get(cell, ())}
        return all(_apart(quad, other) or _apart(other, quad) for other in near.values())


def _spans(low: Floats, high: Floats) -> list[list[int]]:
    """Returns the first and last cell of each box. The far cells are joined, so that a huge box takes few."""
    return np.floor(np.clip(np.hstack([low, high]) / _CELL, (-50, -400) * 2, (50, 400) * 2)).astype(int).tolist()


def _cells(left: int, top: int, right: int, bottom: int) -> list[tuple[int, int]]:
    return [(x, y) for x in range(left, right + 1) for y in range(top, bottom + 1)]


def _apart(rectangle: Quad, other: Quad) -> bool:
    """Whether one of the rectangle's two directions separates it from the other."""
    x0, y0 = rectangle[0]
    for x1, y1 in (rectangle[3], rectangle[1]):
        dx, dy = x1 - x0, y1 - y0
        along = [(x - x0) * dx + (y - y0) * dy for x, y in other]
        if max(along) <= 1e-6 or min(along) >= dx * dx + dy * dy - 1e-6:
            return True
    return False
