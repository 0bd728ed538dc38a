"""Says what a file was read as, and what its layers cannot show."""

import re

import polars as pl

from circspec.diagnostics import Log, Place, counted, listing
from circspec.formats.table import LINE
from circspec.tools.init.data_file import DataFile

_MOST_RINGS = 200  # of a heat map, for each to be a px high


def warn_of_gaps(file: DataFile, log: Log) -> None:
    """Warns about content that the file's layers would ignore without a message."""
    if file.rows.is_empty():
        log.warn("empty_file", "this file has no records, so it gets no layer", Place(str(file.path)))
    elif file.is_placed and file.extents.is_empty() and not file.describes_genome:
        hint = "check the step that wrote this data; reads must be mapped"
        log.warn("empty_file", "no record of this file has a position", Place(str(file.path)), hint)
    texts = file.rows.select(pl.col(pl.String)) if file.format.name in ("table", "matrix") else pl.DataFrame()
    others = texts.drop(name for name in texts.columns if name == "name" or re.search(r"(?i)chr", name))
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


def warn_of_other_lengths(files: list[DataFile], log: Log) -> None:
    """An annotation of another version of a sequence has its genes in the wrong places."""
    for fasta in (each for each in files if each.only_lengths and each.has_bases):
        for file in (each for each in files if each.has_genes):
            pairs = ((own, fasta.sequences[at]) for own in file.sequences[:200] for at in fasta.names.find(own.name))
            if differing := next((pair for pair in pairs if abs(pair[0].end - pair[1].end) > 1), None):
                own, other = differing
                message = f"{own.name} has {own.end:,.0f} bp here, but {other.end:,.0f} bp in {fasta.path.name}"
                log.warn("other_assembly", message, Place(str(file.path)), "check that both files are of one version")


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
