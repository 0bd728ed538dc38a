"""Splits the first lines of a table into cells, in the same way as the whole file is split later."""

from typing import NamedTuple

import polars as pl

from circspec.formats.table import LINE
from circspec.formats.text.delimiter import most_common
from circspec.formats.text.splitting import TEXT, WHITESPACE, cleaned, join_wrapped_cells, split_fields, split_rows

Row = list[str]


class HeadCells(NamedTuple):
    """The first lines of a table, split into cells."""

    rows: list[Row]  # without their trailing empty cells
    numbers: list[int]  # each row's line
    fields: list[int]  # how many each row has, with empty ones
    usual_fields: int


def split_head(lines: list[tuple[int, str]], delimiter: str) -> HeadCells:
    """Splits `lines`, which has the number and the text of each line."""
    return _split_plain(lines, delimiter) or _split_any(lines, delimiter)


def _split_plain(lines: list[tuple[int, str]], delimiter: str) -> HeadCells | None:
    """Splits quickly with `str.split`. Returns None if there are quotes, unusual blanks or spaces in place of tabs."""
    texts = [text for _, text in lines]
    together = "".join(texts).replace("\t", "")
    if '"' in together or not together.isprintable():
        return None
    rows = [text.split(None if delimiter == WHITESPACE else delimiter) for text in texts]
    fields = list(map(len, rows))
    usual = most_common(fields)
    if " " in together and delimiter == "\t" and min(fields) < usual:
        return None
    if delimiter != WHITESPACE:
        rows = [_without_trailing([cell.strip() for cell in row]) for row in rows]
    return HeadCells(rows, [number for number, _ in lines], fields, usual)


def _split_any(lines: list[tuple[int, str]], delimiter: str) -> HeadCells:
    whole = join_wrapped_cells(pl.DataFrame(lines, {LINE: pl.UInt32, TEXT: pl.String}, orient="row"), delimiter)
    usual = most_common(split_fields(whole[TEXT], delimiter, quotes=True).list.len())
    fields = split_rows(whole[TEXT], delimiter, usual)
    rows = fields.list.eval(cleaned(pl.element(), quotes=True).fill_null("")).to_list()
    return HeadCells(list(map(_without_trailing, rows)), whole[LINE].to_list(), fields.list.len().to_list(), usual)


def _without_trailing(row: Row) -> Row:
    while row and not row[-1]:
        row.pop()
    return row
