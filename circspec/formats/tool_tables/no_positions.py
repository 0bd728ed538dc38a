"""Refuses the tables that tools write without positions, and names the file to use."""

from pathlib import Path

from msgspec import Struct

from circspec.diagnostics import error
from circspec.formats.io.source import Source
from circspec.formats.table import Request
from circspec.formats.tool_tables.sampling import header_names
from circspec.formats.tool_tables.tool_rows import find_column

_POSITIONS = "start|Gene Start|loc.start|Start_Position|begin|pos|position"


class _Table(Struct, frozen=True):
    what: str
    signature: tuple[str, ...]
    remedy: str
    siblings: tuple[str, ...] = ()  # the endings of the files with the same name that have the positions


_TABLES = (
    _Table("Prokka's table", ("locus_tag", "ftype"), "use the .gff or .gbk file of the same run", (".gff", ".gbk")),
    _Table("BUSCO's table for proteins or transcripts", ("Busco id", "Status"), "run BUSCO with `-m genome`"),
    _Table(
        "AMRFinderPlus's report on proteins",
        ("Protein id|Protein identifier", "Element symbol|Gene symbol", "Method"),
        "run AMRFinderPlus with `--nucleotide` or `--gff`",
    ),
    _Table(
        "GISTIC's table of genes",
        ("Gene Symbol", "Gene ID|Locus ID", "Cytoband"),
        "use scores.gistic, all_lesions or focal_input.seg.txt from the same run",
    ),
    _Table("FACETS's table from procSample", ("num.mark", "cnlr.median"), "save the `cncf` table that emcncf returns"),
)


def refuse_without_positions(source: Source, request: Request) -> None:
    """A spec may still use such a table in a way that needs no positions, or say how to read it."""
    needs_positions = request.shape in ("records", "intervals", "links") and not request.whole_sectors
    if not needs_positions or request.format or request.columns or source.is_binary:
        return
    names = header_names(source)
    for table in _TABLES if names and not find_column(names, _POSITIONS) else ():
        if all(find_column(names, each) for each in table.signature):
            stem = source.path.name.removesuffix(".gz")
            beside = (source.path.with_name(Path(stem).stem + ending) for ending in table.siblings)
            hint = next((f"use {path.name}, which is beside it" for path in beside if path.is_file()), table.remedy)
            place = source.place(source.sample.header_line)
            raise error("unknown_columns", f"this is {table.what}, which has no positions", place, hint)
