"""Reads a data file of any format as a `Table`."""

from pathlib import Path

import polars as pl

from circspec.common.encoding import FALLBACK
from circspec.diagnostics import Log, Place, error
from circspec.formats.detection import by_ending, detect, named_format
from circspec.formats.format import GRID_OPTIONS, Format
from circspec.formats.io.source import FrameSource, Source
from circspec.formats.registry import FORMATS
from circspec.formats.shapes import empty_table, shaped
from circspec.formats.table import Request, Table
from circspec.formats.text.columns_key import remapped
from circspec.formats.text.delimiter import NAMED
from circspec.formats.text.splitting import is_comment

__all__ = ["FORMATS", "Source", "read", "read_frame"]

_NOT_DATA_FILES = {
    "version https://git-lfs": ("a Git LFS pointer", "fetch the file itself with `git lfs pull`"),
    "<!doctype html": ("a web page", "download the file itself"),
    "<html": ("a web page", "download the file itself"),
    "{\\rtf": ("rich text", "save it as plain text"),
}


def read(path: Path, name: str, request: Request, log: Log) -> Table:
    """One file. `name` is its path as messages show it."""
    return _read(Source(path, name, request.encoding, request), request, log)


def read_frame(frame: pl.DataFrame, name: str, request: Request, log: Log) -> Table:
    """Rows in memory, read as a plain table. Messages give the frame's `LINE` column, or else row numbers."""
    return _read(FrameSource(frame, name, request), request, log)


def _read(source: Source, request: Request, log: Log) -> Table:
    _check_container(source, request)
    chosen = named_format(request.format, source) if request.format else None
    if _is_blank(source):
        chosen = chosen or next(iter(by_ending(source)), None)
        table = empty_table(chosen.shapes[0] if chosen and request.shape == "records" else request.shape)
    else:
        chosen = chosen or (FORMATS["table"] if isinstance(source, FrameSource) else detect(source, request))
        _check_request(chosen, source, request)
        table = shaped(chosen.read(source, request, log), request.shape)
        if request.columns and "columns" not in chosen.options:
            table = shaped(remapped(table, source, request.columns), request.shape)
    if table.rows.is_empty() and not table.skipped and not table.sequences:
        log.warn("empty_file", "there are no records here", Place(source.name), "check the step that wrote this data")
    if source.guessed_line:
        message = f"this line is not UTF-8, so it is read in the Windows code page {FALLBACK}"
        hint = f"set `encoding: {FALLBACK}` if it looks right, or else the encoding that the file was saved in"
        log.warn("guessed_encoding", message, source.place(source.guessed_line), hint)
    return table


def _is_blank(source: Source) -> bool:
    """Whether there is nothing but comments. Those of a format that states lengths in them are left to its reader."""
    if source.is_binary:
        return source.frame is not None and not source.frame.width
    if any(_holds_data(line) or line.startswith(("##", "@")) for line in source.head):
        return False
    return not any(map(_holds_data, source.text.decode().split("\n")))


def _holds_data(line: str) -> bool:
    return bool(line.strip(" \t,;")) and not is_comment(line)


def _check_container(source: Source, request: Request) -> None:
    """Refuses a file that holds no data, and options that its kind of container cannot honour."""
    place = Place(source.name)
    for start, (what, hint) in _NOT_DATA_FILES.items():
        if source.magic.lstrip().lower().startswith(start.encode()):
            raise error("unknown_format", f"this is {what}, not a data file", place, hint)
    unusable = [] if source.is_workbook else ["sheet"]
    if source.is_binary or source.is_workbook:
        unusable += ["encoding", "delimiter", *(["header"] if source.is_binary else [])]
    for key in unusable:
        if getattr(request, key) is not None:
            needs = "a workbook" if key == "sheet" else "a text file"
            raise error("bad_option", f"`{key}` needs {needs}, and this is not one", place, f"remove `{key}`")
    mark = request.delimiter
    if mark is not None and mark.lower() not in NAMED and (len(mark) != 1 or not mark.isascii() or mark in '"\n\r'):
        hint = "give one character, or tab, comma, semicolon or whitespace"
        raise error("bad_option", f"'{mark}' cannot be a delimiter", place, hint)


def _check_request(chosen: Format, source: Source, request: Request) -> None:
    place = Place(source.name)
    if request.shape not in ("records", *chosen.shapes):
        message = f"a {chosen.name} file cannot be read as {request.shape}"
        hint = f"it can be drawn as {' or '.join(chosen.shapes)}; if it is not {chosen.name}, set `format`"
        raise error("wrong_shape", message, place, hint)
    for key in GRID_OPTIONS:
        if key != "columns" and key not in chosen.options and getattr(request, key) is not None:
            message = f"`{key}` does not apply to a {chosen.name} file, whose format settles it"
            raise error("bad_option", message, place, f"remove `{key}`, or set `format: table` to read a plain table")
