"""Builds tables of the sequences whose lengths a file declares."""

from collections.abc import Iterable

import polars as pl

from circspec.diagnostics import Place, error
from circspec.formats.io.source import Source
from circspec.formats.shapes import sector_rows
from circspec.formats.table import LINE, Bases, Request, Sequence, Table


def sector_table(source: Source, sequences: Iterable[Sequence], bases: Bases | None = None) -> Table:
    """Returns the shape `sectors`. Lengths are not guessed from records, which rarely reach the end of a sequence."""
    sequences = tuple(sequences)
    if not sequences:
        hint = "take the sectors from a built-in `genome`, or from a FASTA, .fai or chrom.sizes file"
        raise error("no_lengths", "this file does not specify any sequence lengths", Place(source.name), hint)
    return Table(sector_rows(sequences), sequences, bases=bases)


def sequence_table(
    source: Source, request: Request, sequences: Iterable[Sequence], bases: Bases | None, *columns: pl.Series
) -> Table:
    """Returns one row per sequence, with `name` and `length`, for a format whose records are sequences."""
    sequences = tuple(sequences)
    rows = sector_rows(sequences).with_columns(*columns, name=pl.col("chrom"), length=pl.col("end"))
    if request.shape != "records":
        refuse_duplicate_names(source, rows, "sequence")
    return Table(rows, sequences, bases=bases)


def refuse_duplicate_names(source: Source, rows: pl.DataFrame, what: str) -> None:
    """Raises an error for a repeated name, because two sectors with one name would get the same data."""
    repeats = rows.filter(~pl.col("chrom").is_first_distinct())
    if repeats.height:
        first = repeats.row(0, named=True)
        message = f"a second {what} is named '{first['chrom']}'"
        raise error("duplicate_name", message, source.place(first.get(LINE)), f"give each {what} a different name")
