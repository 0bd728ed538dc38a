"""Converts the table that a reader returns to the requested shape."""

from collections.abc import Iterable

import polars as pl

from circspec.common.records import replace
from circspec.formats.table import (
    INTERVAL_COLUMNS,
    LINE,
    LINK_COLUMNS,
    OPTION,
    STANDARD_COLUMNS,
    Sequence,
    Shape,
    Table,
)
from circspec.formats.text.headers import find

_CIRCULAR = ("true", "yes", "y", "1", "circular")
_TEXT_COLUMNS = ("chrom", "chrom2", "name")
_COLUMNS: dict[Shape, tuple[str, ...]] = {
    "links": LINK_COLUMNS,
    "flows": ("chrom", "chrom2", "value"),
    "tree": ("name", "parent", "length", "support", "leaf"),
}
_TYPES = {"value": pl.Float64, "length": pl.Float64, "support": pl.Float64, "leaf": pl.Boolean}


def empty_table(shape: Shape) -> Table:
    columns = _COLUMNS.get(shape, INTERVAL_COLUMNS)
    schema = {name: pl.String if name in _TEXT_COLUMNS else _TYPES.get(name, pl.Int64) for name in columns}
    return Table(pl.DataFrame(schema={**schema, LINE: pl.UInt32}))


def sector_rows(sequences: Iterable[Sequence]) -> pl.DataFrame:
    """Returns one row per sequence."""
    rows = [(each.name, each.start, each.end) for each in sequences]
    position = pl.Int64 if all(row[1] % 1 == 0 and row[2] % 1 == 0 for row in rows) else pl.Float64
    frame = pl.DataFrame(rows, {"chrom": pl.String, "start": pl.Float64, "end": pl.Float64}, orient="row")
    return frame.cast({"start": position, "end": position})


def extents(rows: pl.DataFrame) -> pl.DataFrame:
    """Returns `chrom`, `start`, `end` and the first `LINE` for each sequence that has rows. `start` is at most 0."""
    ends = [rows.select(*INTERVAL_COLUMNS, LINE)]
    if "end2" in rows.columns:
        ends.append(rows.select(chrom="chrom2", start="start2", end="end2", **{LINE: LINE}))
    return (
        pl.concat(ends, how="vertical_relaxed")
        .drop_nulls(INTERVAL_COLUMNS)
        .group_by("chrom", maintain_order=True)
        .agg(
            pl.min_horizontal("start", "end", 0).min().alias("start"),
            pl.max_horizontal("start", "end").max().alias("end"),
            pl.col(LINE).min(),
        )
    )


def sequences_of(rows: pl.DataFrame) -> tuple[Sequence, ...]:
    """Converts one row per sequence to sequences, with the label, colour, group and circularity if present."""

    def text(*words: str) -> pl.Expr:
        found = OPTION + words[0] if OPTION + words[0] in rows.columns else find(rows.columns, words)
        return (pl.col(found) if found else pl.lit(None)).cast(pl.String)

    circular = text("circular", "iscircular", "topology").str.to_lowercase().is_in(_CIRCULAR).fill_null(False)
    described = rows.select(
        "start",
        "end",
        name="chrom",
        label=text("label"),
        color=text("color", "colour"),
        circular=circular,
        group=text("group"),
    )
    return tuple(Sequence(**fields) for fields in described.iter_rows(named=True))


def flow_table(rows: pl.DataFrame, names: pl.Series | None = None) -> Table:
    """Returns a table of flows.

    Its sequences are `names`, or else the sources and then the targets. A pair with no value counts as 1.
    """
    names = pl.concat([rows["chrom"], rows["chrom2"]]) if names is None else names
    rows = rows if "value" in rows.columns else rows.with_columns(value=pl.lit(1.0))
    return Table(rows, tuple(Sequence(name, 0) for name in names.unique(maintain_order=True)))


def to_shape(table: Table, shape: Shape) -> Table:
    """Derives sectors or flows if they were requested, and puts the standard columns first."""
    rows = table.rows
    if LINE not in rows.columns:
        rows = rows.with_columns(pl.lit(None, pl.UInt32).alias(LINE))
    if shape == "sectors" and not table.sequences and "end" in rows.columns:
        one_per_sequence = "end2" not in rows.columns and rows["chrom"].is_unique().all()
        if not (one_per_sequence and (rows["start"] < rows["end"]).all()):
            rows = extents(rows)
        table = replace(table, sequences=sequences_of(rows))
    elif shape == "flows" and "start2" in rows.columns:
        table = replace(flow_table(rows.drop("start", "end", "start2", "end2")), skipped=table.skipped)
        rows = table.rows
    first = [name for name in (_COLUMNS[shape] if shape == "tree" else STANDARD_COLUMNS) if name in rows.columns]
    order = dict.fromkeys([*first, *(name for name in rows.columns if not name.startswith("_")), *rows.columns])
    return replace(table, rows=pl.DataFrame([rows[name] for name in order]))
