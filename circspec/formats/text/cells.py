"""Parses columns of text, with errors that point at the bad cell."""

from collections.abc import Iterable, Mapping, Sequence

import polars as pl
from msgspec import Struct

from circspec.common.columns import evaluate, finite, with_columns
from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Place, error
from circspec.formats.io.source import Source
from circspec.formats.table import LINE
from circspec.formats.text import number_formats
from circspec.formats.text.number_formats import DecimalMark
from circspec.formats.text.splitting import field_offset

MAX_POSITION = 2**53  # the largest that a float holds exactly
TRUNCATED_HINT = "if the file is truncated, copy it again"

_UNITS = {"bp": 1.0, "kb": 1e3, "mb": 1e6, "gb": 1e9}
STRANDS = {
    **dict.fromkeys(("+", "1", "+1", "1.0", "plus", "forward", "fwd", "f", "positive", "sense"), "+"),
    **dict.fromkeys(("-", "−", "–", "-1", "-1.0", "minus", "reverse", "rev", "r", "c", "negative", "antisense"), "-"),
    **dict.fromkeys((".", "*", "?", "0", "0.0", "na", "nan", "both", "+/-", "unknown"), None),
}
_SHOWN_CHARACTERS = 60


class Cells(Struct, frozen=True):
    """The fields of a file's records. `frame` has them in file order, null where empty, and then `LINE`.

    Each parser gives a Series with the column's name. A column that is already typed is checked, not parsed.
    """

    source: Source
    frame: pl.DataFrame
    delimiter: str = "\t"
    decimal: DecimalMark | None = None
    margin: int = 0  # the number of fields skipped at the start of each line
    internal: tuple[pl.Series, ...] = ()  # columns that rows in memory bring with them, such as their own style

    @property
    def names(self) -> list[str]:
        return [name for name in self.frame.columns if name != LINE]

    @property
    def lines(self) -> pl.Series:
        return self.frame[LINE]

    def filter(self, keep: pl.Series | pl.Expr) -> "Cells":
        mask = evaluate(self.frame, keep)
        return replace(self, frame=self.frame.filter(mask), internal=tuple(each.filter(mask) for each in self.internal))

    def with_columns(self, *columns: pl.Series | pl.Expr) -> "Cells":
        return replace(self, frame=with_columns(self.frame, *columns))

    def renamed(self, names: Sequence[str]) -> "Cells":
        """Returns the same cells with these names for the first columns."""
        return replace(self, frame=self.frame.rename(dict(zip(self.names, names, strict=False))))

    def place(self, row: int, column: str | None = None) -> Place:
        place = self.source.place(self.lines[row])
        if place.text is None or column is None:
            return place
        index = self.names.index(column) + self.margin
        return replace(place, column=field_offset(place.text, index, self.delimiter) + 1)

    def fail(self, row: int, column: str | None, message: str, hint: str | None = None) -> CircspecError:
        where = f"row {row + 1:,}: " if self.lines[row] is None else ""
        return error("bad_data", where + message, self.place(row, column), hint)

    def refuse(self, bad: pl.Series, column: str, message: str, hint: str | None = None) -> None:
        """Raises an error at the first row that is `bad`. In the message, `{}` stands for the cell."""
        if bad.any():
            rows = bad.fill_null(False).arg_true()
            cell = self.frame[column][rows[0]]
            shown = "nothing" if cell is None else f"'{str(cell)[:_SHOWN_CHARACTERS]}'"
            least = "at least " if self.source.is_part else ""
            others = f" ({least}{len(rows):,} rows have this problem)" if len(rows) > 1 else ""
            raise self.fail(rows[0], column, message.replace("{}", shown) + others, hint)

    def text(self, column: str) -> pl.Series:
        cells = self.frame[column]
        if cells.dtype.is_nested():
            self.refuse(cells.is_not_null(), column, f"expected text or a number for {column}, found {{}}")
            return pl.Series(column, [None] * len(cells), pl.String)
        return (number_formats.integers_if_whole(cells.fill_nan(None)) if cells.dtype.is_float() else cells).cast(
            pl.String
        )

    def labels(self, column: str) -> pl.Series:
        """Returns the column as text, with null for a dot."""
        return number_formats.null_if(self.text(column), ".")

    def required(self, column: str) -> pl.Series:
        cells = self.text(column)
        if cells.has_nulls():
            self.refuse(cells.is_null(), column, f"this row has no {column}", "fill in the cell, or remove the row")
        return cells

    def positions(self, column: str, optional: bool = False) -> pl.Series:
        """Returns Int64, or Float64 if there are fractions. A missing position is an error unless `optional`."""
        cells = self.frame[column]
        numbers = cells if cells.dtype.is_numeric() else self._parse_positions(column)
        message = f"expected a position for {column}, found {{}}"
        hint = "fix the line, or set `format` or `columns` if this column contains something else"
        if not numbers.dtype.is_integer():
            numbers = finite(numbers.cast(pl.Float64))
        if numbers.has_nulls():
            bad = self._unparsed(self.text(column), numbers) if optional else numbers.is_null()
            self.refuse(bad, column, message, hint)
        if not numbers.is_between(-MAX_POSITION, MAX_POSITION).all():
            self.refuse(
                numbers.cast(pl.Float64).abs() >= MAX_POSITION, column, "the position {} is larger than 2^53", hint
            )
        return numbers.cast(pl.Int64) if numbers.dtype.is_integer() else number_formats.integers_if_whole(numbers)

    def integers(self, column: str, optional: bool = False) -> pl.Series:
        numbers = self.positions(column, optional)
        if numbers.dtype.is_float():
            self.refuse(numbers != numbers.floor(), column, f"expected a whole number for {column}, found {{}}")
        return numbers

    def numbers(self, column: str) -> pl.Series:
        """Returns Float64, with null for a missing number."""
        cells = self.frame[column]
        if cells.dtype.is_numeric() or cells.dtype == pl.Boolean:
            return number_formats.measured(cells.cast(pl.Float64))
        cells = self.text(column)
        numbers = cells.cast(pl.Float64, strict=False)
        if self.decimal is None and self.delimiter == ";" and number_formats.detect_decimal_mark(cells) is None:
            self._refuse_ambiguous(cells, column, ".")
        if self.decimal == "," or self._unparsed(cells, numbers).any():
            numbers = self.plain_numbers(column).cast(pl.Float64, strict=False)
            hint = "write a number, or NA for a missing value; to use another column, set `columns`"
            self.refuse(self._unparsed(cells, numbers), column, f"expected a number for {column}, found {{}}", hint)
        return number_formats.measured(numbers, cells)

    def plain_numbers(self, column: str) -> pl.Series:
        """Returns a column of numbers as text with a decimal point and no thousands separators."""
        cells = self.text(column)
        if self.decimal != "," and not cells.str.contains(r"[^-+.\w]|\..*\.").any():
            return cells
        by_delimiter: dict[str, DecimalMark] = {";": ",", ",": "."}
        mark = self.source.request.decimal or number_formats.detect_decimal_mark(cells) or self.decimal
        mark = mark or by_delimiter.get(self.delimiter)
        if mark is None:
            self._refuse_ambiguous(cells, column, ",")
        return number_formats.plain_numbers(cells, mark or ".")

    def strands(self, column: str) -> pl.Series:
        cells = self.text(column)
        if cells.is_in(["+", "-", "."]).all():
            return self.labels(column)
        cells = cells.str.to_lowercase()
        self.refuse(
            ~cells.is_in(list(STRANDS)), column, "expected a strand, found {}", "write the strand as +, - or a dot"
        )
        return cells.replace_strict(STRANDS, default=None, return_dtype=pl.String)

    def lists(self, column: str, dtype: type[pl.Int64 | pl.Float64] = pl.Int64) -> pl.Series:
        """Parses comma-separated numbers.

        A trailing comma is allowed, and a list of floats may have missing entries.
        """
        parts = self.labels(column).str.strip_chars_end(", ").str.strip_suffix(".0").str.split(",")
        entry = pl.element().str.strip_chars()
        numbers = parts.list.eval(entry.cast(dtype, strict=False))
        if numbers.explode().has_nulls():
            allowed = entry.str.to_lowercase().is_in(number_formats.MISSING if dtype == pl.Float64 else [])
            unparsed = parts.list.eval(entry.cast(dtype, strict=False).is_null() & ~allowed).list.any()
            self.refuse(unparsed, column, f"expected numbers separated by commas for {column}, found {{}}")
        if dtype == pl.Int64:
            return numbers
        number = entry.cast(dtype, strict=False)
        is_signed = entry.str.contains("^[-+][iI]")
        return parts.list.eval(pl.when(number.is_finite() | is_signed).then(number))

    def check_list_lengths(self, count: str, lists: Mapping[str, pl.Series]) -> None:
        """`lists` are parsed columns by name, and the column `count` says how many entries each row has."""
        expected = self.integers(count, optional=True).fill_null(0)
        for name, entries in lists.items():
            message = f"{name} must have as many entries as {count} says, found {{}}"
            self.refuse(entries.list.len().fill_null(0) != expected, name, message, TRUNCATED_HINT)

    def inferred(self, column: str) -> pl.Series:
        """Returns numbers if every cell is a number, and otherwise text."""
        cells = self.frame[column]
        if cells.dtype == pl.String and self.decimal == ",":
            cells = number_formats.plain_numbers(cells, ",")
        typed = number_formats.infer(cells)
        return self.labels(column) if typed.dtype == pl.String else typed

    def extras(self, columns: Iterable[str]) -> list[pl.Series]:
        return [self.inferred(column) for column in columns]

    def _parse_positions(self, column: str) -> pl.Series:
        cells = self.text(column)
        whole = cells.cast(pl.Int64, strict=False)
        if not self._unparsed(cells, whole).any():
            return whole
        # A position is seldom a fraction, so a comma groups thousands unless the file shows otherwise.
        mark, has_point = self.decimal, cells.str.contains(".", literal=True)
        if self.source.request.decimal is None and cells.str.contains(r"\.[0-9]{3}\.|,[0-9]{3},").any():
            mark = number_formats.detect_decimal_mark(cells)
        if (
            mark is None
            and self.delimiter in ";\t"
            and (mark := number_formats.detect_decimal_mark(cells.filter(has_point))) is None
        ):
            self._refuse_ambiguous(cells, column, ".")
        unit = cells.str.extract("(?i)([kmg]b|bp)$").str.to_lowercase()
        digits = number_formats.plain_numbers(cells.str.replace("(?i)([kmg]b|bp)$", ""), mark or ".")
        numbers = digits.cast(pl.Float64, strict=False)
        scaled = (numbers * unit.replace_strict(_UNITS, default=1.0, return_dtype=pl.Float64)).round(6)
        return scaled.zip_with(unit.is_not_null(), numbers)

    def _refuse_ambiguous(self, cells: pl.Series, column: str, mark: DecimalMark) -> None:
        self.refuse(
            cells.str.contains(number_formats.AMBIGUOUS_NUMBER) & cells.str.contains(mark, literal=True),
            column,
            f"in {{}}, the '{mark}' may be a decimal mark or a thousands separator",
            'set `decimal` to the decimal mark of this file, "." or ","',
        )

    @staticmethod
    def _unparsed(cells: pl.Series, numbers: pl.Series) -> pl.Series:
        """Marks the cells that are not missing but could not be parsed as a number."""
        unparsed = numbers.is_null() & cells.is_not_null()
        if unparsed.any():
            unparsed &= ~cells.is_in([".", "NA"]).fill_null(False)  # a fast test for the two common spellings
        return (
            unparsed.scatter(unparsed.arg_true(), ~number_formats.missing(cells.filter(unparsed)))
            if unparsed.any()
            else unparsed
        )


class UnorderedCells(Cells, frozen=True):
    """Cells that are not in the order of the fields in a line, so an error gives the line but no column."""

    def place(self, row: int, column: str | None = None) -> Place:
        return super().place(row)
