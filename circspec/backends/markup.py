"""Writes XML one column at a time, with one number format and one way to escape text."""

import re
from collections.abc import Iterable
from functools import cache
from itertools import groupby
from typing import Any

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats
from circspec.ir import Strings

# A line is its parts in order: fixed text, and columns with a cell for each element. A null cell is nothing.
Part = str | pl.Series

_FORBIDDEN = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]"
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
_FEW, _MANY = 150, 20_000  # rows
_LISTED_STEP, _MOST_LISTED = 80_000, 400_000  # hundredths of a px
LARGEST = 1e7  # px
_NEW_CELL = "\x1d"  # `escape` keeps it out of any text


def numbers(values: Floats | float) -> list[Part]:
    """Formats numbers with at most two decimals, and without trailing zeros, exponents or -0."""
    if not np.ndim(values):
        return [number(float(values))]
    hundredths = np.rint(np.asarray(values).clip(-LARGEST, LARGEST) * 100)
    # Many points on one page repeat the same few numbers, and to look one up is four times as fast as to format it.
    if len(hundredths) > _MANY and hundredths.min() >= 0 and (highest := hundredths.max()) < _MOST_LISTED:
        return [_listed(int(highest // _LISTED_STEP) + 1).gather(hundredths.astype(np.uint32))]
    return [_formatted(hundredths)]


def _formatted(hundredths: Floats) -> pl.Series:
    values = hundredths / 100 + 0.0
    if len(values) <= _FEW:
        return pl.Series([str(value).removesuffix(".0") for value in values.tolist()], dtype=pl.String)
    return pl.Series(values).cast(pl.String).str.strip_suffix(".0")


@cache
def _listed(steps: int) -> pl.Series:
    return _formatted(np.arange(steps * _LISTED_STEP, dtype=float))


def number(value: float, decimals: int = 2) -> str:
    return f"{round(value * 10**decimals) / 10**decimals + 0.0:.{decimals}f}".rstrip("0").rstrip(".")


def escape(text: str) -> str:
    """Escapes text for an attribute or an element. Characters that XML forbids become U+FFFD."""
    text = re.sub(_FORBIDDEN + r"|[\ud800-\udfff]", "\ufffd", text)
    return re.sub('[&<>"\n\r\t]', lambda match: _ENTITIES[match[0]], text)


def escaped(texts: Strings) -> pl.Series:
    if len(texts) <= _FEW:
        return pl.Series([text and escape(text) for text in texts], dtype=pl.String)
    column = pl.Series(texts.tolist(), dtype=pl.String)
    return column.str.replace_all(_FORBIDDEN, "\ufffd").str.replace_many(_ENTITIES)


def joined(parts: Iterable[Part], count: int) -> pl.Series:
    """Joins the parts into one column."""
    columns = _fused(parts)
    return pl.Series(_by_row(columns, count), dtype=pl.String) if count <= _FEW else _by_column(columns, count)


def gathered(parts: Iterable[Part], opens: Bools) -> pl.Series:
    """Joins the parts of many rows, and starts a new cell at each row where `opens` is true."""
    text = lines([either(opens, _NEW_CELL, ""), *parts], len(opens)).replace(b"\n", b"").decode()
    return pl.Series(text.split(_NEW_CELL)[1:], dtype=pl.String)


def either(where: Bools, yes: str, no: str) -> Part:
    if where.all() or not where.any():
        return yes if where.all() else no
    return pl.Series([no, yes])[pl.Series(where.astype(np.uint32))]


def only(where: Bools, parts: Iterable[Part]) -> list[Part]:
    """Spreads parts that have one cell for each true entry of `where` over all rows. The other rows get nothing."""
    if where.all() or not where.any():
        return list(parts) if where.all() else []
    cells = pl.concat([pl.Series([""]), joined(parts, int(where.sum()))])
    return [cells.gather(np.cumsum(where) * where)]


def lines(parts: Iterable[Part], count: int) -> bytes:
    columns = _fused([*parts, "\n"])
    if count <= _FEW:
        return "".join(_by_row(columns, count)).encode()
    text: bytes = _by_column(columns, count).str.join().cast(pl.Binary).item()
    return text


def _fused(parts: Iterable[Part]) -> list[Part]:
    columns: list[Part] = []
    for is_fixed, run in groupby(parts, lambda part: isinstance(part, str)):
        own: list[Any] = list(run)
        columns += ["".join(own)] if is_fixed else own
    return columns


def _by_column(columns: list[Part], count: int) -> pl.Series:
    if all(isinstance(own, str) for own in columns):
        return pl.Series(columns).new_from_index(0, count)
    cells = (pl.lit(own.cast(pl.String).fill_null("") if isinstance(own, pl.Series) else own) for own in columns)
    return pl.select(pl.format("{}" * len(columns), *cells)).to_series()


def _by_row(columns: list[Part], count: int) -> Iterable[str]:
    """Gives the same text as `_by_column`, without the time that a query needs to start."""
    return map("".join, zip(*([own] * count if isinstance(own, str) else _texts(own) for own in columns), strict=True))


def _texts(column: pl.Series) -> Iterable[str]:
    cells = column.to_list()
    return map(str, ["" if cell is None else cell for cell in cells] if column.has_nulls() else cells)
