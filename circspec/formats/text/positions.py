"""Parses the position columns of a table into 0-based, half-open intervals."""

import math
import re
from collections.abc import Mapping

import polars as pl

from circspec.common.columns import repeated
from circspec.diagnostics import Log, Place, counted
from circspec.formats.evidence.names import is_fraction, without_decimal
from circspec.formats.table import LINK_COLUMNS, KnownSectors
from circspec.formats.text.cells import Cells
from circspec.formats.text.columns_key import POSITIONS
from circspec.formats.text.number_formats import integers_if_whole, missing
from circspec.formats.text.sample import LOCUS
from circspec.formats.text.splitting import TEXT, WHITESPACE, numbered_lines
from circspec.spec.option_types import BASES_PER_UNIT

_PROBED_ROWS = 200
_FAR_BEYOND = 10  # times the longest sector
_UNIT = re.compile(r"(?i)(?<![a-z0-9])([kmg])bp?(?![a-z])")


def parse_positions(cells: Cells, roles: Mapping[str, str], one_based: bool, log: Log) -> dict[str, pl.Series]:
    """Returns `chrom`, `start` and `end`, and the same for a second end. A locus column gives all three."""
    columns: dict[str, pl.Series] = {}
    for suffix in ("", "2"):
        chrom, start, end = (roles.get(role + suffix) for role in ("chrom", "start", "end"))
        if chrom is None and (start is None or suffix):
            continue
        if chrom is not None and start == chrom:
            parts = _locus_parts(cells, chrom)
        else:
            parts = {"chrom": cells.required(chrom)} if chrom else {}
            if chrom and (start is not None or "length" in roles):
                parts["chrom"] = _without_decimals(parts["chrom"], cells.source.sample.sectors)
            if start is not None:
                parts["start"] = cells.positions(start)
                parts["end"] = parts["start"] if end is None else cells.positions(end)
        if start is not None:
            for role, column in (("start", start), ("end", end or start)):
                parts[role] = _in_bases(parts[role], parts.get("chrom"), cells, column, log)
        if one_based and "start" in parts:
            parts["start"], parts["end"] = zero_based(parts["start"], parts["end"], of_link="chrom2" in roles)
        columns |= {role + suffix: part for role, part in parts.items()}
    if any(columns[role].dtype.is_float() for role in POSITIONS if role in columns):
        columns |= {role: columns[role].cast(pl.Float64) for role in POSITIONS if role in columns}
    return columns


def _in_bases(positions: pl.Series, names: pl.Series | None, cells: Cells, column: str, log: Log) -> pl.Series:
    """Converts positions to bases if their header names a unit, as `pos_Mb` does, unless the sectors have it too."""
    sample = cells.source.sample
    header = dict(zip(cells.names, sample.names if sample.header else (), strict=False)).get(column, "")
    unit = _UNIT.search(header)
    if unit is None:
        return positions
    size = BASES_PER_UNIT[{"k": "kb", "m": "Mb", "g": "Gb"}[unit[1].lower()]]
    if sample.sectors and names is not None:
        longest = max(filter(None, map(sample.sectors.length_of, names.drop_nulls().unique())), default=math.inf)
        if positions.is_between(0, longest).all() and (positions * size > _FAR_BEYOND * longest).any():
            return positions
    log.note("position_unit", f"{header} is multiplied by {size:,}, to convert it to bases", Place(cells.source.name))
    return integers_if_whole((positions.cast(pl.Float64) * size).round(3))


def _without_decimals(names: pl.Series, sectors: KnownSectors | None) -> pl.Series:
    """Reads `1.0` as `1`, unless other names such as `1.1` show that the decimals are meant."""
    if not names.head(_PROBED_ROWS).str.ends_with(".0").any():
        return names
    spellings = names.unique().to_list()
    if any(map(is_fraction, spellings)):
        return names
    return names.replace({name: without_decimal(name, sectors) for name in spellings})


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
            spellings = cells.text(name).rle().struct.field("value").unique()  # most files are sorted
            absent = spellings.filter(missing(spellings) | (spellings == "-1"))
            if len(absent):
                unplaced |= cells.text(name).is_in(absent.drop_nulls().implode()).fill_null(True)
    count = int(unplaced.sum())
    if not count:
        return cells, {}
    place = cells.place(unplaced.arg_true()[0])
    hint = "add positions or remove them"
    log.count("warning", "no_position", "skipped {} with no position", count, "record", place, hint)
    return cells.filter(~unplaced), {"no_position": count}


def without_missing_positions(cells: Cells, roles: Mapping[str, str], log: Log) -> tuple[Cells, dict[str, int]]:
    """Skips, with a warning, the rows that have NA, a dash or an empty cell for a position.

    A line that stops before its positions is damaged. It stays, so that it is reported as an error.
    """
    absent = None
    for name in dict.fromkeys(roles[role] for role in LINK_COLUMNS if role in roles and "start" in roles):
        column = cells.frame[name]
        # `NA` may be the name of a sequence, but it is never a position.
        is_position = name in (roles.get(role) for role in POSITIONS)
        own = (
            missing(column)
            if is_position and column.dtype == pl.String
            else column.is_null()
            if column.has_nulls()
            else None
        )
        if own is not None and own.any():
            own &= column.is_not_null() | _has_field(cells, cells.names.index(name))
            absent = own if absent is None else absent | own
    if absent is None or not absent.any():
        return cells, {}
    count = int(absent.sum())
    message = f"{counted(count, 'row')} dropped{':' if count == 1 else '; the first:'} it has no position"
    log.warn("missing_position", message, cells.place(absent.arg_true()[0]), "fill in the position, or remove the row")
    return cells.filter(~absent), {"missing_position": count}


def _has_field(cells: Cells, index: int) -> pl.Series:
    """Whether each row's line is long enough to have this field, even if the field is empty."""
    if cells.source.frame is not None or cells.source.is_workbook or cells.delimiter == WHITESPACE:
        return repeated(cells.delimiter != WHITESPACE, pl.Boolean, cells.frame.height)
    lines = numbered_lines(cells.source.text)[TEXT].gather(cells.lines - 1)
    return lines.str.count_matches(cells.delimiter, literal=True) >= index + cells.margin


def _locus_parts(cells: Cells, column: str) -> dict[str, pl.Series]:
    chrom, first, last, strand = cells.required(column).str.extract_groups(LOCUS).struct.unnest()
    start, end = (part.str.replace_all(",", "").cast(pl.Int64, strict=False) for part in (first, last.fill_null(first)))
    cells.refuse(start.is_null() | end.is_null(), column, "expected a locus such as chr1:100-200, found {}")
    parts = {"chrom": chrom, "start": start, "end": end}
    return parts | {"strand": strand.replace(".", None)} if strand.null_count() < len(strand) else parts
