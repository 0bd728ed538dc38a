"""Reads Circos's link files, and any other table of links that has no header."""

import math
import re
from collections import Counter

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, error
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.intervals.headerless import INTERVAL_TESTS, is_word, with_next_column
from circspec.formats.io.source import Source
from circspec.formats.table import INTERVAL_COLUMNS, LINE, LINK_COLUMNS, OPTION, Request, Table
from circspec.formats.tables.guessed import guess_layout, read_guessed
from circspec.formats.text.assemble import ParsedRows, assemble
from circspec.formats.text.circos_options import is_options
from circspec.formats.text.delimiter import majority
from circspec.formats.text.number_formats import is_number, is_whole
from circspec.formats.text.positions import zero_based
from circspec.formats.text.sample import Sample

_SEQUENCE_NAME = re.compile(r"(?i:chr|scaf|contig|ctg)|[a-z]{2}(?:\d+|[XY])$|[XY]$|MT$|[A-Z]{2}_?\d{6}")
_GENOME_NAME = re.compile(r"[A-Za-z][\w. -]{2,}")


def has_two_ends(source: Source) -> bool:
    """Whether the second three columns are an interval too, and not a label or values."""
    sample, request = source.sample, source.request
    if not sample.matches_columns(*INTERVAL_TESTS, *INTERVAL_TESTS):
        return False
    if request.shape in ("links", "flows"):
        return True
    if sample.matches_column(3, is_word):
        firsts = set(sample.column(0))
        placed = sample.matches_column(3, lambda cell: cell in firsts or _SEQUENCE_NAME.match(cell))
        if request.shape == "records" and request.sectors:
            placed |= sample.matches_column(3, request.sectors.length_of)
        # Labels seldom repeat as the names of sequences do.
        repeated = 4 * len(set(sample.column(3))) <= len(sample.rows) and sample.matches_columns(
            is_whole, is_whole, at=4
        )
        return request.fourth != "name" and (placed or (repeated and not source.file_name.endswith(".bed")))
    large_positions = all(
        sample.matches_column(index, lambda cell: is_whole(cell) and len(cell) > 4) for index in (4, 5)
    )
    return request.fourth is None and large_positions and sample.matches_column(3, lambda cell: len(cell) <= 2)


def _has_ids(source: Source) -> bool:
    """Whether each link is written as two lines with the same id."""
    sample = source.sample
    if not sample.matches_columns(None, *INTERVAL_TESTS) or has_two_ends(source):
        return False
    paired = majority(count == 2 for count in Counter(sample.column(0)).values())
    if source.request.shape in ("links", "flows"):
        return sample.matches_column(1, is_word) or (
            paired and sample.matches_column(2, is_number) and not _has_points(sample)
        )
    # One bad start among a few rows must not make them look like ids.
    return (
        paired
        and majority(map(is_word, sample.column(1)))
        and (sample.width == 4 or sample.matches_column(4, is_options))
    )


def _has_points(sample: Sample) -> bool:
    """Whether the rows are links written as chrom, position, chrom, position."""
    firsts = set(sample.column(0))
    named = sample.matches_column(2, is_word) or sample.matches_column(2, lambda cell: cell in firsts)
    return sample.matches_columns(None, is_number, None, is_number) and named


def _recognises_links(source: Source) -> bool:
    if source.sample.header is not None:
        return False
    points = source.request.shape in ("links", "flows", "records") and _has_points(source.sample)
    return (
        has_two_ends(source) or _has_ids(source) or (points and source.sample.matches_column(2, _SEQUENCE_NAME.match))
    )


def read_links(source: Source, request: Request, log: Log) -> Table:
    """Reads links with no header. Their ends may be in any columns."""
    sample = source.sample
    is_usual = (_has_ids(source) and sample.width < len(LINK_COLUMNS)) or (
        sample.width < len(LINK_COLUMNS) and _has_points(sample)
    )
    if not is_usual and (guessed := guess_layout(source, replace(request, shape="links"), log)):
        return read_guessed(source, request, log, guessed)
    return _links_in_circos_order(source, request, log)


def _read_circos_links(source: Source, request: Request, log: Log) -> Table:
    """`format: links` states the order of the columns."""
    return (_links_in_circos_order if request.format else read_links)(source, request, log)


