"""Defines `ToolRows`, the rows of a tool's table while the adjustments of its layout work on them."""

from collections.abc import Callable, Sequence

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.diagnostics import Log, counted
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Finding, Request, Table
from circspec.formats.text.cells import Cells
from circspec.formats.text.headers import find, normalize_header


def find_column(names: Sequence[str], spellings: str) -> str | None:
    """Finds a column by any of its headers. `spellings` has them in order of preference, as in `start|loc.start`."""
    for spelling in spellings.split("|"):
        # ABRicate has both COVERAGE and %COVERAGE, which are equal without their punctuation.
        if name := find(names, [normalize_header(spelling)]):
            return next((each for each in names if each.casefold() == spelling.casefold()), name)
    return None


class ToolRows(Struct, frozen=True):
    """A table that has its standard columns, with what an adjustment needs in order to finish it."""

    table: Table
    cells: Cells  # in the order of the rows, until an adjustment drops some
    source: Source
    request: Request
    log: Log

    @property
    def rows(self) -> pl.DataFrame:
        return self.table.rows

    def column(self, spellings: str) -> str | None:
        return find_column(self.cells.names, spellings)

    def text(self, spellings: str) -> pl.Series:
        """Returns a column of the file, which is all null if the file lacks it."""
        name = self.column(spellings)
        return self.cells.labels(name) if name else pl.repeat(None, self.rows.height, dtype=pl.String, eager=True)

    def numbers(self, spellings: str) -> pl.Series:
        name = self.column(spellings)
        return self.cells.numbers(name) if name else self.text(spellings).cast(pl.Float64)

    def numbers_if_any(self, spellings: str) -> pl.Series:
        """For a column that the figure may not use, in which text is missing and no error."""
        return self.text(spellings).cast(pl.Float64, strict=False)

    def with_rows(self, rows: pl.DataFrame) -> "ToolRows":
        return replace(self, table=replace(self.table, rows=rows))

    def with_columns(self, **columns: pl.Expr | pl.Series) -> "ToolRows":
        return self.with_rows(self.rows.with_columns(**columns))

    def with_computed(self, name: str, column: pl.Expr | pl.Series, origin: str) -> "ToolRows":
        """Sets a column, unless `columns` does. `origin` is what `read --explain` says that it comes from."""
        if name in self.request.columns:
            return self
        self.source.findings.columns[name] = Finding(origin, "the format defines it")
        return self.with_columns(**{name: column})

    def without(self, unwanted: pl.Expr, cause: str, why: str) -> "ToolRows":
        """Drops rows and counts them. Such rows are usual in the format, so they get a note and not a warning."""
        lost = self.rows.filter(unwanted)
        if lost.is_empty():
            return self
        note_skipped(self.log, self.source, lost[LINE], cause, why)
        skipped = {**self.table.skipped, cause: self.table.skipped.get(cause, 0) + lost.height}
        return replace(self, table=replace(self.table, rows=self.rows.remove(unwanted), skipped=skipped))


Adjustment = Callable[[ToolRows], ToolRows]


def note_skipped(log: Log, source: Source, lines: pl.Series, cause: str, why: str) -> None:
    log.note(cause, f"{counted(len(lines), 'row')} skipped: {why}", source.place(lines[0]))
