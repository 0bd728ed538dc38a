"""Tables of the sequences whose lengths a file states."""

from collections.abc import Iterable

import polars as pl

from circspec.diagnostics import Place, error
from circspec.formats.io.source import Source
from circspec.formats.shapes import sector_rows
from circspec.formats.table import LINE, Bases, Request, Sequence, Table


def sector_table(source: Source, sequences: Iterable[Sequence], bases: Bases | None = None) -> Table:
    """The shape `sectors`. Lengths are never guessed from the records, which seldom reach a sequence's end."""
    sequences = tuple(sequences)
    if not sequences:
        hint = "take the sectors from a built-in `genome`, or from a FASTA, .fai or chrom.sizes file"
        raise error("no_lengths", "this file states no sequence lengths", Place(source.name), hint)
    return Table(sector_rows(sequences), sequences, bases=bases)


def sequence_table(
    source: Source, request: Request, sequences: Iterable[Sequence], bases: Bases | None, *columns: pl.Series
) -> Table:
    """For a format whose records are sequences: a row each, with its `name` and `length`."""
    sequences = tuple(sequences)
    rows = sector_rows(sequences).with_columns(*columns, name=pl.col("chrom"), length=pl.col("end"))
    if request.shape != "records":
        refuse_repeats(source, rows, "sequence")
    return Table(rows, sequences, bases=bases)


def refuse_repeats(source: Source, rows: pl.DataFrame, what: str) -> None:
    """Two axes of one name would share their data."""
    repeats = rows.filter(~pl.col("chrom").is_first_distinct())
    if repeats.height:
        first = repeats.row(0, named=True)
        message = f"a second {what} is named '{first['chrom']}'"
        raise error("duplicate_name", message, source.place(first.get(LINE)), f"give each {what} a name of its own")
