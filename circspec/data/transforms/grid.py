"""The bins that a layer shows, and how intervals fall into them."""

from decimal import Decimal

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Floats, Ints, counting
from circspec.common.ranges import round_step
from circspec.data.ledger import FILE, SEQ, SERIES
from circspec.diagnostics import BadValueError
from circspec.formats.table import LINE, WEIGHT
from circspec.genome.assembly import Assembly
from circspec.spec.option_types import MAX_POSITION, number_text

# The limit for one layer, over all its series. The human genome has 3 million bins of 1 kb.
MAX_BINS = 20_000_000


class Parts(Struct, frozen=True):
    """Intervals that reach a bin, cut at the origin. They come in the order of their rows."""

    row: Ints
    start: Floats
    end: Floats
    first: Ints  # the first bin that each reaches, and the one after its last
    stop: Ints


class Overlaps(Struct, frozen=True):
    """The overlaps of intervals with bins, with one entry for each pair."""

    row: Ints
    bin: Ints
    length: Floats


class BinGrid:
    """The bins at multiples of `size` that reach into some regions, in order. One at a sequence's end is cut there."""

    def __init__(self, assembly: Assembly, regions: pl.DataFrame, size: float, series: int = 1) -> None:
        self.assembly, self.size = assembly, size
        seq, start, end = (regions[name].to_numpy() for name in (SEQ, "start", "end"))
        total = float((end - start).sum())
        self._hint = f"use a size of {number_text(round_step(total * max(series, 1) / MAX_BINS * 1.1))} or more"
        self._hint += ", or show a smaller region"
        if total / size * max(series, 1) > MAX_BINS:
            raise self._too_many(total / size * max(series, 1))
        if np.maximum(np.abs(assembly.starts), np.abs(assembly.ends)).sum() / size > MAX_POSITION * 100:
            raise BadValueError(f"a size of {number_text(size)} is too small for these positions", "use a larger size")
        # Every bin of every sequence has a key: its multiple of `size`, plus its sequence's offset.
        self._lowest = self._floor(assembly.starts)
        self._highest = np.maximum(self._ceil(assembly.ends) - 1, self._lowest)
        counts = self._highest - self._lowest + 1
        self._offset = np.cumsum(counts) - counts - self._lowest

        first, stop = self._keys(seq, start, end)
        order = np.argsort(first)
        seq, first, stop = seq[order], first[order], np.maximum.accumulate(stop[order])
        # The regions as runs of keys that do not overlap.
        self._run_key = np.maximum(first, np.append(0, stop)[:-1])
        self._run_size = stop - self._run_key
        self._run_bin = np.cumsum(self._run_size) - self._run_size
        self.seq = np.repeat(seq, self._run_size)
        multiple = np.repeat(self._run_key, self._run_size) + counting(self._run_size) - self._offset[self.seq]
        self.start = np.maximum(self._edge(multiple), assembly.starts[self.seq])
        self.end = np.minimum(self._edge(multiple + 1), assembly.ends[self.seq])

    def __len__(self) -> int:
        return len(self.seq)

    def check_series(self, count: int) -> None:
        if len(self) * count > MAX_BINS and count > 1:
            self._hint = f"use a larger size, or fewer than these {count:,} series"
            raise self._too_many(len(self) * count)

    def parts(self, rows: pl.DataFrame) -> Parts:
        seq, start, end = (rows[name].to_numpy() for name in (SEQ, "start", "end"))
        row = np.arange(rows.height)
        if self.assembly.circular.any():
            origin, last = self.assembly.starts[seq], self.assembly.ends[seq]
            crosses = self.assembly.circular[seq] & (end > last)
            row = np.repeat(row, 1 + (crosses & (start < last)))
            beyond = (np.diff(row, prepend=-1) == 0) | (crosses & (start >= last))[row]
            shift = np.where(beyond, (last - origin)[row], 0)
            seq, start, end = seq[row], np.maximum(start[row] - shift, origin[row]), end[row] - shift
            end = np.minimum(end, last[row])
        first, stop = map(self._bins_before, self._keys(seq, start, end))
        shown = stop > first
        columns = row, start, end, first, stop
        return Parts(*(columns if shown.all() else (column[shown] for column in columns)))

    def overlaps(self, parts: Parts) -> Overlaps:
        counts = parts.stop - parts.first
        if (further := int(counts.sum()) - len(counts)) > MAX_BINS:
            message = f"these rows extend into {further:,} more bins in total, but the limit is {MAX_BINS:,}"
            raise BadValueError(message, "use a larger size, or 'coverage', which takes intervals of any length")
        part = np.repeat(np.arange(len(counts)), counts)
        bins = parts.first[part] + counting(counts)
        return Overlaps(parts.row[part], bins, self.overlap(bins, parts.start[part], parts.end[part]))

    def overlap(self, bins: Ints, start: Floats, end: Floats) -> Floats:
        return np.maximum(np.minimum(end, self.end[bins]) - np.maximum(start, self.start[bins]), 0)

    def rows(self, series: tuple[str, ...], value: Floats, account: "BinWeights") -> pl.DataFrame:
        """Returns a row for each bin of each series, series by series. NaN is a missing value."""
        names = pl.Series([sequence.name for sequence in self.assembly.sequences], dtype=pl.String)
        bins = pl.DataFrame(
            {"chrom": names.gather(self.seq), "start": self.start, "end": self.end, SEQ: self.seq.astype(np.int32)}
        )
        if series:
            labels = pl.DataFrame({"series": series}).with_row_index(SERIES).cast({SERIES: pl.Int32})
            bins = labels.join(bins, how="cross", maintain_order="left_right")
        return bins.with_columns(*account.columns(), value=pl.Series(value, nan_to_null=True))

    def _too_many(self, count: float) -> BadValueError:
        message = f"a size of {number_text(self.size)} makes {count:,.0f} bins, but the limit is {MAX_BINS:,}"
        return BadValueError(message, self._hint)

    def _keys(self, seq: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints]:
        """Returns the keys of each interval's first bin and of the bin after its last.

        A point at the very end of a sequence is in its last bin.
        """
        highest, offset = self._highest[seq], self._offset[seq]
        first = np.clip(self._floor(start), self._lowest[seq], highest)
        return first + offset, np.clip(self._ceil(end), first + 1, highest + 1) + offset

    def _bins_before(self, keys: Ints) -> Ints:
        if not len(self):
            return np.zeros_like(keys)
        run = np.maximum(np.searchsorted(self._run_key, keys, "right") - 1, 0)
        return self._run_bin[run] + np.clip(keys - self._run_key[run], 0, self._run_size[run])

    def _floor(self, positions: Floats) -> Ints:
        multiples = positions / self.size
        # 0.3 / 0.1 is just under 3.
        return np.floor(np.round(multiples, 9) if self.size % 1 else multiples).astype(np.int64)

    def _ceil(self, positions: Floats) -> Ints:
        return -self._floor(-positions)

    def _edge(self, multiples: Ints) -> Floats:
        decimals = -int(Decimal(repr(self.size)).as_tuple().exponent)
        edges: Floats = multiples.astype(float) * self.size
        return np.round(edges, decimals) if self.size % 1 and decimals < 16 else edges


