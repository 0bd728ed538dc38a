"""Reads the output of MUMmer's show-coords, with any of its flags."""

import re

import polars as pl

from circspec.diagnostics import Log, Place, error
from circspec.formats.alignments.pairwise import LENGTHS, SHAPES, alignment_table, directed_span, side_fields
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Request, Table
from circspec.formats.text.cells import Cells
from circspec.formats.text.loading import split
from circspec.formats.text.resaved import first_lines, record_lines
from circspec.formats.text.splitting import TEXT, WHITESPACE

_FIRST = ("S1", "E1", "S2", "E2", "length", "length2")
_PERCENT, _FRAME = r"[0-9]+\.[0-9]+ ", "-?[1-3] "
_WHOLE = r"(?:[0-9]+|[0-9](?:\.[0-9]+)?[eE]\+?[0-9]{1,2}) "  # R writes 1e+05
# These optional column groups are recognised by their number format, because -H prints no header.
_GROUPS = {
    ("identity",): "[0-9][-+.0-9eE]* ",
    ("similarity", "stops"): _PERCENT * 2 + f"(?=(?:{_WHOLE * 2})?(?:{_PERCENT * 2})?{_FRAME * 2}\\S+ \\S)",
    LENGTHS: f"(?!{_FRAME * 2}){_WHOLE * 2}",
    ("coverage", "coverage2"): _PERCENT * 2,
    ("frame", "frame2"): _FRAME * 2,
}
_RECORD = re.compile(_WHOLE * 6 + "".join(f"({group})?" for group in _GROUPS.values()) + r"\S+ [^\s\[]\S*(?: \[\w+\])?")
_BTAB_FIELDS = (
    *("query", "date", LENGTHS[1], "program", "file", "reference", "S2", "E2", "S1", "E1", "identity", "similarity"),
    *("length2", "unused1", "unused2", "unused3", "unused4", "unused5", LENGTHS[0]),
)
_BTAB = re.compile(r"[^\t]+\t[^\t]+\t[0-9]+\t(?:NUCMER|PROMER)\t")
_BANNER = r"^\s*(?:NUCMER|PROMER)\s*$|\[S1\]|^=+\s*$"
_BAR = r"\s\|\s(?:(?:cs:Z:|[:*+-])\S*$)?"  # QUAST adds the differences after a last bar


def _layout(line: str) -> list[str] | None:
    """Returns the column names of a line, if it is an alignment whose lengths agree with its positions."""
    cells = re.sub(_BAR, " ", line).split()
    found = _RECORD.fullmatch(" ".join(cells))
    if not found or any(abs(float(cells[at + 1]) - float(cells[at])) + 1 != float(cells[4 + at // 2]) for at in (0, 2)):
        return None
    present = (name for names, text in zip(_GROUPS, found.groups(), strict=True) if text for name in names)
    return [*_FIRST, *present, "reference", "query", "overlap"]


def _cells(source: Source) -> Cells:
    lines = record_lines(source)
    if lines.height and _BTAB.match(lines[TEXT][0]):
        return split(source, lines, _BTAB_FIELDS)
    banner = lines[TEXT].str.contains(_BANNER)
    inputs = lines[TEXT].str.contains(r"^\s*(?:NUCMER|PROMER)\s*$").shift(-1, fill_value=False)
    lines = lines.filter(~banner & ~inputs)
    names = _layout(lines[TEXT][0]) if lines.height else [*_FIRST, "reference", "query", "overlap"]
    if names is None:
        hint = "use the output of show-coords without editing its numbers, or set `format: table` and `columns`"
        raise error("bad_data", "expected an alignment as show-coords prints it", source.place(lines[LINE][0]), hint)
    bare = lines.with_columns(pl.col(TEXT).str.replace_all(_BAR, " "))
    cells = split(source, bare, names, WHITESPACE, required=len(names) - 1)
    shifted = ~cells.frame["overlap"].str.starts_with("[")
    cells.refuse(shifted, "S1", "this line has more columns than the first", "save each run in a separate file")
    return cells


def _read(source: Source, request: Request, log: Log) -> Table:
    cells = _cells(source)
    measures = [
        name for name in ("length", "length2", *(name for names in _GROUPS for name in names)) if name in cells.names
    ]
    decimal = ("identity", "similarity", "stops", "coverage", "coverage2")
    rows = pl.DataFrame(
        [
            cells.required("reference").alias("chrom"),
            *directed_span(cells, "S1", "E1"),
            cells.required("query").alias("chrom2"),
            *directed_span(cells, "S2", "E2", "2"),
            *(cells.numbers(name) if name in decimal else cells.integers(name) for name in measures),
            cells.lines,
        ]
    )
    if "overlap" in cells.names and cells.frame["overlap"].is_not_null().any():
        rows = rows.with_columns(cells.text("overlap").str.strip_chars("[]"))
    if rows.height and "identity" not in measures and request.shape != "sectors":
        message = "show-coords -b does not print the direction of alignments, so none is drawn as inverted"
        log.warn("no_direction", message, Place(source.name), "run show-coords without -b")
    return alignment_table(source, request, log, rows)


def _recognises(source: Source) -> bool:
    lines = first_lines(source)
    has_header = any(re.search(r"\[S1\]\s+\[E1\]|^(?:NUCMER|PROMER)\s*$", line) for line in lines)
    return has_header or any(_BTAB.match(line) or _layout(line) for line in lines[:4])


SHOW_COORDS = Format(
    name="show-coords",
    summary="nucmer or promer alignments, with any of -B, -b, -c, -d, -H, -l, -o and -T. "
    "The first end is the reference",
    endings=(".coords", ".1coords", ".mcoords"),
    shapes=SHAPES,
    coordinates="1-based, inclusive; start is after end on the minus strand",
    columns="`name` (the query), `length`, `length2`, `identity`, and if present `similarity`, `stops`, "
    "`target_length`, `query_length`, `coverage`, `coverage2`, `frame`, `frame2`, `overlap`",
    fields=side_fields(("reference", "S1", "E1"), ("query", "S2", "E2")),
    recognises=_recognises,
    read=_read,
    aliases=("coords", "mummer", "nucmer"),
)
