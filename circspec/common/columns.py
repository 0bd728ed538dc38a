"""Common operations on columns. They bypass Polars's query engine when a table is small.

A query takes 0.1 to 0.3 ms however few its rows, mostly to wake threads, and a figure of many small layers would make
thousands. Each function gives the same result either way.
"""

import math
import re
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from circspec.common.arrays import Bools

FEW = 2000  # rows
_SHORT_TEXT = 4000  # characters, which bounds what a backtracking regex can cost

# Polars connects to NumPy when it first sees an array, and fails if two threads do that at once.
pl.Series(np.empty(0))


def repeated(value: Any, dtype: pl.DataType | type[pl.DataType], length: int, name: str = "") -> pl.Series:
    return pl.Series(name, [value], dtype).new_from_index(0, length)


def with_columns(frame: pl.DataFrame, *columns: pl.Series | pl.Expr) -> pl.DataFrame:
    if frame.height > FEW:
        return frame.with_columns(columns)
    whole = [column for column in columns if isinstance(column, pl.Series) and len(column) == frame.height]
    if len(whole) < len(columns) or not frame.width:
        return frame.with_columns_seq(columns)
    frame, names = frame.clone(), frame.columns
    for column in whole:
        if column.name in names:
            frame.replace_column(names.index(column.name), column)
        else:
            frame.hstack([column], in_place=True)
    return frame


def evaluate(frame: pl.DataFrame, expr: pl.Expr | pl.Series) -> pl.Series:
    """Returns one value for each row, even for a constant or an aggregate."""
    if isinstance(expr, pl.Series) and len(expr) == frame.height:
        return expr
    return with_columns(frame, expr.alias("_result"))["_result"]


def kept(frame: pl.DataFrame, wanted: pl.Series | Bools) -> pl.DataFrame:
    """Returns the rows for which `wanted` is true."""
    mask = wanted if isinstance(wanted, pl.Series) else pl.Series(wanted)
    if frame.height > FEW:
        return frame.filter(mask)
    return pl.DataFrame([column.filter(mask) for column in frame.get_columns()])


def filled(column: pl.Series, value: Any) -> pl.Series:
    """Returns the column with this value in place of null."""
    return column.fill_null(value) if column.has_nulls() else column


def finite(numbers: pl.Series) -> pl.Series:
    """Returns the numbers with null in place of NaN and infinity."""
    if math.isfinite(numbers.sum()):
        return numbers
    return numbers.set(~filled(numbers.is_finite(), False), None)


def without_nan(numbers: pl.Series) -> pl.Series:
    """Returns the numbers with null in place of NaN."""
    return numbers.fill_nan(None) if math.isnan(numbers.sum()) else numbers


def distinct(column: pl.Series) -> list[Any]:
    """Returns the distinct values of a text or integer column, in order of first use and without null."""
    cells = dict.fromkeys(column.to_list()) if len(column) <= FEW else column.unique(maintain_order=True).to_list()
    return [cell for cell in cells if cell is not None]


def factorized(column: pl.Series) -> tuple[list[str], NDArray[np.int32]]:
    """Returns the `distinct` texts, and each row's index among them, which is -1 for null."""
    if len(column) <= FEW:
        texts = distinct(column)
        places = {text: at for at, text in enumerate(texts)}
        return texts, np.array([places.get(cell, -1) for cell in column.to_list()], np.int32)
    # Most files are sorted, and then a text is looked up once for its whole run.
    lengths, of_runs = column.rle().struct.unnest()
    texts = distinct(of_runs)
    found = of_runs.cast(pl.Enum(texts)).to_physical().cast(pl.Int32).fill_null(-1)
    return texts, np.repeat(found.to_numpy(), lengths.to_numpy())


def matches(column: pl.Series, pattern: str) -> pl.Series:
    """Says whether each text contains the pattern, which must not come from a user. Null never matches."""
    if len(column) <= FEW:
        texts = distinct(column)
        # Python's regexes and Rust's agree on what is printable ASCII.
        if len(together := "".join(texts)) <= _SHORT_TEXT and together.isascii() and together.isprintable():
            found = set(filter(re.compile(pattern).search, texts))
            return pl.Series(column.name, [cell in found for cell in column.to_list()], pl.Boolean)
    return filled(column.str.contains(pattern, literal=re.escape(pattern) == pattern), False)
