"""Reads the delta files of nucmer, promer and delta-filter."""

import re

import polars as pl

from circspec.diagnostics import Log, error
from circspec.formats.alignments.pairwise import LENGTHS, SHAPES, alignment_table, directed_span, percent, side_fields
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Request, Table
from circspec.formats.text.cells import TRUNCATED_HINT, Cells
from circspec.formats.text.loading import read_lines, split
from circspec.formats.text.splitting import TEXT, WHITESPACE

_PAIR_FIELDS = ("reference", "query", *LENGTHS)
_FIELDS = ("S1", "E1", "S2", "E2", "errors", "similarity_errors", "stop_codons")
_PROGRAM = "^(?:NUCMER|PROMER)$"


def _reference_gaps(source: Source, lines: pl.DataFrame, alignments: Cells) -> pl.Series:
    """Counts the gaps in the reference. Each alignment is followed by a line for each gap, and then by a 0."""
    is_gap = lines["gap"].is_not_null()
    is_open = (lines["gap"] != 0).fill_null(lines["is_alignment"])
    wrong = is_gap != is_open.shift(1, fill_value=False)
    if wrong.any():
        row = wrong.arg_true()[0]
        expected = "an alignment of 7 numbers" if is_gap[row] else "the position of a gap, or the 0 that ends the gaps"
        raise error("bad_data", f"expected {expected}", source.place(lines[LINE][row]), TRUNCATED_HINT)
    if lines.height and is_open[-1]:
        raise alignments.fail(-1, None, "the gaps of this alignment do not end with a 0", TRUNCATED_HINT)
    so_far = (lines["gap"] < 0).fill_null(False).cast(pl.Int64).cum_sum()
    return so_far.filter(lines["gap"] == 0) - so_far.filter(lines["is_alignment"])


def _read(source: Source, request: Request, log: Log) -> Table:
    lines = read_lines(source).with_columns(pl.col(TEXT).str.strip_chars())
    # The paths of the two inputs come before the program's name, also where several files were joined.
    is_program = lines[TEXT].str.contains(_PROGRAM)
    is_translated = (lines[TEXT] == "PROMER").any()
    lines = lines.filter(~is_program & ~is_program.shift(-1, fill_value=False))
    is_pair = lines[TEXT].str.starts_with(">")
    if lines.height and not is_pair[0]:
        message = "expected a line of > and two sequence names with their lengths"
        raise error("bad_data", message, source.place(lines[LINE][0]), "set `format` if this is not a delta file")
    lines = lines.with_columns(gap=lines[TEXT].cast(pl.Int64, strict=False))
    lines = lines.with_columns(is_alignment=~is_pair & lines["gap"].is_null())
    pairs = split(source, lines.filter(is_pair).with_columns(pl.col(TEXT).str.slice(1)), _PAIR_FIELDS, WHITESPACE)
    cells = split(source, lines.filter("is_alignment"), _FIELDS, WHITESPACE)
    owners = (is_pair.cum_sum() - 1).filter(lines["is_alignment"])
    rows = pl.DataFrame(
        [
            pairs.required("reference").gather(owners).alias("chrom"),
            *directed_span(cells, "S1", "E1"),
            pairs.required("query").gather(owners).alias("chrom2"),
            *directed_span(cells, "S2", "E2", "2"),
            *(pairs.integers(name).gather(owners) for name in LENGTHS),
            cells.integers("errors"),
            cells.lines,
        ]
    ).with_columns(length=pl.col("end") - pl.col("start"), length2=pl.col("end2") - pl.col("start2"))
    # promer's positions are bases, but it counts errors and gaps in amino acids.
    columns = pl.col("length") / (3 if is_translated else 1) + _reference_gaps(source, lines, cells)
    rows = rows.with_columns(identity=percent(columns - pl.col("errors"), columns))
    if is_translated:
        rows = rows.with_columns(
            similarity=percent(columns - cells.integers("similarity_errors"), columns),
            stops=percent(pl.lit(cells.integers("stop_codons")), 2 * columns),
        )
    return alignment_table(source, request, log, rows)


def _recognises(source: Source) -> bool:
    """show-coords starts with the same two lines, but has no > after them."""
    lines = [line.strip() for line in source.head[:20] if line.strip() and not line.startswith("#")]
    at = next((at for at, line in enumerate(lines[:2]) if re.match(_PROGRAM, line)), None)
    return at is not None and (lines[at + 1].startswith(">") if lines[at + 1 :] else "delta" in source.file_name)


DELTA = Format(
    name="delta",
    summary="nucmer or promer alignments, as they or delta-filter write them. The first end is the reference",
    endings=(".delta", ".1delta", ".mdelta"),
    shapes=SHAPES,
    coordinates="1-based, inclusive; start is after end on the minus strand",
    columns="`name` (the query), `length`, `length2`, `identity` (as show-coords gives it), `errors`, "
    "`target_length`, `query_length`, and from promer `similarity` and `stops`",
    fields=side_fields(("reference", "S1", "E1"), ("query", "S2", "E2")),
    recognises=_recognises,
    read=_read,
)
