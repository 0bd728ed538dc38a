"""Reads the files that `init` is given, and reports those that cannot be read."""

import os
import re
from collections.abc import Callable
from pathlib import Path

import polars as pl

from circspec import formats
from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Diagnostic, Log, Place, counted, error, listing
from circspec.formats.detection import detect
from circspec.formats.evidence.names import is_sequence_name
from circspec.formats.format import Format
from circspec.formats.refused import refuse_unread_format
from circspec.formats.table import LINE, STANDARD_COLUMNS, KnownSectors, Request, Table
from circspec.formats.text.assemble import is_unnamed_column
from circspec.formats.text.headers import find_by_part, find_interval
from circspec.genome.assembly import Assembly, Origin
from circspec.genome.selection import MAX_SECTORS
from circspec.inputs.files import named_from
from circspec.tools.init.data_file import LARGEST_SCAN, SEQUENCE_RECORDS, SMALL_VARIANTS, DataFile
from circspec.tools.init.folders import files_in

_INDEXES = (".bai", ".csi", ".tbi", ".gzi", ".crai")
_MOST_NUMBERED = 100  # chromosomes
_FEW_ROWS, _LARGEST_CODE = 10, 9
_MOST_RINGS = 200  # of a heat map, for each to be a px high
_NOT_A_POSITION = re.compile(r"(?i)score|year|count|len|(?<![a-z])id(?![a-z])")
_NO_POSITIONS = "cannot tell which columns are the positions"


def survey_all(paths: list[Path], folder: Path, log: Log, excerpts: bool) -> tuple[list[DataFile], set[Path]]:
    """Reads all files. Also returns the paths that were found in a folder, and not named.

    Unreadable files are reported together. Among several files, an index or an empty one is ignored.
    """
    named = [path for path in paths if not os.path.isdir(path)]  # noqa: PTH112 (never raises)
    listed = list(dict.fromkeys(own for path in paths for own in ([path] if path in named else files_in(path, log))))
    files = []
    unread: list[Diagnostic] = []
    reported: list[Diagnostic] = []
    for path in listed:
        if len(listed) > 1 and path.suffix in _INDEXES:
            log.note("index_file", "this file is an index, so it gets no layer", Place(str(path)))
            continue
        try:
            files.append(survey(path, folder, excerpts))
        except CircspecError as fault:
            (reported if path in named else unread).append(fault.diagnostics[-1])
    if any(each.code != "empty_file" for each in reported) or not files:
        raise CircspecError(*reported, *unread) if reported or unread else _nothing()
    files = _with_known_sequences(files, folder)
    for diagnostic in reported:
        log.add(replace(diagnostic, severity="warning", message=f"{diagnostic.message}, so it gets no layer"))
    for diagnostic in unread:
        log.add(replace(diagnostic, severity="note", message=f"this file is not used: {diagnostic.message}", hint=None))
    return files, set(listed) - set(named)


def _with_known_sequences(files: list[DataFile], folder: Path) -> list[DataFile]:
    """Reads a file again if the sequences that the other files describe show what its columns are."""
    sequences = {each.name: each for file in files for each in file.sequences}

    def lacks_only_chrom(file: DataFile) -> bool:
        return len(sequences) == 1 and file.no_positions is not None and "start" in find_interval(file.cells.columns)

    def may_be_links(file: DataFile) -> bool:
        is_named = file.format.name == "circos" and file.is_placed and "name" in file.rows.columns
        return is_named and all(name in sequences for name in file.rows["name"].head(50))

    if not any(lacks_only_chrom(each) or may_be_links(each) for each in files):
        return files
    known = Assembly(tuple(sequences.values()), Origin("nothing")).as_evidence()
    return [
        survey(each.path, folder, sectors=known) if lacks_only_chrom(each) or may_be_links(each) else each
        for each in files
    ]


def _nothing() -> CircspecError:
    return error("no_data", "there is nothing to draw", hint="give data files; `circspec formats` lists the formats")


def survey(path: Path, folder: Path, excerpts: bool = False, sectors: KnownSectors | None = None) -> DataFile:
    """Reads one file. `folder` is the spec's folder.

    With `excerpts`, very large association results are judged by an excerpt.
    """
    if not os.path.isfile(path):  # noqa: PTH113 (never raises)
        hint = "give local data files; `circspec formats` lists the formats"
        raise error("missing_file", "cannot find this file", Place(str(path)), hint)

    def read(request: Request) -> Table:
        # The trial build reports the reader's warnings.
        return formats.read(path, str(path), request, Log())

    request = Request(deferred=True, sectors=sectors)
    source = formats.Source(path, str(path), request=request)
    refuse_unread_format(source)
    found = detect(source, request)
    if found.name in SEQUENCE_RECORDS:
        request = Request("intervals")  # as the figure will, so that it need not parse the file again
    file = DataFile(path, named_from(folder, path), found, Table(pl.DataFrame()), tuple(source.head))
    if found.name in ("gwas", "vcf"):  # their layers use only standard columns
        is_huge = path.stat().st_size > LARGEST_SCAN
        request = replace(request, mentioned="allele_fraction", excerpt=excerpts and is_huge and found.name == "gwas")
    try:
        source.request = request
        table = formats.read_source(source, request, Log())
        reason = _why_not_placed(found, table, path)
    except CircspecError as fault:
        reason = fault.diagnostics[-1]
        if reason.code != "unknown_columns" and not (_may_be_plain(found) and source.sample.header):
            raise
    if reason:
        return replace(file, table=_as_columns(path, reason), no_positions=reason)
    rows = table.rows
    if rows.is_empty() and not table.sequences:
        raise _no_rows(table, Place(str(path)))
    if file.is_tree and rows.height > MAX_SECTORS:
        message = f"this tree has {rows.height:,} leaves, but the limit is {MAX_SECTORS:,}"
        raise error("limit", message, Place(str(path)), "prune the tree, or draw one of its clades")
    return _with_rows(file, table, read)


