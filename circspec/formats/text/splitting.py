"""Splits lines of text into columns of text."""

import re

import polars as pl

from circspec.formats.table import LINE

TEXT = "line"  # the column that holds whole lines
WHITESPACE = " "  # as a delimiter, any run of spaces and tabs
# Comments, and the lines that set up a UCSC track. A chromosome may be called `track`, but a number then follows.
NOT_DATA = (
    r'^\s*(?:"?#|```|"?sep=."?\W*$|"?(?:track|browser)(?:\s*$|\s+[A-Za-z]\w*=)|browser\s+[a-z]+\s'
    r"|(?:visibility|itemRgb|useScore|colorByStrand)=)"
)
_CELL_WITH_A_HASH = (
    r'^"?#(?:N/A|[A-Z/0]+[!?]|[0-9A-Fa-f]{6})"?[\t,;]'  # a row that starts with a colour or an Excel error
)
# In a tab-separated file, a line where spaces stand for some of the tabs.
SPACES_FOR_TABS = r"^[^\t]*$|^\S+ +[0-9]|^(?:[^\t]*\t+){1,2}[0-9.]+ +\S|\t[0-9.]+ +(?:-?[0-9.]+(?:\s|$)|\w+=)"

_COMMENT = re.compile(rf"{NOT_DATA}|@(?:HD|SQ|RG|PG|CO)\t")  # GATK puts a SAM header above its tables
_QUOTED = r'"(?:[^"]|"")*"'
_ZLIB_STARTS = (b"x^", b"x\x01", b"x\xda")


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line)) and not re.match(_CELL_WITH_A_HASH, line)


def skipped_by(pattern: str, line: pl.Expr) -> pl.Expr:
    return line.str.contains(pattern) & ~line.str.contains(_CELL_WITH_A_HASH)


def looks_compressed(text: bytes) -> bool:
    """Whether Polars would mistake this text for a zlib stream."""
    return text.startswith(_ZLIB_STARTS)


def numbered_lines(text: bytes) -> pl.DataFrame:
    """Returns `LINE` and `TEXT` for every line."""
    if looks_compressed(text):
        return pl.read_lines(b"\n" + text, name=TEXT, row_index_name=LINE).slice(1)
    return pl.read_lines(text, name=TEXT, row_index_name=LINE, row_index_offset=1)


def split_fields(lines: pl.Series, delimiter: str, quotes: bool = False) -> pl.Series:
    """Splits each line into a list of fields, which keep their quotes."""
    quotes = quotes and lines.str.contains('"', literal=True).any()
    if delimiter == WHITESPACE:
        return lines.str.extract_all(rf"{_QUOTED}(?:[ \t]|$)|[^ \t]+" if quotes else r"[^ \t]+")
    if not quotes:
        return lines.str.split(delimiter)
    mark = _escaped(delimiter)
    fields = (lines + delimiter).str.extract_all(rf" *{_QUOTED} *{mark}|[^{mark}]*{mark}")
    return fields.list.eval(pl.element().str.strip_suffix(delimiter))


def split_rows(lines: pl.Series, delimiter: str, width: int) -> pl.Series:
    """Works like `split_fields`, but splits at spaces a line of a tab-separated table that has fewer than `width`
    fields.
    """
    fields = split_fields(lines, delimiter, quotes=True)
    if delimiter != "\t":
        return fields
    spaced = (fields.list.len() < width) & lines.str.contains(SPACES_FOR_TABS)
    return split_fields(lines, WHITESPACE, quotes=True).zip_with(spaced, fields) if spaced.any() else fields


def cleaned(cell: pl.Expr, quotes: bool = False) -> pl.Expr:
    """Removes the padding and quotes of a field. An empty field becomes null."""
    cell = cell.str.strip_chars()
    if quotes:
        inner = cell.str.strip_prefix('"').str.strip_suffix('"').str.replace_all('""', '"', literal=True)
        cell = pl.when(cell.str.contains(f"^{_QUOTED}$")).then(inner.str.strip_chars()).otherwise(cell)
    return pl.when(cell != "").then(cell)


def as_columns(fields: pl.Series, width: int, quotes: bool = False) -> pl.DataFrame:
    names = [column_name(index) for index in range(width)]
    return fields.list.to_struct(names).struct.unnest().select(cleaned(pl.all(), quotes).name.keep())


def column_name(index: int) -> str:
    return f"column{index + 1}"


def join_wrapped_cells(lines: pl.DataFrame, delimiter: str) -> pl.DataFrame:
    """Puts a row whose quoted cell holds line breaks on one line."""
    if delimiter == WHITESPACE or not (odd := lines[TEXT].str.count_matches('"', literal=True) % 2 == 1).any():
        return lines
    mark, inside = _escaped(delimiter), '(?:[^"]|"")*'
    ends = lines.filter(odd).select(
        LINE,
        opens=pl.col(TEXT).str.contains(f'(?:^|{mark})"{inside}$'),
        closes=pl.col(TEXT).str.contains(f'^{inside}"(?:{mark}|$)'),
    )
    wrapped = pl.col("opens") & pl.col("closes").shift(-1)
    spans = ends.select(first=LINE, last=pl.col(LINE).shift(-1), wrapped=wrapped).filter("wrapped")
    spans = spans.filter((pl.col("first") != pl.col("last").shift()).fill_null(True))
    placed = lines.join_asof(spans, left_on=LINE, right_on="first")
    row = pl.when(pl.col(LINE) <= pl.col("last")).then("first").otherwise(LINE).alias(LINE)
    return placed.select(row, TEXT).group_by(LINE, maintain_order=True).agg(pl.col(TEXT).str.join(" "))


def field_offset(line: str, index: int, delimiter: str) -> int:
    """Returns the offset of a field in its line, or the end of the line if it has too few fields."""
    if delimiter == WHITESPACE or delimiter not in line:
        starts = [field.start() for field in re.finditer(r'"[^"]*"|\S+', line)]
    else:
        mark = _escaped(delimiter)
        starts = [field.start(1) for field in re.finditer(rf' *("[^"]*"[^{mark}]*|[^{mark}]*){mark}', line + delimiter)]
    return starts[index] if index < len(starts) else len(line)


def _escaped(delimiter: str) -> str:
    return f"\\x{ord(delimiter):02x}"
