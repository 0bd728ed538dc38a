"""Parses a value column in which a comma may separate values, thousands or decimals."""

import re

import polars as pl

from circspec.diagnostics import CircspecError, Log
from circspec.formats.table import VALUES
from circspec.formats.text import number_formats
from circspec.formats.text.cells import Cells
from circspec.formats.text.splitting import WHITESPACE

_ENTRY = rf"(?:{number_formats.NUMBER}|NA|NaN|[-+]?inf)"
_LIST = re.compile(rf"^{_ENTRY}(?:, ?{_ENTRY})*,?$", re.IGNORECASE)
_ONE_COMMA = r"^[-+−]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?$"


def is_value(cell: str) -> bool:
    return number_formats.is_number(cell) or number_formats.is_missing(cell) or _LIST.match(cell) is not None


def value_columns(cells: Cells, column: str, log: Log) -> list[pl.Series]:
    """Returns `value`, and also `VALUES` if rows have several values."""
    own = cells.frame[column]
    if isinstance(own.dtype, pl.List | pl.Array) and own.dtype.inner.is_numeric():
        return summed(own.cast(pl.List(pl.Float64)))
    if own.dtype == pl.String and _holds_lists(cells, column, log):
        return summed(cells.lists(column, pl.Float64))
    return [cells.numbers(column).alias("value")]


def summed(lists: pl.Series) -> list[pl.Series]:
    has_any = lists.list.drop_nulls().list.len() > 0
    return [lists.list.sum().set(~has_any.fill_null(False), None).alias("value"), lists.alias(VALUES)]


def infer_formatted(cells: Cells, column: str) -> pl.Series:
    """Works like `Cells.inferred`, but also accepts numbers as a spreadsheet formats them."""
    typed = cells.inferred(column)
    if typed.dtype != pl.String:
        return typed
    probe = typed.drop_nulls().head(32)
    if not any(map(number_formats.is_number, probe)) or typed.str.contains("^0[0-9]").any():
        return typed
    if cells.decimal == "." and number_formats.detect_decimal_mark(probe) == ",":
        return typed
    try:
        return number_formats.integers_if_whole(cells.numbers(column))
    except CircspecError:
        return typed


def _holds_lists(cells: Cells, column: str, log: Log) -> bool:
    text = cells.frame[column]
    listed = text.str.contains(",", literal=True)
    if cells.decimal == "," or not listed.any():
        return False
    with_commas = text.filter(listed)
    if with_commas.str.contains(r"[0-9][\s'’][0-9]").any():  # 1 234,5
        return False
    uneven = text.filter(listed | ~number_formats.missing(text)).str.count_matches(",", literal=True).n_unique() > 1
    sample = cells.source.sample
    from_spreadsheet = sample.header is not None and cells.delimiter != WHITESPACE
    if with_commas.str.contains(number_formats.COMMA_GROUPED).all():
        grouped_positions = any("," in cell for cell in (*sample.column(1), *sample.column(2)))
        fractions = with_commas.str.contains(".", literal=True).all()
        if uneven or from_spreadsheet or grouped_positions or fractions:
            return False
    if not with_commas.str.contains(_ONE_COMMA).all() or cells.source.request.decimal == ".":
        return True
    if from_spreadsheet or with_commas.str.contains(",0[0-9]").any() or (uneven and cells.delimiter != WHITESPACE):
        return False
    if cells.delimiter != WHITESPACE:
        row = listed.arg_true()[0]
        message = f"'{text[row]}' is read as two values, as Circos does, but its comma may be a decimal mark"
        hint = 'set `decimal: ","` for one value, or `decimal: "."` for two'
        log.warn("ambiguous_comma", message, cells.place(row, column), hint)
    return True
