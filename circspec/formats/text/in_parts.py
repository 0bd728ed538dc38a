"""Runs a reader on each part of a large file, and joins the tables and the messages of the parts."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import polars as pl

from circspec.common.columns import repeated
from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Diagnostic, Log, counted
from circspec.formats.io import parts
from circspec.formats.io.parts import Part, WholeFileNeededError
from circspec.formats.io.source import Source
from circspec.formats.reading import is_guess
from circspec.formats.shapes import to_shape
from circspec.formats.table import LINE, WEIGHT, Request, Sequence, Table
from circspec.formats.text.number_formats import missing

Reader = Callable[[Source, Request, Log], Table]
_Read = tuple[Table, list[Diagnostic]]  # a part's table and its messages

_LEAST_EXCERPT = 1000  # rows
_THREADS = 2  # one can run Polars while the other runs Python


def read_in_parts(read: Reader, source: Source, request: Request, log: Log, header_lines: int) -> Table:
    """Gives the table that `read` gives, but never holds all the text of a large file.

    `read` raises `WholeFileNeededError` if a part shows that the records cannot be read apart.
    """
    is_text = not source.is_binary and source.can_stream
    if request.shape not in ("records", "intervals", "links") or not is_text or not parts.is_large(source.path):
        return read(source, replace(request, mentioned=None), log)
    if request.shape == "links":  # the two ends of a link may be in different parts
        return replace(read(source, request, log), is_large=True)
    tables = partial(_tables, read, source, request, header_lines)
    if request.excerpt:
        # An error is found again below, with its true line.
        with suppress(WholeFileNeededError, CircspecError):
            table, _ = _read_part(read, request, parts.excerpt_of(source, header_lines))
            if table.rows.height >= _LEAST_EXCERPT:
                return replace(table, rows=table.rows.drop(LINE), is_large=True, is_excerpt=True)
    with suppress(WholeFileNeededError):
        if request.streamed:
            first, said = _read_part(read, request, next(parts.parts_of(source, header_lines)))
            # The other messages may change with the later parts.
            log.diagnostics += filter(is_guess, said)
            if first.rows.height:
                return replace(first, parts=tables, is_large=True)
        own = Log()
        table = _joined(tables(own))
        log.diagnostics += own.diagnostics
        return table
    table = read(source, request, log)
    return replace(table, rows=_narrowed(table.rows, request), is_large=True)


def _tables(read: Reader, source: Source, request: Request, header_lines: int, log: Log) -> Iterator[Table]:
    """Yields each part's table. After the last, `log` gets one message for each cause."""
    messages: dict[str, Diagnostic] = {}
    for table, said in _in_threads(partial(_read_part, read, request), parts.parts_of(source, header_lines)):
        for each in said:
            messages[each.code] = _added(messages[each.code], each) if each.code in messages else each
        yield table
    for each in messages.values():
        log.add(each)


def _in_threads(read: Callable[[Part], _Read], every: Iterator[Part]) -> Iterator[_Read]:
    """Cuts and reads the next few parts while the caller works on this one."""

    def read_when_cut(cut: Future[Part | None]) -> _Read | None:
        part = cut.result()
        return None if part is None else read(part)

    pending: deque[Future[_Read | None]] = deque()
    with ThreadPoolExecutor(1) as cutter, ThreadPoolExecutor(_THREADS) as readers:
        while True:
            while len(pending) <= _THREADS:
                pending.append(readers.submit(read_when_cut, cutter.submit(lambda: next(every, None))))
            if (found := pending.popleft().result()) is None:
                return
            yield found


def _read_part(read: Reader, request: Request, part: Part) -> _Read:
    log = Log()
    table = to_shape(read(part, request, log), request.shape)
    part.warn_of_guessed_encoding(log)
    if not part.lines_left_out:
        part.whole.findings = part.findings
    rows = _narrowed(table.rows, request)
    return replace(table, rows=rows.with_columns(rows[LINE] + part.lines_left_out)), log.diagnostics


def _narrowed(rows: pl.DataFrame, request: Request) -> pl.DataFrame:
    """An unwanted column keeps its name, for the hint about a misspelt one, and takes no memory."""
    return rows.with_columns(unread_column(name, rows.height) for name in rows.columns if not request.wants(name))


def unread_column(name: str, height: int) -> pl.Series:
    return repeated(None, pl.Null, height, name)


def _added(first: Diagnostic, later: Diagnostic) -> Diagnostic:
    """Returns the first message, with the sum of both counts if it has a count."""
    if "count" not in first.about:
        return first
    count, noun = int(first.about["count"]), first.about["noun"]
    total = count + int(later.about["count"])
    message = first.message.replace(counted(count, noun), counted(total, noun), 1)
    return replace(first, message=message, about={"count": str(total), "noun": noun})


def _joined(tables: Iterator[Table]) -> Table:
    """The parts wait in compressed form and are joined a column at a time, so the table is never in memory twice."""
    sequences: dict[str, Sequence] = {}
    skipped: Counter[str] = Counter()
    packed: list[tuple[list[str], bytes]] = []
    for table in tables:
        for each in table.sequences:
            known = sequences.get(each.name, each)
            sequences[each.name] = replace(known, start=min(known.start, each.start), end=max(known.end, each.end))
        skipped.update(table.skipped)
        packed.append((table.rows.columns, table.rows.write_ipc(None, compression="lz4").getvalue()))

    def column(name: str) -> pl.Series:
        frames = [pl.read_ipc(data, columns=list({LINE, name} & set(names))) for names, data in packed]
        return stacked(frames)[name].rechunk()

    rows = pl.DataFrame([column(name) for name in dict.fromkeys(name for names, _ in packed for name in names)])
    return Table(rows, tuple(sequences.values()), dict(skipped), is_large=True)


def stacked(frames: list[pl.DataFrame]) -> pl.DataFrame:
    """Joins the rows of parts. A column has the type of the first part that has values in it."""
    schema: dict[str, pl.DataType] = {}
    for name in dict.fromkeys(name for rows in frames for name in rows.columns):
        columns = [rows[name] for rows in frames if name in rows.columns]
        schema[name] = next((each for each in columns if not is_blank(each)), columns[0]).dtype
    return pl.concat([conformed(rows, schema).select(list(schema)) for rows in frames], how="vertical_relaxed")


def conformed(rows: pl.DataFrame, schema: Mapping[str, pl.DataType]) -> pl.DataFrame:
    """Gives a part's rows these columns. One that is text here and numbers elsewhere must be typed as a whole."""
    columns, own = [], rows.schema
    for name, dtype in schema.items():
        if name not in own:
            absent = 1 if name == WEIGHT else False if dtype == pl.Boolean else None
            columns.append(repeated(absent, dtype, rows.height, name))
        elif own[name] != dtype and not (dtype.is_numeric() and own[name].is_numeric()):
            if not is_blank(rows[name]):
                raise WholeFileNeededError
            columns.append(repeated(None, dtype, rows.height, name))
    return rows.with_columns(columns) if columns else rows


def is_blank(column: pl.Series) -> bool:
    """Whether the column has no value that would show its type."""
    if column.null_count() == len(column):
        return True
    return column.dtype == pl.String and missing(column.head(1)).all() and missing(column.unique()).all()