def _links_in_circos_order(source: Source, request: Request, log: Log) -> Table:
    sample = source.sample
    if _has_ids(source):
        layout = with_next_column(sample, ("id", *INTERVAL_COLUMNS), None)
        layout = replace(layout, roles={**layout.roles, "name": "id"})
        # Each line is one end of a link, so it must not be read as an interval across the origin.
        parsed = assemble(source, replace(request, one_based=None), log, layout)
        skipped = {cause: math.ceil(lines / 2) for cause, lines in parsed.skipped.items()}  # a record is two lines
        return Table(_paired(parsed, bool(request.one_based)), skipped=skipped)
    fields: tuple[str, ...] = LINK_COLUMNS
    if not sample.matches_columns(*INTERVAL_TESTS, *INTERVAL_TESTS) and _has_points(sample):
        fields = ("chrom", "start", "chrom2", "start2")
    elif sample.width < len(LINK_COLUMNS):
        hint = "write a link as `chrom start end chrom2 start2 end2`, or as two lines of `id chrom start end`"
        message = f"expected a link, found {sample.width} fields; these rows can be drawn as intervals, in a track"
        raise error("wrong_shape", message, source.place(sample.first_line), hint)
    layout = with_next_column(sample, fields, None)
    if "name" in layout.roles and set(sample.column(len(fields))) <= {"+", "-"}:
        message = f"column {len(fields) + 1} is read as the strand, so a link with - is inverted"
        if "strand" not in request.columns:
            hint = f"set `columns: {{strand: {len(fields) + 1}}}` to confirm this"
            log.note("guessed_columns", message, source.place(sample.first_line), hint)
        layout = replace(layout, roles={**layout.roles, "strand": layout.roles["name"]})
    if request.shape == "links" and not request.format and fields == LINK_COLUMNS:
        _note_two_genomes(source, request, log)
    return assemble(source, request, log, layout).table()


def _note_two_genomes(source: Source, request: Request, log: Log) -> None:
    """A table of synteny may end in the names of its two genomes, whose chromosomes are numbered alike."""
    sample = source.sample
    if sample.width < len(LINK_COLUMNS) + 2 or len(sample.rows) < 5 or (request.sectors and request.sectors.has_groups):
        return
    first, second = (set(sample.column(at)) for at in (sample.width - 2, sample.width - 1))
    are_names = len(first) == len(second) == 1 and first != second and all(map(_GENOME_NAME.fullmatch, first | second))
    if are_names and not set(sample.column(0)).isdisjoint(sample.column(3)):
        message = f"every link ends in {first.pop()} and {second.pop()}; if these are two genomes, they share sectors"
        hint = (
            "give each genome an entry in `groups`, and set `group` and `group2`; or set `format: links` for one genome"
        )
        log.note("two_genomes", message, source.place(sample.first_line), hint)


def _paired(parsed: ParsedRows, one_based: bool) -> pl.DataFrame:
    rows = parsed.rows
    if one_based:
        rows = rows.with_columns(zero_based(rows["start"], rows["end"], of_link=True))
    ids = parsed.cells.required("id")
    if len(ids) % 2 or (ids.gather_every(2) != ids.gather_every(2, 1)).any():
        occurrences = (
            ids.to_frame()
            .with_row_index("row")
            .select(occurrence=pl.int_range(pl.len()).over("id"), count=pl.len().over("id"), row="row", id="id")
        )
        unpaired = (occurrences["count"] % 2 == 1) & (occurrences["occurrence"] == occurrences["count"] - 1)
        parsed.cells.refuse(unpaired, "id", "the link {} has no other end", "give each id to exactly two lines")
        opening = pl.col("row").min().over("id", pl.col("occurrence") // 2)
        rows = rows[occurrences.sort(opening, "row")["row"]]
    first, second = rows.gather_every(2), rows.gather_every(2, 1)
    ends = [second[name].alias(f"{name}2") for name in INTERVAL_COLUMNS]
    shared = [name for name in rows.columns if name not in (*INTERVAL_COLUMNS, LINE)]
    links = first.with_columns(*ends, *(second[name].fill_null(first[name]) for name in shared))
    # An option called `id` overrides the word that pairs the lines, which is still the link's name.
    option = OPTION + "id"
    return links.with_columns(id=pl.coalesce(option, "id")) if option in links.columns else links


LINKS = Format(
    name="links",
    guesses="Which columns are the two ends, if the first ones do not fit; and that a last column of + and - is the "
    "strand. Set `columns`, or `format: links` for Circos's order",
    summary="Circos links, each on one line or on two lines with the same id",
    endings=(),
    shapes=("links", "intervals", "flows", "sectors"),
    coordinates="as written",
    columns="`value` or `name`, and one column per option",
    recognises=_recognises_links,
    read=_read_circos_links,
    options=TABLE_OPTIONS,
    aliases=("circos-links", "link"),
)
