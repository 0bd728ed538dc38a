"""Rows written in the spec, as a data frame."""

from collections.abc import Collection
from typing import Any

import polars as pl

from circspec.formats.table import LINE, LINK_COLUMNS, OPTION, VALUES
from circspec.spec.nodes import Node
from circspec.spec.option_types import position

_POSITIONS = ("start", "end", "start2", "end2", "pos", "position")


def inline_frame(rows: Node, style_keys: Collection[str]) -> pl.DataFrame:
    """A key among `style_keys` also sets that style on its row."""
    keys = dict.fromkeys(key for row in rows.value for key in row.value if not key.startswith("_"))
    keys = keys or dict.fromkeys(LINK_COLUMNS)
    columns = [pl.Series(LINE, [row.place.line for row in rows.value], pl.UInt32)]
    for key in keys:
        cells = [row / key for row in rows.value]
        if key in style_keys or key == "fill_color":
            columns.append(pl.Series(OPTION + key, [_as_text(cell) for cell in cells], pl.String))
        if key == "value" and any(isinstance(cell.value, list) for cell in cells):
            lists = pl.Series(VALUES, [_numbers(cell) for cell in cells], pl.List(pl.Float64))
            columns += [lists, lists.list.sum().alias(key)]
        else:
            columns.append(_column(key, cells))
    return pl.DataFrame(columns)


def _column(key: str, cells: list[Node]) -> pl.Series:
    values = [_position(cell) if key in _POSITIONS else cell.value for cell in cells]
    if key in ("chrom", "chrom2"):
        return pl.Series(key, [_as_text(cell) for cell in cells], pl.String)
    kinds = {type(value) for value in values if value is not None}
    if kinds <= {int, float}:
        return pl.Series(key, values, pl.Int64 if kinds == {int} else pl.Float64, strict=False)
    return pl.Series(key, values if kinds == {bool} else [_as_text(cell) for cell in cells])


def _position(cell: Node) -> float | None:
    with cell.blamed("bad_position"):
        return None if cell.value is None else position(_as_text(cell) or "")


def _as_text(cell: Node) -> str | None:
    if isinstance(cell.value, list):
        return ",".join(_as_text(item) or "" for item in cell.value)
    return None if cell.value is None else cell.text


def _numbers(cell: Node) -> list[Any]:
    items = cell.value if isinstance(cell.value, list) else [cell]
    for item in items:
        if not isinstance(item.value, int | float | None):
            raise item.error(
                "bad_number", f"'{item.text}' is not a number", "write a number, or null for a missing value"
            )
    return [None if item.value is None else float(item.value) for item in items]
