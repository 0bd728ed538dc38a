"""Rows that name a sector and have no position: a matrix's series, and several rows on one sector."""

import re

import polars as pl

from circspec.data.ledger import SEQ, SERIES, WHOLE
from circspec.formats.table import STANDARD_COLUMNS
from circspec.formats.text.assemble import is_unnamed_column

# Stricter than `is_identifier_header`, because the samples of a matrix have headers such as Rep1 and ID2.
_NUMBERED_NAMES = re.compile(r"(?i)(.*[ ._-]|gene|tax)?id|entrez\D*")


def number_columns(rows: pl.DataFrame) -> list[str]:
    """Returns the file's own columns of numbers, in its order, but no ids. One with no header only numbers the rows."""
    names = [
        name
        for name, kind in rows.schema.items()
        if kind.is_numeric() and not name.startswith("_") and name not in STANDARD_COLUMNS
        if not (kind.is_integer() and _NUMBERED_NAMES.fullmatch(name))
    ]
    return [name for name in names if not is_unnamed_column(name)] or names


def spread(rows: pl.DataFrame) -> pl.DataFrame:
    """Gives the rows that cover one sector equal parts of it, in their order, so that none hides another."""
    if WHOLE not in rows.columns:
        return rows
    is_category = rows.schema.get("value") == pl.String and SERIES not in rows.columns
    keys = [SEQ, WHOLE, *([SERIES] if SERIES in rows.columns else []), *(["value"] if is_category else [])]
    part, at = (pl.col("end") - pl.col("start")) / pl.len().over(keys), pl.int_range(pl.len()).over(keys)
    is_shared = pl.col(WHOLE) & (pl.len().over(keys) > 1)
    edges = {"start": pl.col("start") + at * part, "end": pl.col("end") - (pl.len().over(keys) - 1 - at) * part}
    return rows.with_columns(pl.when(is_shared).then(edge).otherwise(name).alias(name) for name, edge in edges.items())
