"""Reads Circos's data and link files, and any other table that has no header and starts with its positions."""

import math
import re
from collections import Counter

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, error
from circspec.formats.evidence.columns import Evidence
from circspec.formats.evidence.layouts import weigh_layouts
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.table import INTERVAL_COLUMNS, LINE, LINK_COLUMNS, OPTION, Request, Table
from circspec.formats.tables.guessed import columns_key, guess_layout, read_guessed
from circspec.formats.text.assemble import ColumnLayout, ParsedRows, assemble, is_unnamed_column
from circspec.formats.text.circos_options import is_options
from circspec.formats.text.delimiter import majority
from circspec.formats.text.number_formats import approximate_measure, is_missing, is_number, is_whole
from circspec.formats.text.positions import zero_based
from circspec.formats.text.sample import Sample
from circspec.formats.text.splitting import WHITESPACE, column_name
from circspec.formats.text.value_lists import is_value

_SEQUENCE_NAME = re.compile(r"(?i:chr|scaf|contig|ctg)|[a-z]{2}(?:\d+|[XY])$|[XY]$|MT$|[A-Z]{2}_?\d{6}")
_GENOME_NAME = re.compile(r"[A-Za-z][\w. -]{2,}")
_INTERVAL = (None, is_number, is_number)


def is_word(cell: str) -> bool:
    return not is_number(cell)


def with_next_column(sample: Sample, fields: tuple[str, ...], fourth: str | None) -> ColumnLayout:
    """Returns the layout of `fields` followed by a value or a name. `fourth` decides which, or else the content."""
    index = len(fields)
    roles = {name: name for name in fields if name != "id"}
    names = [*fields, *(column_name(at) for at in range(index, max(sample.width, index + 1)))]
    if sample.width > index and fourth is not None:
        return ColumnLayout(names, roles | {fourth: names[index]}, free_form=True)
    # A column whose first rows are all missing may hold values further down.
    cells = [cell for cell in sample.column(index) if not is_missing(cell) and not is_options(cell)]
    numeric = not cells or majority(map(is_value, cells))
    return ColumnLayout(
        names, roles | {"value" if numeric else "name": names[index]}, free_form=True, value_if_numeric=numeric
    )


def with_fourth_as_strand(source: Source, request: Request, log: Log, layout: ColumnLayout) -> ColumnLayout:
    """If the column after the interval has only + and -, the labels are in the next column of text."""
    sample, at = source.sample, len(INTERVAL_COLUMNS)
    if layout.roles.get("name") != column_name(at) or set(sample.column(at)) - {"."} not in ({"+"}, {"-"}, {"+", "-"}):
        return layout
    if "strand" in layout.roles or request.columns.get("strand", at + 1) not in (at + 1, column_name(at)):
        return layout
    columns = {"strand": at}
    texts = [each for each in range(at + 1, sample.width) if not sample.is_numeric(each)]
    texts = [each for each in texts if not sample.matches_column(each, is_options)]
    if texts and request.fourth == "name" and "name" not in request.columns:
        columns["name"] = texts[0]
    if not columns.keys() <= request.columns.keys():
        found = " and ".join(f"the {role} is read from column {each + 1}" for role, each in columns.items())
        message = f"column {at + 1} has only + and -, so {found}"
        log.note(
            "guessed_columns", message, source.place(sample.first_line), f"set `{columns_key(columns)}` to confirm this"
        )
    return replace(layout, roles={**layout.roles, **{role: layout.names[each] for role, each in columns.items()}})


def _data_fields(source: Source, request: Request) -> tuple[str, ...]:
    sample = source.sample
    if request.whole_sectors and not sample.matches_columns(*_INTERVAL):
        return INTERVAL_COLUMNS[:1]
    if sample.width == 2 or (
        request.fourth == "name" and sample.width == 3 and not any(map(is_number, sample.column(2)))
    ):
        return INTERVAL_COLUMNS[:2]
    return INTERVAL_COLUMNS


def read_data(source: Source, request: Request, log: Log) -> Table:
    """Reads a table with no header. Its positions may be in any columns."""
    may_have_positions = not request.whole_sectors or source.sample.matches_columns(*_INTERVAL)
    if may_have_positions and (guessed := guess_layout(source, request, log)):
        return read_guessed(source, request, log, guessed)
    return _data_in_circos_order(source, request, log)


