"""Holds what the pairwise alignment formats have in common. The target is the first end, and the query the second."""

from collections import Counter

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, Place, listing
from circspec.formats.alignments.track_end import on_sectors
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import sector_table
from circspec.formats.table import LINK_COLUMNS, Request, Sequence, Shape, Table
from circspec.formats.text.cells import Cells

SHAPES: tuple[Shape, ...] = ("links", "intervals", "sectors")
LENGTHS = ("target_length", "query_length")
TWO_GENOMES_HINT = "give each genome an entry in `groups`, and set `group` and `group2` in the layer's `data`"


def alignment_table(
    source: Source, request: Request, log: Log, rows: pl.DataFrame, sequences: tuple[Sequence, ...] | None = None
) -> Table:
    """Converts alignments to the requested shape.

    `rows` has both ends with their strands, and `LENGTHS` if they are known. A row with no `chrom` did not align.
    """
    if sequences is None:
        sequences = _declared_sequences(rows, request.shape)
    if request.shape == "sectors":
        return sector_table(source, _without_duplicate_names(source, sequences, log))
    rows = rows if "name" in rows.columns else rows.with_columns(name=pl.col("chrom2"))
    unaligned = 0 if request.shape == "records" else rows["chrom"].null_count()
    if unaligned:
        rows = rows.drop_nulls("chrom")
    if request.shape == "intervals":
        rows = rows.with_columns(strand=strand_sign(pl.col("strand") != pl.col("strand2"))).drop("strand2")
        rows = rows.rename({"chrom2": "query", "start2": "query_start", "end2": "query_end"})
        rows = on_sectors(rows, source, request, log)
        if "target_start" in rows.columns:
            sequences = ()  # the lengths of the targets say nothing about the sectors
    return Table(rows, sequences, {"unaligned": unaligned} if unaligned else {})


def side_fields(target: tuple[str, str, str], query: tuple[str, str, str], *strands: str) -> dict[str, str]:
    """Returns `Format.fields` from the name, start and end of each side. With no `strands`, their order gives them."""
    strands = strands or tuple(f"the order of {start} and {end}" for _, start, end in (target, query))
    return dict(zip((*LINK_COLUMNS, "strand", "strand2", "name"), (*target, *query, *strands, query[0]), strict=True))


def strand_sign(minus: pl.Expr) -> pl.Expr:
    """Returns the strand `-` or `+`, or null where `minus` is null."""
    return pl.when(minus).then(pl.lit("-")).when(~minus).then(pl.lit("+"))


def percent(part: pl.Expr, whole: pl.Expr) -> pl.Expr:
    return pl.when(whole > 0).then(100 * part / whole)


def span(cells: Cells, start: str, end: str, suffix: str = "") -> list[pl.Series]:
    """Parses an interval that is 0-based and has its start first."""
    starts, ends = cells.integers(start), cells.integers(end)
    cells.refuse(ends < starts, end, f"{end} is {{}}, which is before {start}", "check the file's `format`")
    return [starts.alias(f"start{suffix}"), ends.alias(f"end{suffix}")]


def directed_span(cells: Cells, first: str, last: str, suffix: str = "") -> list[pl.Series]:
    """Parses an interval that is 1-based and inclusive, with its end first on the minus strand."""
    a, b = pl.lit(cells.integers(first)), pl.lit(cells.integers(last))
    ends = pl.select(start=pl.min_horizontal(a, b) - 1, end=pl.max_horizontal(a, b), strand=strand_sign(a > b))
    return [column.alias(column.name + suffix) for column in ends]


def on_forward_strand(length: str, suffix: str = "") -> list[pl.Expr]:
    """Converts minus-strand positions that count from the end of the sequence to forward-strand positions."""
    start, end, minus = pl.col(f"start{suffix}"), pl.col(f"end{suffix}"), pl.col(f"strand{suffix}") == "-"
    return [
        pl.when(minus).then(pl.col(length) - end).otherwise(start).alias(f"start{suffix}"),
        pl.when(minus).then(pl.col(length) - start).otherwise(end).alias(f"end{suffix}"),
    ]


def as_two_genomes(sides: list[pl.DataFrame]) -> tuple[Sequence, ...]:
    """Gives each sequence its group. `sides` has the names and the ends of the targets, and then of the queries."""
    grouped = zip(("target", "query"), sides, strict=False)
    return tuple(Sequence(name, end, group=group) for group, side in grouped for name, end in side.iter_rows())


def shared_names(sequences: tuple[Sequence, ...]) -> list[str]:
    """Returns the names that several of the sequences have, as those of two genomes often do."""
    return [name for name, count in Counter(each.name for each in sequences).items() if count > 1]


def _declared_sequences(rows: pl.DataFrame, shape: Shape) -> tuple[Sequence, ...]:
    """Returns the targets, then the queries. If a name has two lengths, there are two genomes, and `group` is set."""
    sides = [("chrom", LENGTHS[0], "target")]
    if shape != "intervals":
        sides.append(("chrom2", LENGTHS[1], "query"))
    found = [
        Sequence(name, length, group=group)
        for chrom, column, group in sides
        if column in rows.columns
        for name, length in rows.select(chrom, column).drop_nulls().unique(maintain_order=True).iter_rows()
    ]
    lengths = {each.name: each.end for each in found}
    if any(lengths[each.name] != each.end for each in found):
        return tuple(found)
    return tuple(Sequence(name, length) for name, length in lengths.items())


def _without_duplicate_names(source: Source, sequences: tuple[Sequence, ...], log: Log) -> list[Sequence]:
    if not (shared := shared_names(sequences)):
        return list(sequences)
    first = {each.name: each for each in reversed(sequences)}
    log.warn(
        "two_genomes",
        f"the target and the query both have {listing(shared)}, so only the target's sequences are sectors",
        Place(source.name),
        TWO_GENOMES_HINT,
    )
    return [replace(each, group=None) for each in sequences if first[each.name] is each and each.group != "query"]
