"""Sorts rows independently of their order in the file, and looks up their sequences."""

from collections.abc import Sequence

import polars as pl

from circspec.data.ledger import SEQ, SERIES, of_sequence
from circspec.formats.table import OPTION, WEIGHT
from circspec.genome.assembly import Assembly


def own_columns(rows: pl.DataFrame) -> list[str]:
    """Returns the scalar columns that describe a row, without those that give its place in a file."""
    return [
        name
        for name, kind in rows.schema.items()
        if (not name.startswith("_") or name.startswith(OPTION)) and not kind.is_nested() and kind != pl.Null
    ]


def in_order(rows: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """Sorts by these columns, and breaks ties by all the others."""
    rows = rows.sort(keys, nulls_last=True)
    if not rows.select(pl.all_horizontal(pl.col(key).eq_missing(pl.col(key).shift()) for key in keys).any()).item():
        return rows
    return rows.sort(list(dict.fromkeys([*keys, *own_columns(rows), WEIGHT])), nulls_last=True, maintain_order=True)


def lines_of(rows: pl.DataFrame) -> list[str]:
    """Returns the columns that must be equal for rows to be neighbours."""
    return [name for name in (SERIES, SEQ) if name in rows.columns]


def sequence_length(assembly: Assembly) -> pl.Expr:
    """The length of each row's sequence."""
    return of_sequence(assembly.lengths)


def is_circular(assembly: Assembly) -> pl.Expr:
    return of_sequence(assembly.circular)


def group_span(end: str) -> list[pl.Expr]:
    """Returns the start and the end that cover a group of rows. If every row writes them backwards, they stay so."""
    edges = [f"start{end}", f"end{end}"]
    low, high = pl.min_horizontal(edges).min(), pl.max_horizontal(edges).max()
    backwards = pl.when((pl.col(edges[0]) > pl.col(edges[1])).all())
    return [backwards.then(high).otherwise(low).alias(edges[0]), backwards.then(low).otherwise(high).alias(edges[1])]
