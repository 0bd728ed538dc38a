"""Reads Circos's data files, and any other table that has no header and starts with its positions."""

import polars as pl

from circspec.diagnostics import Log
from circspec.formats.evidence.columns import Evidence
from circspec.formats.evidence.layouts import weigh_layouts
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.intervals.headerless import INTERVAL_TESTS, with_fourth_as_strand, with_next_column
from circspec.formats.io.source import Source
from circspec.formats.table import INTERVAL_COLUMNS, Request, Table
from circspec.formats.tables.guessed import guess_layout, read_guessed
from circspec.formats.text.assemble import ParsedRows, assemble, is_unnamed_column
from circspec.formats.text.number_formats import approximate_measure, is_number
from circspec.formats.text.sample import Sample
from circspec.formats.text.splitting import WHITESPACE


def _data_fields(source: Source, request: Request) -> tuple[str, ...]:
    sample = source.sample
    if request.whole_sectors and not sample.matches_columns(*INTERVAL_TESTS):
        return INTERVAL_COLUMNS[:1]
    if sample.width == 2 or (
        request.fourth == "name" and sample.width == 3 and not any(map(is_number, sample.column(2)))
    ):
        return INTERVAL_COLUMNS[:2]
    return INTERVAL_COLUMNS


def read_data(source: Source, request: Request, log: Log) -> Table:
    """Reads a table with no header. Its positions may be in any columns."""
    may_have_positions = not request.whole_sectors or source.sample.matches_columns(*INTERVAL_TESTS)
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


def _are_traits(sample: Sample) -> bool:
    """Two fractions are not a start and an end if the first is often the larger."""
    if not sample.matches_columns(*INTERVAL_TESTS):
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
    allows_points=True,
    generic=True,
)
