"""Applies the `columns` key, which maps standard columns to the columns of a file."""

import re
from collections.abc import Collection, Mapping, Sequence

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import BadValueError, Place, error, suggest
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, LINK_COLUMNS, STANDARD_COLUMNS, VALUES, Table
from circspec.formats.text.cells import Cells, UnorderedCells
from circspec.formats.text.headers import find, normalize_header

POSITIONS = ("start", "end", "start2", "end2")
_SYNONYMS = {"chr": "chrom", "chr2": "chrom2", "from": "chrom", "to": "chrom2", "pos": "start", "position": "start"}


def chosen_columns(
    source: Source, columns: Mapping[str, str | int], names: Sequence[str], by_header: bool = True
) -> dict[str, str]:
    """Resolves each name or number in `columns` to one of `names`."""
    roles = {role: _SYNONYMS.get(role, role) for role in columns}
    for role in roles:
        if not re.fullmatch(r"[^\W_][\w .-]*", role):
            hint = suggest(role, STANDARD_COLUMNS, "standard columns")
            raise error("bad_option", f"'{role}' cannot be a key of `columns`", Place(source.name), hint)
    return {roles[role]: _find(source, role, wanted, names, by_header) for role, wanted in columns.items()}


def chosen_role(columns: Mapping[str, str | int], role: str, names: Sequence[str]) -> str | None:
    """Returns the column of a table in memory that `columns` gives a role, if any."""
    wanted = next((own for key, own in columns.items() if _SYNONYMS.get(key, key) == role), None)
    if wanted is None or wanted in names:
        return None if wanted is None else str(wanted)
    if str(wanted).isdecimal() and 0 < int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise BadValueError(f"the table has no column '{wanted}'", suggest(str(wanted), names, "columns"))


def with_free_name(column: pl.Series, taken: Collection[str]) -> pl.Series:
    """Names an extra column of the file. It gets the prefix `file_` if its name is taken or is a standard name."""
    name = column.name
    if name not in taken:
        if name in ("name", "type") and not column.dtype.is_nested():
            return column.cast(pl.String)
        if name == "score" and column.dtype.is_numeric():
            return column.cast(pl.Float64)
    while name in taken or name in STANDARD_COLUMNS:
        name = f"file_{name}"
    return column.alias(name)


def parse_as(cells: Cells, role: str, column: str) -> pl.Series:
    """Parses a column into the type that the standard column `role` has."""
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


def apply_columns_key(table: Table, source: Source, columns: Mapping[str, str | int]) -> Table:
    """Applies `columns` to a finished table, for a format whose reader does not support that key."""
    names = [name for name in table.rows.columns if not name.startswith("_")]
    if any(isinstance(wanted, int) for wanted in columns.values()):
        message = "this format's columns are chosen by name, not by number"
        raise error("bad_option", message, Place(source.name), suggest("", names, "columns"))
    cells = UnorderedCells(source, table.rows.select(*names, LINE))
    chosen = chosen_columns(source, columns, names, by_header=False)
    rows = table.rows.with_columns(parse_as(cells, role, column) for role, column in chosen.items())
    return replace(table, rows=rows.drop(VALUES, strict=False) if "value" in chosen else rows)


def _find(source: Source, role: str, wanted: str | int, names: Sequence[str], by_header: bool) -> str:
    word = str(wanted)
    if isinstance(wanted, str):
        # The header may name a column differently from its format.
        by_spelling = dict(zip(source.sample.names if by_header else (), names, strict=False)) | {
            name: name for name in names
        }
        name = word if word in by_spelling else find(list(by_spelling), [normalize_header(word)])
        if name is not None:
            return by_spelling[name]
    if word.isdecimal() and 1 <= int(word) <= len(names):
        return names[int(word) - 1]
    hint = (
        f"the columns are numbered from 1 to {len(names)}"
        if isinstance(wanted, int)
        else suggest(word, names, "columns")
    )
    place = source.place(source.sample.header_line)
    raise error(
        "unknown_column", f"`columns` takes {role} from column '{word}', but this file has no such column", place, hint
    )
