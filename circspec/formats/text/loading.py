"""Loads a text file as `Cells`.

`load` reads a table in whatever dialect its first rows show. `read_lines` and `split` serve formats that have one
fixed dialect, or several kinds of line.
"""

import io
import re
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

import numpy as np
import polars as pl

from circspec.common.columns import FEW, matches, repeated
from circspec.common.encoding import apply_fallback
from circspec.diagnostics import error
from circspec.formats.io.parts import WholeFileNeededError, count_byte
from circspec.formats.io.source import Source
from circspec.formats.table import LINE
from circspec.formats.text.cells import Cells
from circspec.formats.text.headers import unique_names
from circspec.formats.text.in_parts import unread_column
from circspec.formats.text.sample import Sample, file_columns, is_internal
from circspec.formats.text.splitting import (
    NOT_DATA,
    TEXT,
    WHITESPACE,
    as_columns,
    cleaned,
    column_name,
    join_wrapped_cells,
    looks_compressed,
    numbered_lines,
    skipped_by,
    split_fields,
    split_rows,
)

MAX_LINE_BYTES = 1 << 27
MAX_FIELDS = 100_000
MAX_CELLS_PER_BYTE = 16  # one very wide line among many narrow ones would otherwise fill the memory with nulls
_SMALL_BYTES = 20_000

Types = Mapping[int, type[pl.DataType]]


def read_lines(source: Source, skip: str | None = NOT_DATA) -> pl.DataFrame:
    """Returns `LINE` and `TEXT` for each line that is not blank and does not match `skip` (by default, comments)."""
    lines = numbered_lines(_checked_text(source))
    return lines.filter(~skipped_by(r"^\s*$" + (f"|{skip}" if skip else ""), pl.col(TEXT)))


def header_lines(source: Source, mark: str) -> list[tuple[int, str]]:
    """Returns the numbered lines at the top that start with `mark`, if possible without reading the records."""
    lines = []
    with source.open() if source.can_stream else io.BytesIO(source.text) as stream:
        reader = io.TextIOWrapper(stream, "utf-8-sig", "surrogateescape")
        for number, line in enumerate(reader, 1):
            text = apply_fallback(line).strip()
            if text.startswith('"'):  # as a spreadsheet saves a line that has commas
                text = text.strip('"').replace('""', '"')
            if text.startswith(mark):
                lines.append((number, text))
            elif text and not text.startswith("#"):
                break
        reader.detach()
    return lines


def split(
    source: Source,
    lines: pl.DataFrame,
    names: Sequence[str],
    delimiter: str = "\t",
    required: int | None = None,
    rest: bool = False,
) -> Cells:
    """Splits lines into the columns `names`. Each line must have `required` fields (by default, all).

    Further fields become `column13` and so on; with `rest`, the last name takes them all, unsplit. The delimiter
    `WHITESPACE` is any run of spaces and tabs, and spaces also serve in a line that has too few tabs.
    """
    required = len(names) if required is None else required
    text = lines[TEXT]
    if delimiter == WHITESPACE:
        text = _tabbed(text, len(names) if rest else None)
    elif delimiter == "\t":
        short = text.str.count_matches("\t", literal=True) < required - 1
        if short.any():
            text = _tabbed(text, len(names) if rest else None).zip_with(short, text)
    mark = "\t" if delimiter == WHITESPACE else delimiter
    counts = text.str.count_matches(mark, literal=True) + 1
    if (counts < required).any():
        row = (counts < required).arg_true()[0]
        place = source.place(lines[LINE][row])
        message = f"expected {required} fields, found {counts[row]}"
        raise error("bad_data", message, place, f"the fields are {', '.join(names[:required])}")
    if rest:
        frame = text.str.splitn(mark, len(names)).struct.unnest().select(cleaned(pl.all()).name.keep())
    else:
        fields = split_fields(text, mark)
        frame = as_columns(fields, max(len(names), _checked_width(source, lines, fields)))
    return Cells(source, frame.with_columns(lines[LINE]), delimiter).renamed(names)


