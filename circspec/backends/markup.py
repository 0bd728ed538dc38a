"""Writes XML one column at a time, with one number format and one way to escape text."""

import io
import re
from collections.abc import Iterable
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
_FEW = 150  # rows
LARGEST = 1e7  # px
# Marks for our own use. `escape` keeps them out of any text.
_SEPARATOR, _NUMBER_END, _NEW_CELL = "\x1f", "\x1e", "\x1d"


def numbers(values: Floats | float) -> list[Part]:
    """Formats numbers with at most two decimals, and without trailing zeros, exponents or -0."""
    if not np.ndim(values):
        return [number(float(values))]
    return [pl.Series(np.rint(np.asarray(values).clip(-LARGEST, LARGEST) * 100) / 100 + 0.0), _NUMBER_END]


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
    return pl.Series(lines(parts, count).decode().split("\n")[:-1], dtype=pl.String)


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
    columns: list[Part] = []
    for is_fixed, run in groupby(parts, lambda part: isinstance(part, str)):
        own: list[Any] = list(run)
        columns += ["".join(own)] if is_fixed else own
    separated = _by_row(columns, count) if count <= _FEW else _by_column(columns, count)
    whole_number = f".0{_SEPARATOR}{_NUMBER_END}".encode()
    return separated.replace(whole_number, b"").translate(None, (_SEPARATOR + _NUMBER_END).encode())


def _by_column(columns: list[Part], count: int) -> bytes:
    series = (pl.Series([own]).new_from_index(0, count) if isinstance(own, str) else own for own in columns)
    return delimited(series, _SEPARATOR)


def delimited(columns: Iterable[pl.Series], separator: str) -> bytes:
    """Writes a line for each row. The CSV writer does this several times faster than string expressions do."""
    frame = pl.DataFrame([own.alias(str(at)) for at, own in enumerate(columns)])
    frame.write_csv(buffer := io.BytesIO(), include_header=False, separator=separator, quote_style="never")
    return buffer.getvalue()


def _by_row(columns: list[Part], count: int) -> bytes:
    """Gives the same bytes as `_by_column`, without the millisecond that the CSV writer needs to start."""
    rows = zip(*([own] * count if isinstance(own, str) else _texts(own) for own in columns), strict=True)
    return "\n".join([*map(_SEPARATOR.join, rows), ""]).encode()


def _texts(column: pl.Series) -> Iterable[str]:
    cells = column.to_list()
    return map(str, ["" if cell is None else cell for cell in cells] if column.has_nulls() else cells)
