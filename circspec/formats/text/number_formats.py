"""Recognises and normalises numbers with decimal commas, thousands separators and missing values."""

import math
import re
from functools import lru_cache
from typing import Literal

import polars as pl

DecimalMark = Literal[".", ","]

MISSING = ("", ".", "-", "--", "na", "n/a", "#n/a", "#na", "<na>", "nan", "-nan", "null", "none", "\\n")

_SIGN = "[-+]?"
_EXPONENT = r"(?:[eE][-+]?[0-9]+)?"
NUMBER = rf"{_SIGN}(?:[0-9]+\.?[0-9]*|\.[0-9]+){_EXPONENT}"
COMMA_GROUPED = rf"^{_SIGN}[1-9][0-9]{{0,2}}(?:,[0-9]{{2}})*(?:,[0-9]{{3}})+(?:\.[0-9]+)?$"
POINT_GROUPED = rf"^{_SIGN}[1-9][0-9]{{0,2}}(?:\.[0-9]{{3}})+(?:,[0-9]+)?$"
_GAP = "[ '’_\u00a0\u2009\u202f]"
_GAP_GROUPED = rf"^{_SIGN}[0-9]{{1,3}}(?:{_GAP}[0-9]{{3}})+(?:[.,][0-9]+)?$"
_COMMA_DECIMAL = rf"^{_SIGN}[0-9]+,[0-9]+{_EXPONENT}$"
_POINT_DECIMAL = rf"^{_SIGN}[0-9]*\.[0-9]+{_EXPONENT}$"
AMBIGUOUS_NUMBER = rf"^{_SIGN}[1-9][0-9]{{0,2}}[.,][0-9]{{3}}$"  # 1,234 and 1.234

_NUMBER_LIKE = re.compile(
    rf"^(?:{NUMBER}(?:[kKMG]b)?|{_SIGN}(?i:inf|infinity))$|{COMMA_GROUPED}|{POINT_GROUPED}|{_GAP_GROUPED}|{_COMMA_DECIMAL}"
)
_GROUPED = re.compile(rf"-?[1-9][0-9]{{0,2}}(?:(?:[.,]|{_GAP})[0-9]{{3}})+$")
_WHOLE_LIKE = re.compile(
    rf"^{_SIGN}(?:[0-9]+(?:\.0*)?|[0-9]+(?:[.,][0-9]+)?[eE]\+?[0-9]+|[1-9][0-9]{{0,2}}(?:(?:,|{_GAP})[0-9]{{3}})+)$"
    r"|^[1-9][0-9]{0,2}(?:\.[0-9]{3}){2,}$"
)


@lru_cache(maxsize=1 << 13)  # detection asks about the same cells again and again
def is_number(cell: str) -> bool:
    return _NUMBER_LIKE.match(cell.replace("−", "-")) is not None


def is_whole(cell: str) -> bool:
    return _WHOLE_LIKE.match(cell) is not None


def approximate(cell: str) -> float:
    """Returns the approximate value of a position, for detection. Text gives NaN, which fails every comparison."""
    if cell.isascii() and cell.isdecimal():
        return float(cell)
    return approximate_measure(re.sub("[^-0-9]", "", cell) if _GROUPED.match(cell) else cell)


def approximate_measure(cell: str) -> float:
    """Works like `approximate` for a number that is not a position, so 1.234 and 1,234 are fractions."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def missing(cells: pl.Series) -> pl.Series:
    words = pl.first().str.strip_chars().str.to_lowercase()
    return cells.to_frame().select(words.is_in(MISSING).fill_null(True)).to_series()


def detect_decimal_mark(cells: pl.Series) -> DecimalMark | None:
    """Returns the decimal mark, if any of these cells can be read in only one way."""
    if cells.is_empty():
        return None
    if any(cell and re.match(_POINT_DECIMAL, cell) and not re.match(AMBIGUOUS_NUMBER, cell) for cell in cells.head(8)):
        return "."
    unambiguous = cells.filter(~cells.str.contains(AMBIGUOUS_NUMBER)).str.replace("−", "-", literal=True)
    if unambiguous.str.contains(f"{_POINT_DECIMAL}|{COMMA_GROUPED}").any():
        return "."
    return "," if unambiguous.str.contains(f"{_COMMA_DECIMAL}|{POINT_GROUPED}").any() else None


def plain_numbers(cells: pl.Series, mark: DecimalMark) -> pl.Series:
    """Rewrites the numbers with a decimal point and no thousands separators."""
    cells = cells.str.strip_chars().str.replace_all("−", "-", literal=True)
    grouped, separator = (COMMA_GROUPED, ",") if mark == "." else (POINT_GROUPED, r"\.")
    for pattern, unwanted in ((_GAP_GROUPED, _GAP), (grouped, separator)):
        cells = cells.str.replace_all(unwanted, "").zip_with(cells.str.contains(pattern).fill_null(False), cells)
    return cells if mark == "." else cells.str.replace(",", ".", literal=True)


def null_if(cells: pl.Series, blank: str) -> pl.Series:
    """Replaces the cells that equal `blank` with null."""
    found = cells == blank
    return cells.set(found.fill_null(False), None) if found.any() else cells


def measured(numbers: pl.Series, written: pl.Series | None = None) -> pl.Series:
    """Returns floats with null for NaN and for a bare `inf`. An infinity that is written with a sign is a value.

    `-Inf` is the logarithm of a measured zero, but `inf` is mostly a division by zero, which measures nothing.
    """
    if math.isfinite(numbers.sum()):
        return numbers
    usable = numbers.is_finite() | (numbers == -math.inf)
    if written is not None:
        usable |= numbers.is_infinite() & written.str.contains(r"^\s*\+[iI]")
    return numbers.set(~usable.fill_null(False), None)


def integers_if_whole(numbers: pl.Series) -> pl.Series:
    """Casts to integers if every number is whole."""
    whole = numbers.cast(pl.Int64, strict=False)
    return whole if whole.null_count() == numbers.null_count() and (whole == numbers).all() else numbers


def infer(cells: pl.Series) -> pl.Series:
    """Casts text to Int64 or Float64 if every cell is a plain number or missing. Codes such as 007 stay text."""
    if cells.dtype != pl.String:
        return measured(cells) if cells.dtype.is_float() else cells
    probe = cells.head(64)
    unread = zip(probe.to_list(), probe.cast(pl.Float64, strict=False).to_list(), strict=True)
    if any(number is None and text and not is_missing(text.strip()) for text, number in unread):
        return cells
    has_fractions = any("." in text and not is_missing(text.strip()) for text in probe.to_list() if text)
    for dtype in (pl.Float64,) if has_fractions else (pl.Int64, pl.Float64):
        numbers = cells.cast(dtype, strict=False)
        if numbers.null_count() == len(cells) and dtype == pl.Float64:
            break
        if numbers.null_count() < len(cells) and _parsed_unless_missing(cells, numbers):
            if dtype == pl.Float64:
                return measured(numbers, cells)
            padded = cells.filter(cells.str.starts_with("0") & (numbers >= 1))
            return cells if len(padded) else numbers
    return cells


def _parsed_unless_missing(cells: pl.Series, numbers: pl.Series) -> bool:
    if numbers.null_count() == cells.null_count():
        return True
    unparsed = cells.filter(numbers.is_null() & cells.is_not_null())
    return missing(unparsed.head(64)).all() and missing(unparsed.unique()).all()