def read_tabbed(source: Source, text: bytes, names: Sequence[str], required: int) -> Cells:
    """Works like `read_lines` and `split` with `rest`, but faster. `text` may have some of the lines emptied."""
    _checked_text(source)
    frame = None if looks_compressed(text) else _parse(text, Sample([], fields=len(names)), {}, quotes=False)
    if frame is not None:
        filled = pl.any_horizontal(pl.exclude(LINE).is_not_null())
        frame = frame.filter(filled & ~skipped_by(NOT_DATA, pl.nth(1)).fill_null(False))
        padded = [each.name for each in frame.drop(LINE) if (each.str.starts_with(" ") | each.str.ends_with(" ")).any()]
        frame = frame.select(pl.exclude(LINE), LINE).with_columns(cleaned(pl.col(name)).alias(name) for name in padded)
        if not frame.to_series(required - 1).has_nulls():
            return Cells(source, frame).renamed(names)
    lines = read_lines(source)
    if len(text) < len(source.text):
        lines = lines.filter(pl.col(LINE).is_in(numbered_lines(text).filter(pl.col(TEXT) != "")[LINE].implode()))
    return split(source, lines, names, required=required, rest=True)


def load(source: Source, names: Sequence[str] = (), types: Types | None = None, unread: Collection[int] = ()) -> Cells:
    """Loads the data rows of a table, with at least the columns `names`.

    `types` says which columns, by index, probably hold plain numbers, and `unread` which ones may be left empty.
    Both only save time and memory.
    """
    sample = source.sample
    if source.is_part and b'"' in source.text and count_byte(source.text, '"') % 2:
        raise WholeFileNeededError  # a quoted cell may go on in the next part
    if source.frame is not None:
        frame = file_columns(source.frame)
        frame.columns = [column_name(index) for index in range(frame.width)]
        lines = source.frame[LINE] if LINE in source.frame.columns else pl.lit(None)
        frame = frame.with_columns(lines.cast(pl.UInt32).alias(LINE))
    else:
        regular = _read_regular(source, sample, types or {}, unread)
        frame = _read_irregular(source, sample) if regular is None else regular
        frame = _without_margin(source, _drop_non_data_rows(frame, sample), sample)
    columns = [column for column in frame.iter_columns() if column.name != LINE]
    while len(columns) > len(names) and columns[-1].null_count() == frame.height:
        columns.pop()
    columns += [repeated(None, pl.String, frame.height) for _ in names[len(columns) :]]
    named = dict(zip(unique_names([*names, *[""] * (len(columns) - len(names))]), columns, strict=True))
    internal = tuple(each for each in (() if source.frame is None else source.frame) if is_internal(each.name))
    frame = pl.DataFrame(named | {LINE: frame[LINE]})
    return Cells(source, frame, sample.delimiter, sample.decimal, sample.margin, internal)


def _checked_text(source: Source) -> bytes:
    text, start = source.text, 0
    while len(text) - start > MAX_LINE_BYTES:
        end = text.rfind(b"\n", start, start + MAX_LINE_BYTES)
        if end < 0:
            place = source.place(text.count(b"\n", 0, start) + 1)
            message = f"this line is longer than {MAX_LINE_BYTES:,} bytes"
            raise error("long_line", message, place, "check the path of the file and its `format`")
        start = end + 1
    return text


def _checked_width(source: Source, lines: pl.DataFrame, fields: pl.Series) -> int:
    counts = fields.list.len()
    widest = counts.arg_max()
    width: int = 1 if widest is None else counts[widest]
    if widest is not None and (width > MAX_FIELDS or width * len(counts) > MAX_CELLS_PER_BYTE * len(source.text) + 1e6):
        place = source.place(lines[LINE][widest])
        raise error(
            "long_line",
            f"this line has {width:,} fields, which is more than a table of this size can have",
            place,
            "check the file's line endings and `delimiter`",
        )
    return width


def _tabbed(lines: pl.Series, max_fields: int | None) -> pl.Series:
    lines = lines.str.strip_chars()
    if max_fields is None:
        return lines.str.replace_all(r"[ \t]+", "\t")
    for done in range(max_fields - 1):
        lines = lines.str.replace(rf"^((?:[^\t]*\t){{{done}}}[^ \t]+)[ \t]+", "${1}\t")
    return lines


