"""Reads the files that `init` is given, and reports those that cannot be read."""

import os
from collections.abc import Callable
from pathlib import Path

import polars as pl

from circspec import formats
from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Diagnostic, Log, Place, error
from circspec.formats.detection import detect
from circspec.formats.format import Format
from circspec.formats.refused import refuse_unread_format
from circspec.formats.table import KnownSectors, Request, Table
from circspec.formats.text.headers import find_interval
from circspec.genome.assembly import Assembly, Origin
from circspec.genome.selection import MAX_SECTORS
from circspec.inputs.files import named_from
from circspec.tools.init.data_file import LARGEST_SCAN, SEQUENCE_RECORDS, SMALL_VARIANTS, DataFile
from circspec.tools.init.folders import files_in
from circspec.tools.init.unplaced import why_not_placed

_NEARLY_ALL = 0.85  # of a sequence: so far must the features of a file with no lengths reach
_INDEXES = (".bai", ".csi", ".tbi", ".gzi", ".crai")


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
    files = _with_known_sequences(_with_one_name(files, log), folder)
    for diagnostic in reported:
        log.add(replace(diagnostic, severity="warning", message=f"{diagnostic.message}, so it gets no layer"))
    for diagnostic in unread:
        log.add(replace(diagnostic, severity="note", message=f"this file is not used: {diagnostic.message}", hint=None))
    return files, set(listed) - set(named)


def _with_one_name(files: list[DataFile], log: Log) -> list[DataFile]:
    """Annotation programs often rename a sequence. One of the same length in the only FASTA file is taken for it."""
    fastas = [each for each in files if each.only_lengths and each.has_bases]
    annotations = [each for each in files if each.is_placed and (each.has_genes or each.format.name == "bed")]
    if len(fastas) != 1 or len(fastas[0].sequences) != 1 or not annotations:
        return files
    fasta, annotation = fastas[0], annotations[0]
    if annotation.has_bases or len(annotation.spans) != 1 or fasta.names.find(annotation.spans[0].name):
        return files
    own, other = fasta.sequences[0], annotation.spans[0]
    if not (own.end if annotation.sequences else _NEARLY_ALL * own.end) <= other.end <= own.end:
        return files
    message = f"'{own.name}' is taken for '{other.name}' of {annotation.path.name}, because their lengths fit"
    log.note("guessed_sector", message, Place(str(fasta.path)))
    renamed = replace(fasta.table, sequences=(replace(own, name=other.name),))
    return [replace(each, table=renamed, own_name=own.name) if each is fasta else each for each in files]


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
        reason = why_not_placed(found, table, path)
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


def _as_columns(path: Path, reason: Diagnostic) -> Table:
    try:
        table = formats.read(path, str(path), Request("columns"), Log())
    except CircspecError:
        raise CircspecError(reason) from None
    if table.reading is None or table.reading.format.what != "table" or table.rows.is_empty():
        raise CircspecError(reason)
    return table
