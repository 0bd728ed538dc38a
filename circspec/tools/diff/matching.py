"""Pairs the marks of the old figure with those of the new.

The most certain pairs come first, each step in linear time.
"""

from collections.abc import Callable, Iterator

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats, Ints, counting
from circspec.tools.diff.saved_figure import SavedFigure

_GROUP = ("layer", "part", "kind")
_OUTLINE = ("count", "pieces")
_CONTENT = ("appearance", "text", "tooltip", "url")
_NOISE = 0.002  # px, of an editor's arithmetic
# How far rounding can move a point of a shape, and a dot of a crowd, which is written to a tenth of a px.
_ROUNDING, _DOT_ROUNDING = 0.015, 0.075
_RUN = 15  # marks in a row, for their order to be trusted
_MANY = 500
_REACHES = (2.0, 8.0, 32.0)  # px within which a similar mark counts as moved, tried in this order
# Two points within half a cell of each other share a cell in one of these grids.
_GRIDS = ((0.0, 0.0), (0.5, 0.5), (0.0, 0.5), (0.5, 0.0))

Test = Callable[[Ints, Ints], Bools]


class Matching:
    """The pairs between two figures.

    The marks of both are numbered together, the old ones first. `partner` is -1 for a mark that has no pair.
    """

    def __init__(self, old: SavedFigure, new: SavedFigure, shift: Floats, tolerance: float) -> None:
        moved_on = [pl.col("x") + shift[0], pl.col("y") + shift[1]]
        self.marks = pl.concat(
            [old.marks.with_columns(moved_on), new.marks.with_columns(pl.col("first") + len(old.points))]
        )
        self.split = old.marks.height
        self.partner = np.full(self.marks.height, -1)
        self.ignored = np.zeros(self.marks.height, bool)  # marks that have no pair but do not count as a change
        self._points = np.concatenate([old.points + shift, new.points])
        self._tolerance, self._shifted = tolerance + _NOISE, bool(shift.any())
        self._first, self._count, self._x, self._y, self._size, self._width, self._dot = (
            self.marks[name].to_numpy() for name in ("first", "count", "x", "y", "size", "width", "dot")
        )
        self._outline = self.key(*_OUTLINE)
        self._pieces = self.marks["pieces"].to_numpy()
        self._match()

    def pairs(self) -> tuple[Ints, Ints]:
        old = np.flatnonzero(self.partner[: self.split] >= 0)
        return old, self.partner[old]

    def unpaired(self) -> Ints:
        return np.flatnonzero((self.partner < 0) & ~self.ignored)

    def key(self, *columns: str) -> Ints:
        return self.marks.select(columns).hash_rows().to_numpy().view(np.int64)

    def distance(self, old: Ints, new: Ints) -> Floats:
        """Returns how far the furthest point moved. If the point counts differ, it compares bounds and length."""
        distance = np.hypot(self._x[old] - self._x[new], self._y[old] - self._y[new])
        alike = self._count[old] == self._count[new]
        like = np.flatnonzero(alike & (self._count[old] > 1))
        for part in np.array_split(like, len(like) // 100_000 + 1):
            (before, firsts), (after, _) = self._points_of(old[part]), self._points_of(new[part])
            distance[part] = np.maximum.reduceat(np.hypot(*(before - after).T), firsts)
        # An editor drops segments of no length, and that moves nothing.
        distance[~alike] = np.abs(self._measures(old[~alike]) - self._measures(new[~alike])).max(axis=1)
        return distance

    def _points_of(self, rows: Ints) -> tuple[Floats, Ints]:
        """Returns the points of these marks, and the index where each mark's points begin."""
        count = self._count[rows]
        return self._points[np.repeat(self._first[rows], count) + counting(count)], np.cumsum(count) - count

    def _measures(self, rows: Ints) -> Floats:
        points, firsts = self._points_of(rows)
        steps = np.hypot(*(points - np.roll(points, 1, axis=0)).T)
        steps[firsts] = 0
        bounds = [extreme.reduceat(points, firsts) for extreme in (np.minimum, np.maximum)]
        return np.column_stack([*bounds, np.add.reduceat(steps, firsts)])

    def in_place(self, old: Ints, new: Ints) -> Bools:
        rounding = np.where(self._dot[old], _DOT_ROUNDING, _ROUNDING) + np.where(
            self._dot[new], _DOT_ROUNDING, _ROUNDING
        )
        slack = rounding * (self._shifted | (self._dot[old] != self._dot[new]))
        return (self._pieces[old] == self._pieces[new]) & (self.distance(old, new) <= self._tolerance + slack)

    def same_size(self, old: Ints, new: Ints) -> Bools:
        gaps = (np.abs(sizes[old] - sizes[new]) for sizes in (self._size, self._width))
        return np.maximum(*gaps) <= self._tolerance + 0.005 * (self._dot[old] != self._dot[new])

    def _match(self) -> None:
        def unchanged(old: Ints, new: Ints) -> Bools:
            return self.in_place(old, new) & self.same_size(old, new)

        def in_step(old: Ints, new: Ints) -> Bools:
            """Accepts a match only inside a run of matches, because a single one is probably accidental."""
            fits = unchanged(old, new)
            return fits & (pl.Series(fits).rolling_mean(_RUN, min_samples=1, center=True).to_numpy() > 0.8)

        group, alike = self.key(*_GROUP), self.key(*_GROUP, *_CONTENT)
        worded = self.key(*_GROUP, "text")
        reach = self._tolerance + 2 * (_DOT_ROUNDING if self._dot.any() else _ROUNDING)
        self._pair(lambda rows: alike[rows], in_step)
        self._pair_near(alike ^ self._outline, unchanged, reach / 8, reach / 2, reach * 2, exactly=True)
        self._ignore_crowds(alike, reach)
        self._pair_near(worded ^ self._outline, self.in_place, reach * 2, exactly=True)
        self._release_chance_pairs(group)
        is_text = (self.marks["kind"] == "text").to_numpy()
        self._pair_near(worded, None, *_REACHES, 128.0, rows=is_text)
        self._pair_near(self.key(*_GROUP, "appearance", "size"), None, *_REACHES, rows=is_text)
        self._pair_in_gaps(group)
        self._pair_near(alike, None, *_REACHES)
        self._pair_near(group, None, *_REACHES[:2])

    def _pair(self, key_of: Callable[[Ints], Ints], test: Test | None, rows: Ints | None = None) -> None:
        """Among unpaired marks of one key, pairs the first with the first and so on, where they pass the test."""
        rows = self.unpaired() if rows is None else rows[self.partner[rows] < 0]
        is_old = rows < self.split
        if is_old.all() or not is_old.any():
            return
        keys = key_of(rows)
        (old, old_keys), (new, new_keys) = (_sorted(rows[side], keys[side]) for side in (is_old, ~is_old))
        index = np.arange(len(old))
        rank = index - np.maximum.accumulate(np.where(np.append(True, old_keys[1:] != old_keys[:-1]), index, 0))
        place = np.searchsorted(new_keys, old_keys) + rank
        found = (place < len(new)) & (new_keys[np.minimum(place, len(new) - 1)] == old_keys)
        old, new = old[found], new[place[found]]
        passed = test(old, new) if test else slice(None)
        self.partner[old[passed]], self.partner[new[passed]] = new[passed], old[passed]

    def _pair_near(
        self, key: Ints, test: Test | None, *cells: float, exactly: bool = False, rows: Bools | None = None
    ) -> None:
        """Pairs marks that share a cell, in grids of each size."""
        left = self.unpaired()
        left = left if rows is None else left[rows[left]]
        # A key that one figure lacks pairs nothing.
        old, new = self._sides(left)
        left = np.concatenate([old[_among(key[old], key[new])], new[_among(key[new], key[old])]])
        left = left[np.lexsort((self._size[left], self._x[left] + self._y[left] * 0.7))]
        grids = [self._grid(key, _NOISE, (0.37, 0.37))] if exactly else []
        for key_of in grids + [self._grid(key, cell, offset) for cell in cells for offset in _GRIDS]:
            self._pair(key_of, test, rows=left)

    def _release_chance_pairs(self, group: Ints) -> None:
        """Undoes pairs that are probably accidental.

        If most of a large group moved, and no marks were added or removed, their order is better evidence than the few
        marks that landed where another one was.
        """
        marks = pl.DataFrame({"group": group, "old": np.arange(len(group)) < self.split, "paired": self.partner >= 0})
        by_chance = (pl.len() > _MANY) & (pl.col("old").mean() == 0.5) & (pl.col("paired").mean() < 0.5)
        released = marks.select(by_chance.over("group")).to_series().to_numpy()
        self.partner[released], self.ignored[released] = -1, False

    def _pair_in_gaps(self, group: Ints) -> None:
        """Pairs marks by order where equally many were removed and added between the same neighbours."""
        left = self.unpaired()
        paired = pl.DataFrame({"group": group, "old": np.arange(len(group)) < self.split, "paired": self.partner >= 0})
        gaps = paired.select("group", "old", gap=pl.col("paired").cum_sum().over("group", "old"))[left]
        even = gaps.select((pl.col("old").sum() * 2 == pl.len()).over("group", "gap")).to_series().to_numpy()
        keys = np.zeros(len(group), np.int64)
        keys[left] = gaps.select("group", "gap").hash_rows().to_numpy().view(np.int64)
        self._pair(lambda rows: keys[rows], None, rows=left[even])

    def _ignore_crowds(self, alike: Ints, reach: float) -> None:
        """Ignores unpaired dots that have an equal dot nearby. In a dense crowd, dots may pair wrongly."""
        left = self.unpaired()
        if not self._dot[left].any() or not (self._shifted or self._tolerance > 0.1 or not self._dot[left].all()):
            return
        covered = np.zeros(len(alike), bool)
        old, new = self._sides(np.flatnonzero(_among(alike, alike[self._dot])))
        for offset in _GRIDS:
            key_of = self._grid(alike + np.rint(self._size * 20).astype(np.int64), reach * 2, offset)
            for own, others in zip(self._sides(left), (new, old), strict=True):
                covered[own] |= _among(key_of(own), key_of(others))
        self._pair(lambda rows: alike[rows], None, rows=np.flatnonzero(covered))
        self.ignored = covered & (self.partner >= 0)
        self.partner[self.ignored] = -1

    def _sides(self, rows: Ints) -> Iterator[Ints]:
        return (rows[side] for side in (rows < self.split, rows >= self.split))

    def _grid(self, key: Ints, cell: float, offset: tuple[float, float]) -> Callable[[Ints], Ints]:
        def key_of(rows: Ints) -> Ints:
            across, down = (
                np.floor(np.clip(px[rows] / cell, -1e15, 1e15) + by).astype(np.int64)
                for px, by in zip((self._x, self._y), offset, strict=True)
            )
            return key[rows] + across * 2_654_435_761 + down

        return key_of


def _among(keys: Ints, others: Ints) -> Bools:
    return pl.Series(keys).is_in(pl.Series(others).implode()).to_numpy()


def _sorted(rows: Ints, keys: Ints) -> tuple[Ints, Ints]:
    order = pl.DataFrame({"key": keys}).select(pl.arg_sort_by("key", maintain_order=True)).to_series().to_numpy()
    return rows[order], keys[order]
