"""Tells a table of names and numbers from one of positions, where the reader could only guess."""

import re
from pathlib import Path

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Diagnostic, Place
from circspec.formats.evidence.names import is_sequence_name
from circspec.formats.format import Format
from circspec.formats.table import STANDARD_COLUMNS, Table
from circspec.formats.text.assemble import is_unnamed_column
from circspec.formats.text.headers import find_by_part, find_interval

_MOST_NUMBERED = 100  # chromosomes
_SHORTEST_SEQUENCE = 100  # bases
_FEW_ROWS, _LARGEST_CODE = 10, 9
_NOT_A_POSITION = re.compile(r"(?i)score|year|count|len|(?<![a-z])id(?![a-z])")
_NO_POSITIONS = "cannot tell which columns are the positions"


def why_not_placed(found: Format, table: Table, path: Path) -> Diagnostic | None:
    """A table of names and numbers may be read as intervals or as lengths, though it is neither."""
    rows, reason = table.rows, Diagnostic("error", "unknown_columns", _NO_POSITIONS, Place(str(path)))
    if rows.is_empty() or not (found.generic or found.name == "matrix"):
        return None
    if "start" not in rows.columns or "chrom" not in rows.columns:
        return reason
    others = [name for name in rows.columns if name not in STANDARD_COLUMNS and re.search(r"(?i)[2b]$", name)]
    if "chrom2" not in rows.columns and all(find_by_part(others, role) for role in ("start", "end")):
        return replace(reason, message="its rows seem to be links, but no columns are named chrom and chrom2")
    is_guess = table.reading is not None and table.reading.guessed and found.name == "table"
    is_guess |= found.name in ("circos", "bed") and _is_matrix_without_header(rows)
    names = rows["chrom"].drop_nulls().head(200)
    are_items = names.n_unique() > 0.6 * len(names) > 2 or rows["start"].dtype.is_float()
    # Samples are numbered as chromosomes are, but there are more of them.
    are_numbered = names.n_unique() > _MOST_NUMBERED and names.str.contains(r"^\d+$").all()
    are_sequences = not are_numbered and any(is_sequence_name(name, None) for name in names[:3])
    # Zeros and ones, as in a table of which genomes have which genes, look like numbered chromosomes.
    are_codes = rows.height > _FEW_ROWS and not (rows["start"] > _LARGEST_CODE).any()
    # Genes that are numbered along one sequence do so too.
    are_in_a_row = rows.height > 2 * _FEW_ROWS and (rows["start"].diff() > 0).sum() > 0.9 * rows.height
    # Among many genes, some have names like those of sequences.
    are_many = rows["chrom"].n_unique() > _MOST_NUMBERED and not (rows["end"] > _SHORTEST_SEQUENCE).any()
    is_no_sequence = are_items and (not are_sequences or are_codes or are_in_a_row or are_many)
    if is_guess and (is_no_sequence or (are_codes and names.str.contains(r"^\d$").all())):
        return reason
    return reason if found.name in ("table", "circos") and _is_only_by_order(table, are_sequences) else None


def _is_only_by_order(table: Table, are_sequences: bool) -> bool:
    """Whether a header names neither the sequence nor the one position, and their columns look like something else."""
    columns = table.reading.columns if table.reading else {}
    has_named_ends = "chrom2" in columns and table.reading is not None and not table.reading.guessed
    if "end" in columns or has_named_ends or not {"chrom", "start"} <= columns.keys():
        return False
    chrom, start = columns["chrom"].what, columns["start"].what
    if chrom != start and is_unnamed_column(start):
        # With no header, a position follows its sequence, perhaps after a name.
        return is_unnamed_column(chrom) and not 0 < _number_of(start) - _number_of(chrom) <= 2
    if chrom == start or find_interval([chrom, start]) or find_by_part([start], "position"):
        return False
    return not are_sequences or _NOT_A_POSITION.search(start) is not None


def _number_of(unnamed_column: str) -> int:
    return int(re.sub(r"\D", "", unnamed_column))


def _is_matrix_without_header(rows: pl.DataFrame) -> bool:
    """Nearly every row has its own name, and the first two numbers are not the ends of intervals."""
    is_unordered = (rows["start"] > rows["end"]).sum() > 0.1 * rows.height
    return rows["chrom"].n_unique() > 0.9 * rows.height and (rows["start"].dtype.is_float() or is_unordered)
