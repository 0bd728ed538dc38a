"""Reads lists of sequences and their lengths: chrom.sizes files and FASTA indexes."""

from collections.abc import Sequence
from functools import partial

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, Place, error
from circspec.formats.evidence.measures import counts_rows
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.shapes import sequences_of
from circspec.formats.table import Request, Table
from circspec.formats.text.assemble import ColumnLayout, assemble
from circspec.formats.text.cells import Cells
from circspec.formats.text.delimiter import majority
from circspec.formats.text.number_formats import approximate, is_number, is_whole
from circspec.formats.text.sample import Sample

_OPTIONS = ("columns", "delimiter", "header", "decimal")
_INDEX_FIELDS = ("chrom", "length", "offset", "linebases", "linewidth")


def check_lengths(cells: Cells, rows: pl.DataFrame, name: str, end: str) -> None:
    """Rejects repeated names and negative lengths. `rows` was read from the columns `name` and `end` of `cells`."""
    cells.refuse(~rows["chrom"].is_first_distinct(), name, "{} is defined twice", "remove or rename one of the two")
    cells.refuse(rows["end"] < rows["start"], end, "a sequence cannot end at {}, before it starts")


def read_lengths(source: Source, request: Request, log: Log, names: Sequence[str], chrom: str, length: str) -> Table:
    if request.one_based is not None:
        raise error("bad_option", "`one_based` does not apply to lengths", Place(source.name), "remove `one_based`")
    renamed = {"end": "length", "name": "chrom"}
    request = replace(request, columns={renamed.get(role, role): name for role, name in request.columns.items()})
    parsed = assemble(source, request, log, ColumnLayout(names, {"chrom": chrom, "length": length}, free_form=True))
    end = parsed.cells.positions(parsed.roles["length"])
    rows = parsed.rows.with_columns(start=pl.lit(0, end.dtype), end=end, length=end)
    check_lengths(parsed.cells, rows, parsed.roles["chrom"], parsed.roles["length"])
    return Table(rows, sequences_of(rows), parsed.skipped)


def _read_sizes(source: Source, request: Request, log: Log) -> Table:
    """A list of lengths may have other columns too, such as a start of 0 or 1, or a count of genes."""
    sample = source.sample
    numeric = [at for at in range(sample.width) if sample.is_numeric(at)]
    if request.columns or not numeric or (1 in numeric and (sample.width == 2 or _could_be_lengths(sample.column(1)))):
        if len(numeric) > 1 + (0 in numeric) and not (request.columns or request.format):
            _note_columns(source, 0, 1, log)
        return read_lengths(source, request, log, _INDEX_FIELDS[:2], "chrom", "length")
    chrom = next((at for at in range(sample.width) if at not in numeric), 0)
    candidates = [at for at in numeric if at != chrom] or numeric
    length = next((at for at in candidates if _could_be_lengths(sample.column(at))), candidates[-1])
    _note_columns(source, chrom, length, log)
    return read_lengths(source, request, log, sample.names, sample.names[chrom], sample.names[length])


def _note_columns(source: Source, chrom: int, length: int, log: Log) -> None:
    if not source.sample.header:
        message = f"the names are read from column {chrom + 1}, and the lengths from column {length + 1}"
        hint = f"set `columns: {{chrom: {chrom + 1}, length: {length + 1}}}` to confirm this"
        log.note("guessed_columns", message, source.place(source.sample.first_line), hint)


def _could_be_lengths(cells: list[str]) -> bool:
    """A start is 0 or 1, and a number of the sequence counts the rows."""
    return not set(cells) <= {"0", "1"} and not counts_rows(cells, least=2)


def _recognises_sizes(source: Source) -> bool:
    """Accepts two columns only for sectors or records, because for a track they are positions."""
    sample = source.sample
    if sample.header is not None or source.request.shape not in ("records", "sectors"):
        return False
    if source.request.shape == "sectors" and sample.width in (2, 3) and not sample.is_numeric(1):
        # A length and a name, or a number, a name and a length.
        return sample.is_numeric(0) and (sample.width == 2 or sample.is_numeric(2))
    if not sample.matches_column(1, is_number):
        return False
    names = sample.column(0)
    if _has_length_and_count(sample):
        return True
    if source.request.shape == "sectors" and sample.width > 3 and len(set(names)) == len(names):
        # Labels, colours or orientations may follow the length.
        return not any(is_number(cell) for row in sample.rows for cell in row[2:])
    plain = sample.width == 2 or (sample.width == 3 and not any(map(is_number, sample.column(2))))
    return plain and (source.request.shape == "sectors" or len(set(names)) == len(names))


def _has_length_and_count(sample: Sample) -> bool:
    """Whether each name comes once, with two numbers that cannot be a start and an end."""
    if sample.width != 3 or len(sample.rows) < 2 or len(set(sample.column(0))) < len(sample.rows):
        return False
    pairs = zip(sample.column(1), sample.column(2), strict=True)
    return all(is_whole(count) and approximate(length) > 100 * approximate(count) for length, count in pairs)


def _recognises_index(source: Source) -> bool:
    sample = source.sample
    if source.request.shape not in ("records", "sectors") or sample.width not in (5, 6):
        return False
    if sample.header is not None or not sample.matches_columns(None, is_number, is_number, is_number, is_number):
        return False
    rows = [[*map(approximate, row[1:5])] for row in sample.rows if len(row) > 4 and all(map(is_number, row[1:5]))]
    ends = [0, *(offset + length for length, offset, _, _ in rows)]
    unique = len(set(sample.column(0))) == len(sample.rows)
    consistent = majority(0 < row[3] - row[2] <= 2 and row[1] > end for row, end in zip(rows, ends, strict=False))
    return unique and consistent and majority(bases >= min(length, 20) for length, _, bases, _ in rows)


SIZES = Format(
    name="chrom.sizes",
    guesses="Which columns are the name and the length, if they are not the first two. Set `columns`",
    summary="Sequence names and lengths",
    endings=(".sizes", ".chromsizes", ".genome", ".len", ".lens"),
    shapes=("sectors", "intervals"),
    coordinates="lengths",
    columns="`length`",
    recognises=_recognises_sizes,
    read=_read_sizes,
    options=_OPTIONS,
    aliases=("sizes", "genome"),
)
INDEX = Format(
    name="fai",
    summary="A samtools index of a FASTA or FASTQ file",
    endings=(".fai",),
    shapes=("sectors", "intervals"),
    coordinates="lengths",
    columns="`length`, `offset`, `linebases`, `linewidth`",
    recognises=_recognises_index,
    read=partial(read_lengths, names=_INDEX_FIELDS, chrom="chrom", length="length"),
    options=_OPTIONS,
)