def _with_rows(file: DataFile, table: Table, read: Callable[[Request], Table]) -> DataFile:
    """Some files are read again, in the shape that their layers will use."""
    found, rows, structural = file.format, table.rows, None
    if found.name == "anchors" and "chrom" not in rows.columns:
        table = read(Request("links"))  # which says that the BED files are missing
    elif found.name in ("vcf", "bcf") and not rows["type"].is_in([*SMALL_VARIANTS, "REF", "OVERLAP"]).all():
        structural = read(Request("links", mentioned="")).rows
    elif found.name == "circos" and "value" not in rows.columns and (rows["start"] > rows["end"]).mean() > 0.5:  # type: ignore[operator]
        table = read(Request("intervals", fourth="value"))  # a position and a value
    return replace(file, table=table, structural=structural)


def _no_rows(table: Table, place: Place) -> CircspecError:
    if "missing_position" in table.skipped:
        hint = "`circspec read FILE --explain` shows how it is read; in a spec, `columns` names the positions"
        return error("empty_file", "no row of this file has a position", place, hint)
    return error("empty_file", "this file has no records", place, "check the step that wrote this data")


def _may_be_plain(found: Format) -> bool:
    """A column of names and one of numbers look like the lengths of sequences."""
    return found.generic or found.name == "chrom.sizes"


def _why_not_placed(found: Format, table: Table, path: Path) -> Diagnostic | None:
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
    if is_guess and ((are_items and not are_sequences) or (are_codes and names.str.contains(r"^\d$").all())):
        return reason
    return reason if found.name in ("table", "circos") and _is_only_by_order(table, are_sequences) else None


def _is_only_by_order(table: Table, are_sequences: bool) -> bool:
    """Whether a header names neither the sequence nor the one position, and their columns look like something else."""
    columns = table.reading.columns if table.reading else {}
    if "end" in columns or not {"chrom", "start"} <= columns.keys():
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


def _as_columns(path: Path, reason: Diagnostic) -> Table:
    try:
        table = formats.read(path, str(path), Request("columns"), Log())
    except CircspecError:
        raise CircspecError(reason) from None
    if table.reading is None or table.reading.format.what != "table" or table.rows.is_empty():
        raise CircspecError(reason)
    return table


def warn_of_gaps(file: DataFile, log: Log) -> None:
    """Warns about content that the file's layers would ignore without a message."""
    if file.rows.is_empty():
        log.warn("empty_file", "this file has no records, so it gets no layer", Place(str(file.path)))
    elif file.is_placed and file.extents.is_empty() and not file.describes_genome:
        hint = "check the step that wrote this data; reads must be mapped"
        log.warn("empty_file", "no record of this file has a position", Place(str(file.path)), hint)
    texts = file.rows.select(pl.col(pl.String)) if file.format.name in ("table", "matrix") else pl.DataFrame()
    others = texts.drop("chrom", "chrom2", "name", strict=False)
    mixed = [column for column in others if 0 < _not_numbers(column).sum() * 2 < column.count()]
    if mixed:
        first = file.rows.filter(_not_numbers(mixed[0])).row(0, named=True)
        message = f"'{mixed[0].name}' is not drawn as numbers, because it also contains '{first[mixed[0].name]}'"
        if len(mixed) > 1:
            message += f"; there is also text among the numbers of {listing(each.name for each in mixed[1:])}"
        log.warn("text_in_values", message, Place(str(file.path), first[LINE]), "fix that cell, or write NA")
    if not file.is_placed and file.cells.width > max(_MOST_RINGS, 2 * file.cells.height):
        message = f"this table has {file.cells.width:,} columns, and only {counted(file.cells.height, 'row')}"
        hint = "a heat map has a thin ring for each column; to draw them around the circle, swap the rows and columns"
        log.warn("wide_table", message, Place(str(file.path)), hint)


def _not_numbers(column: pl.Series) -> pl.Series:
    return column.is_not_null() & column.cast(pl.Float64, strict=False).is_null()


def understood(file: DataFile) -> str:
    """Says in words what a file was read as."""
    if file.no_positions:
        columns = listing(file.cells.columns, 8)
        return f"{file.path.name} is a table of {file.rows.height:,} rows, with the columns {columns}"
    if file.only_lengths:
        longest = max((each.end for each in file.sequences), default=0)
        return f"{file.path.name} has {counted(len(file.sequences), 'name')} with lengths of up to {longest:,.0f}"
    return f"{file.path.name} is read as {file.format.name}: {file.format.summary.partition('. ')[0]}"
