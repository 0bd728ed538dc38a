"""Sorts rows independently of their order in the file, and looks up their sequences."""

from collections.abc import Sequence

import polars as pl

from circspec.data.ledger import SEQ, SERIES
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
    return pl.lit(pl.Series(assembly.ends - assembly.starts)).gather(pl.col(SEQ))


def is_circular(assembly: Assembly) -> pl.Expr:
    return pl.lit(pl.Series(assembly.circular)).gather(pl.col(SEQ))