class BinWeights:
    """Records, for each bin of each series, the weight that went into it and the source line of its first row."""

    _NOWHERE = np.iinfo(np.int64).max
    _NO_LINE = (1 << 32) - 1

    def __init__(self, count: int) -> None:
        self.weight = np.zeros(count, np.int64)
        self.place = np.full(count, self._NOWHERE)

    def grow(self, count: int) -> None:
        more = count - len(self.weight)
        self.weight = np.pad(self.weight, (0, more))
        self.place = np.pad(self.place, (0, more), constant_values=self._NOWHERE)

    def add(self, rows: pl.DataFrame, row: Ints, cell: Ints) -> pl.DataFrame:
        """Gives each row's weight to its first cell, and returns the rows that have no cell. `row` is sorted."""
        leads = np.diff(row, prepend=-1) > 0
        row, cell = row[leads], cell[leads]
        place = pl.col(FILE).cast(pl.Int64) * (1 << 32) + pl.col(LINE).cast(pl.Int64).fill_null(self._NO_LINE)
        np.add.at(self.weight, cell, rows[WEIGHT].to_numpy()[row])
        np.minimum.at(self.place, cell, rows.select(place).to_series().to_numpy()[row])
        left = np.ones(rows.height, bool)
        left[row] = False
        return rows.filter(left)

    def columns(self) -> list[pl.Series]:
        line = pl.Series(LINE, self.place & self._NO_LINE).cast(pl.UInt32)
        file = np.where(self.place == self._NOWHERE, 0, self.place >> 32).astype(np.int32)
        return [pl.Series(WEIGHT, self.weight), pl.Series(FILE, file), line.set(line == self._NO_LINE, None)]


def series_of(rows: pl.DataFrame) -> Ints:
    return rows[SERIES].to_numpy().astype(np.int64) if SERIES in rows.columns else np.zeros(rows.height, np.int64)