def _read_circos(source: Source, request: Request, log: Log) -> Table:
    """`format: circos` states the order of the columns, unless three columns must also give a value."""
    if not request.format:
        return read_data(source, request, log)
    if source.sample.width == 3 and (request.fourth == "value" or request.uses_value):
        own_log = Log()
        guessed = guess_layout(source, request, own_log)
        if guessed and "value" in guessed.columns:
            log.add(own_log.diagnostics[-1])
            return read_guessed(source, request, log, guessed)
    return _data_in_circos_order(source, request, log)


def _data_in_circos_order(source: Source, request: Request, log: Log) -> Table:
    layout = with_next_column(source.sample, _data_fields(source, request), request.fourth)
    if not request.format:
        layout = with_fourth_as_strand(source, request, log, layout)
    parsed = assemble(source, request, log, layout)
    if request.fourth == "name" and source.sample.delimiter == WHITESPACE and not request.columns:
        return _with_whole_labels(parsed, log)
    return parsed.table()


def _with_whole_labels(parsed: ParsedRows, log: Log) -> Table:
    """Joins the words of a label in a space-separated file, if only some rows have words after the first."""
    rows = parsed.rows
    extra = [name for name in rows.columns if is_unnamed_column(name)]
    if not extra or "name" not in rows.columns:
        return parsed.table()
    source = parsed.cells.source
    _, tab, last_cell = source.head[source.sample.first_line - 1].rpartition("\t")
    after_tab = bool(tab) and last_cell.startswith(f"{rows['name'][0]} ")
    if not after_tab and not any(rows[name].has_nulls() for name in extra):
        if rows[extra[0]].dtype == pl.String:
            message = "only the first word is used as the label, and the other words become separate columns"
            log.note(
                "split_label",
                message,
                parsed.cells.place(0, extra[0]),
                "separate fields with tabs to keep whole labels",
            )
        return parsed.table()
    words = [rows["name"], *(parsed.cells.text(name) for name in extra)]
    # A comment that starts like a colour was kept as a cell.
    label = pl.concat_str(words, separator=" ", ignore_nulls=True).str.replace(" #[0-9A-Fa-f]{6}.*", "")
    return Table(rows.drop(extra).with_columns(label.alias("name")), skipped=parsed.skipped)


def has_two_ends(source: Source) -> bool:
    """Whether the second three columns are an interval too, and not a label or values."""
    sample, request = source.sample, source.request
    if not sample.matches_columns(*_INTERVAL, *_INTERVAL):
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
    if not sample.matches_columns(None, *_INTERVAL) or has_two_ends(source):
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
    if not sample.matches_columns(*_INTERVAL, *_INTERVAL) and _has_points(sample):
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


def _are_traits(sample: Sample) -> bool:
    """Two fractions are not a start and an end if the first is often the larger."""
    if not sample.matches_columns(*_INTERVAL):
        return False
    pairs = [tuple(map(approximate_measure, row[1:3])) for row in sample.rows if len(row) > 2]
    return sum(start > end and (start % 1 > 0 or end % 1 > 0) for start, end in pairs) > max(2, 0.05 * len(pairs))


def _recognises_data(source: Source) -> bool:
    sample, request = source.sample, source.request
    if sample.header is not None or request.shape in ("links", "flows"):
        return False
    if request.whole_sectors and _are_traits(sample):
        return False
    single_bad_line = len(sample.rows) == 1 and sample.matches_column(2, is_number)
    if request.whole_sectors or sample.matches_column(1, is_number) or single_bad_line:
        return True
    return weigh_layouts(Evidence(sample, []), request).chosen is not None


DATA = Format(
    name="circos",
    guesses="Which columns are the positions, if the first three do not fit; whether the third column is an end "
    "or a value; and that a fourth column of + and - is the strand. "
    "Set `columns`, or `format: circos` for Circos's order",
    summary="Circos data, or any table with no header that starts with chrom, start, end",
    endings=(),
    shapes=("intervals", "sectors"),
    coordinates="as written",
    columns="`value` or `name`, `column5`..., and one column per option",
    recognises=_recognises_data,
    read=_read_circos,
    options=TABLE_OPTIONS,
    aliases=("circos-data",),
    generic=True,
)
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
