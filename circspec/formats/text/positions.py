"""Parses the position columns of a table into 0-based, half-open intervals."""

from collections.abc import Mapping

import polars as pl

from circspec.diagnostics import Log, counted
from circspec.formats.text.cells import Cells
from circspec.formats.text.columns_key import POSITIONS
from circspec.formats.text.number_formats import missing
from circspec.formats.text.sample import LOCUS


def parse_positions(cells: Cells, roles: Mapping[str, str], one_based: bool) -> dict[str, pl.Series]:
    """Returns `chrom`, `start` and `end`, and the same for a second end. A locus column gives all three."""
    columns: dict[str, pl.Series] = {}
    for suffix in ("", "2"):
        chrom, start, end = (roles.get(role + suffix) for role in ("chrom", "start", "end"))
        if chrom is None:
            continue
        if start == chrom:
            parts = _locus_parts(cells, chrom)
        else:
            parts = {"chrom": cells.required(chrom)}
            if start is not None:
                parts["start"] = cells.positions(start)
                parts["end"] = parts["start"] if end is None else cells.positions(end)
        if one_based and "start" in parts:
            parts["start"], parts["end"] = zero_based(parts["start"], parts["end"], of_link="chrom2" in roles)
        columns |= {role + suffix: part for role, part in parts.items()}
    if any(columns[role].dtype.is_float() for role in POSITIONS if role in columns):
        columns |= {role: columns[role].cast(pl.Float64) for role in POSITIONS if role in columns}
    return columns


def zero_based(start: pl.Series, end: pl.Series, of_link: bool) -> tuple[pl.Series, pl.Series]:
    """Converts from 1-based positions.

    If `start > end`, a link's end is reversed, but an interval crosses the origin.
    """
    if not of_link:
        return start - 1, end
    backwards = (start > end).cast(pl.Int8)
    return start - 1 + backwards, end - backwards


def without_unplaced(cells: Cells, roles: Mapping[str, str], log: Log) -> tuple[Cells, dict[str, int]]:
    """Skips, with a warning, the records whose sequence or position is missing or -1."""
    unplaced = pl.repeat(False, cells.frame.height, eager=True)
    for name in {roles[role] for role in ("chrom", "start", "chrom2", "start2") if role in roles}:
        column = cells.frame[name]
        if column.dtype.is_numeric():
            unplaced |= (column == -1).fill_null(True)
        else:
            spellings = cells.text(name).unique()
            absent = spellings.filter(missing(spellings) | (spellings == "-1"))
            unplaced |= cells.text(name).is_in(absent.drop_nulls().implode()).fill_null(True)
    count = int(unplaced.sum())
    if not count:
        return cells, {}
    place = cells.place(unplaced.arg_true()[0])
    log.warn(
        "no_position", f"skipped {counted(count, 'record')} with no position", place, "add positions or remove them"
    )
    return cells.filter(~unplaced), {"no_position": count}


def _locus_parts(cells: Cells, column: str) -> dict[str, pl.Series]:
    chrom, first, last, strand = cells.required(column).str.extract_groups(LOCUS).struct.unnest()
    start, end = (part.str.replace_all(",", "").cast(pl.Int64, strict=False) for part in (first, last.fill_null(first)))
    cells.refuse(start.is_null() | end.is_null(), column, "expected a locus such as chr1:100-200, found {}")
    parts = {"chrom": chrom, "start": start, "end": end}
    return parts | {"strand": strand.replace(".", None)} if strand.null_count() < len(strand) else parts