def _read_regular(source: Source, sample: Sample, types: Types, unread: Collection[int]) -> pl.DataFrame | None:
    """Reads the rows with Polars's CSV parser. Returns None if the result may be wrong."""
    text, mark = _checked_text(source), sample.delimiter
    if not 0 < sample.fields <= MAX_FIELDS or looks_compressed(text) or (mark == WHITESPACE and b"\t" in text):
        return None
    quotes = b'"' in text
    ambiguous = sample.decimal == "," or (mark == ";" and sample.decimal is None)
    typed = {} if ambiguous else {index + sample.margin: dtype for index, dtype in types.items()}
    # A header that is repeated further down is not a number, so a typed column shows that there is none.
    if unread and typed and not sample.margin:
        schema = {column_name(index): typed.get(index, pl.String) for index in range(sample.fields)}
        frame = read_some_columns(source, sample.first_line, mark, schema, unread)
        if frame is not None and not _needs_spelling(frame, text) and not _may_hold_comments(frame.to_series(1)):
            return frame
    frame = _parse(text, sample, typed, quotes)
    if typed and (frame is None or _needs_spelling(frame, text)):
        frame = _parse(text, sample, {}, quotes)
    if frame is None or (quotes and not _quotes_were_plain(frame, text, sample)):
        return None
    may_have_spaces = mark != WHITESPACE and b" " in text
    words = [each for each in frame if each.dtype == pl.String] if may_have_spaces and mark == "\t" else []
    spaced = [each for each in words if matches(each, " ").any()]
    if quotes or not text.isascii() or (may_have_spaces and mark != "\t"):
        frame = frame.with_columns(cleaned(pl.col(pl.String)).name.keep())
    elif spaced:
        frame = frame.with_columns(cleaned(pl.col([each.name for each in spaced])).name.keep())
    if _may_hold_comments(frame.to_series(1)):
        line = pl.concat_str(pl.exclude(LINE), separator=mark, ignore_nulls=True)
        frame = frame.filter(~skipped_by(NOT_DATA, line))
    columns = frame.get_columns()[1:]
    if _has_stray_spaces(columns, sample):
        return None
    if sample.blanks and sample.blanks.may_be_in(columns, spaced, text):
        lines = numbered_lines(text)[TEXT].gather(frame[LINE] - 1)
        return frame if sample.blanks.tidied(lines).equals(lines) else None
    return frame


def read_some_columns(
    source: Source, first_line: int, delimiter: str, schema: Mapping[str, type[pl.DataType]], unread: Collection[int]
) -> pl.DataFrame | None:
    """Returns `LINE` and the columns, without parsing those in `unread`. Returns None unless all lines are regular.

    Polars does not count a line's fields when it skips some. But if every line has its last field, and the number of
    delimiters is right, then no line has too few or too many.
    """
    text, start = source.text, 0
    for _ in range(first_line - 1):
        start = text.find(b"\n", start) + 1
    doubtful = b"  " if delimiter == WHITESPACE else b" "
    is_ascii = source.is_ascii or text[start:].isascii()
    if not is_ascii or any(text.find(mark, start) >= 0 for mark in (doubtful, b'"', b"#")):
        return None
    names = list(schema)
    needed = [name for index, name in enumerate(names) if index not in unread or index in (0, len(names) - 1)]
    try:
        lines = pl.scan_csv(
            text, has_header=False, separator=delimiter, quote_char=None, skip_lines=first_line - 1, schema=schema
        )
        frame = lines.select(needed).collect().with_row_index(LINE, first_line)
    except pl.exceptions.PolarsError:
        return None
    if any(each.has_nulls() for each in frame) or count_byte(text, delimiter, start) != frame.height * (len(names) - 1):
        return None
    return pl.DataFrame(
        [frame[name] if name in frame else unread_column(name, frame.height) for name in (LINE, *names)]
    )


def _needs_spelling(frame: pl.DataFrame, text: bytes) -> bool:
    """Whether floats have lost what the text says: the sign of `+Inf`, or the size of `1e-400`."""
    floats = [column for column in frame if column.dtype == pl.Float64]
    if any((column == np.inf).any() for column in floats):
        return True
    has_zeros = any((column == 0).any() for column in floats)
    # Looking for one byte is far quicker than looking for the pattern.
    marks = [mark for mark in (b"e", b"E") if has_zeros and mark in text and b"-" in text]
    return any(re.search(mark + rb"-(?:[3-9]\d\d|\d{4})", text) for mark in marks)


def _may_hold_comments(first: pl.Series) -> bool:
    if first.dtype != pl.String:
        return False
    return matches(first.rle().struct.field("value") if len(first) > FEW else first, NOT_DATA).any()


def _parse(text: bytes, sample: Sample, types: Types, quotes: bool) -> pl.DataFrame | None:
    small = None if quotes or len(text) > _SMALL_BYTES else _parse_small(text, sample, types)
    return _parse_any(text, sample, types, quotes) if small is None else small


