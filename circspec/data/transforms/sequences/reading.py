"""The bases of the sequences that a layer's rows stand for."""

from collections.abc import Iterator

import polars as pl

from circspec.data import binding
from circspec.data.ledger import FILE, SEQ
from circspec.data.transforms.base import DataContext
from circspec.formats.table import WEIGHT


def bases_of(rows: pl.DataFrame, context: DataContext) -> Iterator[tuple[int, int, bytes]]:
    """Yields the index of a row, an offset in its sequence, and the letters from there."""
    for file, each in enumerate(context.inputs):
        row_of = dict(rows.with_row_index("_row").filter(pl.col(FILE) == file).select(SEQ, "_row").iter_rows())
        if each.table.bases and row_of:
            seqs = binding.bind(each, context.assembly, False)[SEQ]
            seq_of = dict(zip(each.table.rows["chrom"], seqs, strict=True))
            for name, offset, letters in each.table.bases():
                if (row := row_of.get(seq_of.get(name))) is not None:
                    yield row, offset, letters


def features_of(rows: pl.DataFrame, found: pl.DataFrame) -> pl.DataFrame:
    """Makes rows of what was found on the sequences. `found` has `row`, and the first on each takes its weight."""
    own = rows.select("chrom", *(name for name in rows.columns if name.startswith("_") or name == "series"))
    own = own[found["row"]].with_columns(pl.col(WEIGHT) * found["row"].is_first_distinct())
    return own.hstack(found.drop("row").cast({"start": pl.Float64, "end": pl.Float64}))
