"""Reads the lines of a fixed format, also after a spreadsheet or R has saved the file again."""

import re

import polars as pl

from circspec.formats.io.source import Source
from circspec.formats.table import LINE
from circspec.formats.text.delimiter import majority
from circspec.formats.text.loading import read_lines
from circspec.formats.text.number_formats import is_number
from circspec.formats.text.splitting import NOT_DATA, TEXT, cleaned, split_fields

_TOP_LINES = 40
_MIN_NUMBERS = 3  # in a record; a title or a header has fewer


def record_lines(source: Source, skip: str = NOT_DATA) -> pl.DataFrame:
    """Works like `read_lines`, but makes tabs the delimiter and drops quotes, padding, title and header."""
    lines = read_lines(source, skip)
    mark = _delimiter(lines[TEXT].head(_TOP_LINES).to_list())
    if mark != "\t" or lines[TEXT].str.contains('"| \t|\t ').any():
        lines = lines.with_columns(_tabbed(lines[TEXT], mark)).filter(pl.col(TEXT) != "")
    top = lines.head(_TOP_LINES).select(LINE, TEXT).iter_rows()
    first = next((number for number, text in top if _is_record(text)), 0)
    return lines.filter(pl.col(LINE) >= first)


def first_lines(source: Source) -> list[str]:
    """Returns the first lines of the file with tabs as delimiters, for detection."""
    lines = [line[:4096] for line in source.head[:_TOP_LINES] if line.strip() and not line.startswith("#")]
    mark = _delimiter(lines)
    return _tabbed(pl.Series(lines), mark).to_list() if mark != "\t" or any('"' in line for line in lines) else lines


def _delimiter(lines: list[str]) -> str:
    mark = next((mark for mark in ";," if majority(line.count(mark) > _MIN_NUMBERS for line in lines)), None)
    return "\t" if mark is None or majority("\t" in line or _is_record(line) for line in lines) else mark


def _is_record(line: str) -> bool:
    return sum(map(is_number, re.split(r"\s+", line[:4096], maxsplit=32))) >= _MIN_NUMBERS


def _tabbed(lines: pl.Series, mark: str) -> pl.Series:
    fields = split_fields(lines, mark, quotes=True).list.eval(cleaned(pl.element(), quotes=True).fill_null(""))
    return fields.list.join("\t").str.strip_chars_end("\t")