def _parse_small(text: bytes, sample: Sample, types: Types) -> pl.DataFrame | None:
    """Saves the millisecond that the CSV parser needs to start. Returns None unless every line has every field."""
    lines = text.decode().removesuffix("\n").split("\n")[sample.first_line - 1 :]
    rows = [line.split(sample.delimiter) for line in lines]
    if not all(lines) or set(map(len, rows)) != {sample.fields}:
        return None
    columns = [pl.Series(LINE, np.arange(len(rows), dtype=np.uint32) + sample.first_line)]
    for index, cells in enumerate(zip(*rows, strict=True)):
        column = pl.Series(column_name(index), [cell or None for cell in cells], pl.String)
        columns.append(column.cast(types[index], strict=False) if index in types else column)
        if columns[-1].null_count() > column.null_count():
            return None
    return pl.DataFrame(columns)


def _parse_any(text: bytes, sample: Sample, types: Types, quotes: bool) -> pl.DataFrame | None:
    try:
        return pl.read_csv(
            text,
            has_header=False,
            separator=sample.delimiter,
            quote_char='"' if quotes else None,
            skip_lines=sample.first_line - 1,
            schema={column_name(index): types.get(index, pl.String) for index in range(sample.fields)},
            missing_columns="insert",
            row_index_name=LINE,
            row_index_offset=sample.first_line,
        )
    except pl.exceptions.PolarsError:
        return None


def _quotes_were_plain(frame: pl.DataFrame, text: bytes, sample: Sample) -> bool:
    """Whether no quote swallowed a line end, or was left on a cell by the spaces before it."""
    if frame.height != text.count(b"\n") + (not text.endswith(b"\n")) - sample.first_line + 1:
        return False
    return not any(cells.str.contains('^ +"').any() for cells in frame.select(pl.col(pl.String)))


def _has_stray_spaces(columns: list[pl.Series], sample: Sample) -> bool:
    """Whether two spaces in a row made an empty cell, or spaces stand for tabs."""
    if sample.delimiter == WHITESPACE:
        pairs = pairwise(columns)
        return any(left.has_nulls() and (left.is_null() & right.is_not_null()).any() for left, right in pairs)
    last = columns[min(sample.usual_fields, len(columns)) - 1]
    if sample.delimiter != "\t" or not last.has_nulls():
        return False
    short = pl.DataFrame(columns).filter(last.is_null()).select(pl.col(pl.String))
    return any(cells.str.contains(" ", literal=True).any() for cells in short)


def _read_irregular(source: Source, sample: Sample) -> pl.DataFrame:
    """Reads the rows line by line, which is slower than the CSV parser but accepts irregular files."""
    lines = join_wrapped_cells(read_lines(source), sample.delimiter).filter(pl.col(LINE) >= sample.first_line)
    if sample.blanks:
        lines = lines.with_columns(sample.blanks.tidied(lines[TEXT]).alias(TEXT))
    fields = split_rows(lines[TEXT], sample.delimiter, sample.usual_fields)
    width = max(_checked_width(source, lines, fields), sample.margin + 1)
    return as_columns(fields, width, quotes=b'"' in source.text).insert_column(0, lines[LINE])


def _drop_non_data_rows(frame: pl.DataFrame, sample: Sample) -> pl.DataFrame:
    """Drops empty rows, and the header where joined files repeat it."""
    cells = pl.DataFrame([column for column in frame if column.name != LINE])
    if all(column.has_nulls() for column in cells):
        frame = frame.filter(pl.any_horizontal(pl.exclude(LINE).is_not_null()))
    names = cells.columns[sample.margin :]
    if sample.header and len(sample.header) <= len(names) and set(cells.dtypes) == {pl.String}:
        same = [pl.col(name) == word for name, word in zip(names, sample.header, strict=False) if word]
        if any(re.search("[A-Za-z]", word) for word in sample.header[1:]):
            frame = frame.filter(~pl.all_horizontal(same).fill_null(False))
    return frame


def _without_margin(source: Source, frame: pl.DataFrame, sample: Sample) -> pl.DataFrame:
    if not sample.margin:
        return frame
    margin = frame.drop(LINE).columns[: sample.margin]
    for name in margin:
        Cells(source, frame, sample.delimiter).refuse(
            frame[name].is_not_null(), name, "{} is to the left of the table's first column"
        )
    return frame.drop(margin)
