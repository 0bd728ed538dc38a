"""The `columns` key: which of a file's own columns serves as which standard one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from circspec.data.readers.cells import Cells
from circspec.data.readers.headers import find, folded
from circspec.data.readers.source import Source
from circspec.data.table import LINE, LINK_COLUMNS, VALUES, Table
from circspec.diagnostics import Place, error, suggest

POSITIONS = ("start", "end", "start2", "end2")
_SYNONYMS = {"chr": "chrom", "chr2": "chrom2", "from": "chrom", "to": "chrom2", "pos": "start", "position": "start"}


def chosen_columns(source: Source, columns: Mapping[str, str | int], names: Sequence[str]) -> dict[str, str]:
    """`columns`, with each name or number replaced by the one of `names` that it means."""
    return {_SYNONYMS.get(role, role): _find(source, role, wanted, names) for role, wanted in columns.items()}


def parse_as(cells: Cells, role: str, column: str) -> pl.Series:
    """A column as the standard column `role` must be."""
    if role in POSITIONS:
        parsed = cells.positions(column)
    elif role in LINK_COLUMNS:
        parsed = cells.required(column)
    elif role in ("value", "score"):
        parsed = cells.numbers(column)
    elif role in ("strand", "strand2"):
        parsed = cells.strands(column)
    else:
        parsed = cells.labels(column) if role in ("name", "type", "label") else cells.inferred(column)
    return parsed.alias(role)


def remapped(table: Table, source: Source, columns: Mapping[str, str | int]) -> Table:
    """`columns` for a format whose reader does not take it: the names are those of the table that it gave."""
    names = [name for name in table.rows.columns if not name.startswith("_")]
    if any(isinstance(wanted, int) for wanted in columns.values()):
        message = "this format's columns are chosen by name, not by number"
        raise error("bad_option", message, Place(source.name), suggest("", names, "columns"))
    cells = _Unplaced(source, table.rows.select(*names, LINE))
    chosen = chosen_columns(source, columns, names)
    rows = table.rows.with_columns(parse_as(cells, role, column) for role, column in chosen.items())
    return replace(table, rows=rows.drop(VALUES, strict=False) if "value" in chosen else rows)


class _Unplaced(Cells):
    """Cells whose order is not that of the fields in a line."""

    def place(self, row: int, column: str | None = None) -> Place:
        return super().place(row)


def _find(source: Source, role: str, wanted: str | int, names: Sequence[str]) -> str:
    word = str(wanted)
    if isinstance(wanted, str):
        name = word if word in names else find(names, [folded(word)])
        if name is not None:
            return name
    if word.isdecimal() and 1 <= int(word) <= len(names):
        return names[int(word) - 1]
    hint = f"columns count from 1 to {len(names)}" if isinstance(wanted, int) else suggest(word, names, "columns")
    place = source.place(source.sample.header_line)
    raise error("unknown_column", f"`columns` takes {role} from column '{word}', which this file lacks", place, hint)
