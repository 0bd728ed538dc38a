"""Reads a data file of any format into a `Table`."""

from pathlib import Path

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, Place
from circspec.formats.detection import by_ending, detect_with_reason, named_format
from circspec.formats.format import Format
from circspec.formats.genes.meaning import with_gene_columns
from circspec.formats.io.source import FrameSource, Source
from circspec.formats.reading import describe
from circspec.formats.registry import FORMATS
from circspec.formats.request_checks import check_container, check_request
from circspec.formats.shapes import empty_table, to_shape
from circspec.formats.table import LINE, Request, Table
from circspec.formats.tables import itol
from circspec.formats.tables.any_columns import read_columns
from circspec.formats.text.columns_key import apply_columns_key
from circspec.formats.text.splitting import is_comment
from circspec.formats.tool_tables.no_positions import refuse_without_positions
from circspec.formats.variants.strands import with_orientation

__all__ = ["FORMATS", "Source", "read", "read_frame", "read_source"]


def read(path: Path, name: str, request: Request, log: Log, parsed: object = None) -> Table:
    """Reads one file. `name` is the path to show in messages, and `parsed` is that of an earlier table of the file."""
    source = Source(path, name, request.encoding, request)
    source.parsed = parsed
    return read_source(source, request, log)


def read_frame(frame: pl.DataFrame, name: str, request: Request, log: Log) -> Table:
    """Reads rows in memory as a plain table. Messages use the frame's `LINE` column, or else row numbers."""
    return read_source(FrameSource(frame, name, request), request, log)


def read_source(source: Source, request: Request, log: Log) -> Table:
    """Reads a file whose start may have been looked at already."""
    own_log = Log()
    try:
        source = itol.as_table(source) if itol.is_itol(source) else source
        chosen, why, table = _read_table(source, request, own_log)
        return replace(table, reading=describe(chosen, why, source, request, table, own_log))
    finally:
        for diagnostic in own_log.diagnostics:
            log.add(diagnostic)


def _read_table(source: Source, request: Request, log: Log) -> tuple[Format, str, Table]:
    """Returns the format, the reason for it, and the table."""
    check_container(source, request)
    chosen, why = (named_format(request.format, source) if request.format else None), "`format` sets it"
    if _is_blank(source):
        chosen = chosen or next(iter(by_ending(source)), None)
        table = empty_table(chosen.shapes[0] if chosen and request.shape == "records" else request.shape)
        chosen, why = chosen or FORMATS["table"], why if request.format else "it has no records"
    else:
        as_records = (
            replace(request, shape="records", columns={}, whole_sectors=True) if request.shape == "columns" else request
        )
        if chosen is None:
            in_memory = isinstance(source, FrameSource)
            chosen, why = (
                (FORMATS["table"], "it is not a file") if in_memory else detect_with_reason(source, as_records)
            )
        if request.shape == "columns" and _is_plain(chosen, source, request):
            return FORMATS["table"], why, read_columns(source, request, log)
        request = as_records
        refuse_without_positions(source, request)
        check_request(chosen, source, request)
        if not request.format and (how := chosen.guessed_as(source)):
            why = "only the look of its rows suggests it"
            _note_guessed_format(chosen, how, source, log)
        table = chosen.read(source, request, log)
        if "strands" in chosen.options:
            table = with_orientation(table, source, request, log, chosen.has_breakpoints)
        table = to_shape(table, request.shape)
        if request.columns and "columns" not in chosen.options:
            table = to_shape(apply_columns_key(table, source, request.columns), request.shape)
        if request.gene_columns and request.shape in ("records", "intervals") and not table.is_deferred:
            table = replace(table, rows=with_gene_columns(table.rows))
        _note_empty_intervals(chosen, table, source, request, log)
    if table.rows.is_empty() and not table.skipped and not table.sequences:
        log.warn("empty_file", "this data has no records", Place(source.name), "check the step that wrote this data")
    source.warn_of_guessed_encoding(log)
    return chosen, why, table


def _is_plain(chosen: Format, source: Source, request: Request) -> bool:
    """A matrix, or a list of names and lengths, has its columns by name if it has a header."""
    if chosen.name == "table" or request.format:
        return chosen.name == "table"
    if not chosen.generic and "intervals" in chosen.shapes and chosen.shapes[0] != "sectors":
        return False
    return (
        not source.is_binary
        and "tree" not in chosen.shapes
        and (source.sample.header is not None or (chosen.generic and not chosen.endings))
    )


def _note_guessed_format(chosen: Format, how: str, source: Source, log: Log) -> None:
    hint = f"set `format: {chosen.name}` to confirm this, or `columns` if it is another table"
    place = source.place(source.sample.first_line)
    log.note("guessed_format", f"this table is read as {chosen.name}, with {how}", place, hint)


def _note_empty_intervals(chosen: Format, table: Table, source: Source, request: Request, log: Log) -> None:
    """Single bases written as 100 to 100 are a sign that a file counts from 1."""
    rows, columns = table.rows, source.findings.columns
    if not chosen.generic or request.one_based is not None or isinstance(source, FrameSource) or "end" not in columns:
        return
    if request.format and chosen.allows_points:
        return
    if rows.height and "end" in rows.columns and rows["end"].dtype.is_integer() and rows["start"].equals(rows["end"]):
        message = "every start equals its end, so the rows have no length; the file probably counts from 1"
        hint = "set `one_based: true` if it does, or `one_based: false` to keep the positions as they are"
        log.note("one_based", message, source.place(rows[LINE][0]), hint)


def _is_blank(source: Source) -> bool:
    """Whether the file has only comments. VCF and SAM headers count as data, because they declare lengths."""
    if source.is_binary:
        return source.frame is not None and not source.frame.width
    if any(_is_data_line(line) or line.startswith(("##", "@")) for line in source.head):
        return False
    return not any(map(_is_data_line, source.text.decode().split("\n")))


def _is_data_line(line: str) -> bool:
    return bool(line.strip(" \t,;")) and not is_comment(line)
