"""GC content and skew, computed in one pass over the bases."""

from typing import Annotated, Literal

import numpy as np
import polars as pl

from circspec.common.arrays import Floats, Ints
from circspec.data.ledger import SEQ
from circspec.data.transforms.base import Bins, DataContext, Size, Transform, is_automatic
from circspec.data.transforms.grid import BinGrid, BinWeights, series_of
from circspec.data.transforms.sequences.reading import bases_of
from circspec.diagnostics import BadValueError
from circspec.spec.option_types import doc, number_text

_LEAST_AUTOMATIC_WINDOW = 100  # bases; a shorter one is mostly noise
_KINDS = (b"Gg", b"Cc", b"AaTtUu")
# Each letter as 1 + its place in _KINDS, and 0 if it is not one known base.
_CODES = bytes(next((at + 1 for at, kind in enumerate(_KINDS) if letter in kind), 0) for letter in range(256))


class Gc(Transform, frozen=True):
    """Computes GC content or skew along the sequences of a FASTA, 2bit, GenBank or GFF3 file."""

    gc: Annotated[
        Literal["content", "skew", "cumulative_skew"],
        doc(
            "What is computed. `content` is (G + C) / (A + C + G + T), `skew` is (G - C) / (G + C), "
            "and `cumulative_skew` is its running sum."
        ),
    ]
    window: Annotated[
        Size, doc("The number of bases that each value is computed from. `auto` chooses a size that suits the figure.")
    ] = "auto"
    step: Annotated[
        Size | None,
        doc("The distance between sliding windows. The default is `window` if you specify it, or else automatic."),
    ] = None

    reads = "bases"
    gives = "intervals"

    @property
    def measures(self) -> bool:
        return True

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        window, step = self._sizes(context)
        regions = context.shown
        if self.gc == "cumulative_skew":  # the sum starts where the sequence does
            regions = regions.with_columns(start=context.assembly.starts[regions[SEQ].to_numpy()])
        grid = BinGrid(context.assembly, regions, step, len(context.series))
        count = len(grid) * max(len(context.series), 1)
        counts = np.zeros((len(_KINDS), count))
        firsts, stops = (np.searchsorted(grid.seq, rows[SEQ].to_numpy(), side) for side in ("left", "right"))
        offsets = series_of(rows) * len(grid)
        sequences = {
            row: _Windows(grid, slice(firsts[row], stops[row]), window, offsets[row])
            for row in np.flatnonzero(stops > firsts).tolist()
        }
        for row, offset, letters in bases_of(rows, context):
            if windows := sequences.get(row):
                windows.see(offset, letters)
        for windows in sequences.values():
            counts[:, windows.cells] += windows.counts()
        value = self._values(counts, np.tile(grid.seq, count // max(len(grid), 1)), len(grid))
        account = BinWeights(count)
        reaching = np.flatnonzero(stops > firsts)
        carriers = _carriers(value, (offsets + firsts)[reaching], (offsets + stops)[reaching])
        context.ledger.count(account.add(rows, reaching, carriers), "hidden")
        return grid.rows(context.series, value, account)

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str:
        return {"content": "GC content", "skew": "GC skew", "cumulative_skew": "Cumulative GC skew"}[self.gc]

    def bins(self, rows: pl.DataFrame, context: DataContext) -> Bins:
        return Bins(context.size_text(self._sizes(context)[0]), "{} windows")

    def _sizes(self, context: DataContext) -> tuple[float, float]:
        if self.window is False:
            raise BadValueError("'window' cannot be false", "give a size such as 5kb, or remove it")
        window = max(context.size(self.window), 1) if is_automatic(self.window) else context.size(self.window)
        step = context.size(self.step) if self.step else window
        if self.step and is_automatic(self.step):
            step = min(max(step, 1), window)
        if is_automatic(self.window):
            window = max(window, step, _LEAST_AUTOMATIC_WINDOW)
        if window % 1 or step % 1:
            raise BadValueError("'window' and 'step' must be whole numbers of bases", "give a size such as 500 or 5kb")
        if step > window:
            message = f"a step of {number_text(step)} skips bases, because the window is only {number_text(window)}"
            raise BadValueError(message, "make 'step' at most 'window'")
        return window, step

    def _values(self, counts: Floats, seq: Ints, per_series: int) -> Floats:
        g, c, _ = counts
        known = counts.sum(axis=0)
        value = (g + c) / np.maximum(known, 1) if self.gc == "content" else (g - c) / np.maximum(g + c, 1)
        if self.gc == "cumulative_skew":
            cells = pl.DataFrame({"skew": value, SEQ: seq, "series": np.arange(len(seq)) // max(per_series, 1)})
            value = cells.select(pl.col("skew").cum_sum().over("series", SEQ)).to_series().to_numpy()
        return np.where(known > 0, value, np.nan)


class _Windows:
    """The windows of one sequence, each centred on its bin. Bases are counted between the windows' edges."""

    def __init__(self, grid: BinGrid, bins: slice, window: float, offset: int) -> None:
        sequence = grid.assembly.sequences[grid.seq[bins.start]]
        self.cells = slice(offset + bins.start, offset + bins.stop)
        origin, length = int(sequence.start), max(int(sequence.end) - int(sequence.start), 1)
        margin = int(window - grid.size)
        low = grid.start[bins].astype(np.int64) - margin // 2
        high = grid.end[bins].astype(np.int64) + margin - margin // 2
        edges = np.stack([low, np.minimum(high, low + length) if sequence.circular else high]) - origin
        self.wraps, edges = np.divmod(edges, length) if sequence.circular else (0, edges.clip(0, length))
        self.edges = np.unique(np.append(edges, [0, length])) + origin
        self.low, self.high = np.searchsorted(self.edges, edges + origin)
        # The bases of each kind between an edge and the one before it.
        self.between = np.zeros((len(_KINDS), len(self.edges) + 1), np.int64)

    def see(self, offset: int, letters: bytes) -> None:
        first = int(np.searchsorted(self.edges, offset, "right"))
        cuts = np.append(0, self.edges[first : np.searchsorted(self.edges, offset + len(letters))] - offset)
        codes = np.frombuffer(letters.translate(_CODES), np.uint8)
        for kind, counts in enumerate(self.between if letters else ()):
            counts[first : first + len(cuts)] += np.add.reduceat(codes == kind + 1, cuts, dtype=np.int32)

    def counts(self) -> Ints:
        before = np.cumsum(self.between[:, :-1], axis=1) - self.between[:, :1]
        wraps = np.broadcast_to(self.wraps, (2, len(self.low)))
        return before[:, self.high] - before[:, self.low] + before[:, -1:] * (wraps[1] - wraps[0])


def _carriers(value: Floats, firsts: Ints, stops: Ints) -> Ints:
    """Returns the bin that takes each sequence's weight: its last bin with a value, or else its last bin."""
    present = np.append(-1, np.flatnonzero(~np.isnan(value)))
    last = present[np.searchsorted(present, stops) - 1]
    return np.where(last >= firsts, last, stops - 1)
