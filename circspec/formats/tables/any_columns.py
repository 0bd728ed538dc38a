"""Reads a table as it is, with no role for any column: for a sector table, a join, or steps that come first."""

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Request, Table
from circspec.formats.text.assemble import without_total
from circspec.formats.text.loading import load
from circspec.formats.text.number_formats import is_number
from circspec.formats.text.tiny_numbers import tiny_logs
from circspec.formats.text.value_lists import infer_formatted


def read_columns(source: Source, request: Request, log: Log) -> Table:
    """Columns are used by name here, so a first row of words is the header unless the table has one column."""
    sample = source.sample
    is_unsure = sample.header is None and request.header is None and source.frame is None and len(sample.rows) > 1
    if is_unsure and sample.width > 1 and _could_be_header(sample.rows[0], sample.rows[1:]):
        hint = "set `header: true` to confirm this, or `header: false` if the row is data"
        log.note("guessed_header", "the first row is read as the header", source.place(sample.first_line), hint)
        request = replace(request, header=True)
        return read_columns(Source(source.path, source.name, request.encoding, request), request, log)
    cells, skipped = without_total(load(source, sample.names), log)
    columns = []
    for name in cells.names:
        # 007 is a name, which would lose its zeros as a number.
        is_code = cells.frame[name].dtype == pl.String and cells.frame[name].str.contains(r"^0\d+$").any()
        columns.append((cells.labels(name) if is_code else infer_formatted(cells, name)).alias(name))
        if (logs := tiny_logs(cells, name, columns[-1])) is not None:
            columns.append(logs)
    rows = pl.DataFrame([*columns, *cells.internal]).with_columns(cells.lines.alias(LINE))
    return Table(rows, skipped=skipped)


def _could_be_header(first: list[str], rest: list[list[str]]) -> bool:
    are_words = all(cell and not is_number(cell) for cell in first)
    return are_words and len(set(first)) == len(first) and not set(first) & {cell for row in rest for cell in row}
