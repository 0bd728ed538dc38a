"""Builds rows with standard columns from the cells of a table, given the role of each column."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence

import polars as pl
from msgspec import Struct, field

from circspec.common.columns import with_columns
from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Log
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, LINK_COLUMNS, Finding, Request, Table
from circspec.formats.text.cells import Cells
from circspec.formats.text.circos_options import check_options, extract_options, option_columns
from circspec.formats.text.columns_key import POSITIONS, chosen_columns, parse_as, with_free_name
from circspec.formats.text.delimiter import most_common
from circspec.formats.text.in_parts import unread_column
from circspec.formats.text.loading import Types, load
from circspec.formats.text.number_formats import is_missing
from circspec.formats.text.positions import parse_positions, without_missing_positions, without_unplaced
from circspec.formats.text.splitting import WHITESPACE, column_name
from circspec.formats.text.tiny_numbers import tiny_logs
from circspec.formats.text.value_lists import infer_formatted, is_value, value_columns

TOTAL_HINT = "remove it, or rename it if it is data"

# Takes the cells and the roles. Returns the cells to parse, and the number of rows that it skipped for each cause.
Prepare = Callable[[Cells, dict[str, str]], tuple[Cells, dict[str, int]]]


class ColumnLayout(Struct, frozen=True):
    """Says what a format's columns are called and which role each has.

    A role is the name of a standard column, such as `start` or `value`.
    """

    names: Sequence[str]  # for the file's first columns; the others are named by the header, or by number
    roles: Mapping[str, str]  # the column that serves as each standard one, before `columns` is applied
    one_based: bool = False
    required: int = 0  # how many fields a line must have
    verbatim: Collection[str] = ()  # columns that stay text
    free_form: bool = False  # written by hand or by a spreadsheet, so commas in numbers and option strings may occur
    value_if_numeric: bool = False  # the value column may turn out to hold names
    may_be_unplaced: bool = False  # the format has records with no position, and writes them as a dot or -1
    reasons: Mapping[str, str] = field(default_factory=dict)  # for the roles that were guessed: the evidence
    prepare: Prepare | None = None
    unread: Collection[str] = ()  # columns that nothing uses, so that they are left without values


class ParsedRows(Struct, frozen=True):
    """The rows that `assemble` built, with the cells that they came from in the same order, for error positions."""

    cells: Cells
    rows: pl.DataFrame
    roles: Mapping[str, str]
    skipped: Mapping[str, int] = field(default_factory=dict)

    def table(self, *columns: pl.Series | pl.Expr) -> Table:
        return Table(with_columns(self.rows, *columns), skipped=self.skipped)


def is_unnamed_column(name: str) -> bool:
    """Whether this column name was generated because the file gives none."""
    return re.fullmatch(r"column\d+|Unnamed: 0", name) is not None


def is_total(cell: object) -> bool:
    return re.fullmatch("(?i)(?:grand )?totals?:?", str(cell)) is not None


def assemble(source: Source, request: Request, log: Log, layout: ColumnLayout) -> ParsedRows:
    """Loads a table and parses it into standard columns, followed by the other columns of the file."""
    sample = source.sample
    names = [*layout.names, *sample.names[len(layout.names) :]]
    chosen = chosen_columns(source, request.columns, names)
    roles = _override_roles(layout.roles, chosen)
    layout = replace(layout, roles=roles, value_if_numeric=layout.value_if_numeric and "value" not in chosen)
    if sample.title_line is not None:
        log.note("title", "the lines above the table are skipped as a title", source.place(sample.title_line))

    _record_findings(source, names, layout, chosen, log)
    cells = load(source, names, _probable_types(source, names, layout), [*map(names.index, layout.unread)])
    cells, skipped = without_total(cells, log, roles.get("chrom"))
    if layout.prepare:
        cells, left_out = layout.prepare(cells, roles)
        skipped |= left_out
    if layout.may_be_unplaced:
        cells, unplaced = without_unplaced(cells, roles, log)
        skipped |= unplaced
    elif request.shape != "sectors":
        cells, unplaced = without_missing_positions(cells, roles, log)
        skipped = dict(Counter(skipped) + Counter(unplaced))
    cells, options = _take_options(cells, layout)
    _check_widths(cells, layout)

    one_based = layout.one_based if request.one_based is None else request.one_based
    columns = parse_positions(cells, roles, one_based, log)
    for role, name in roles.items():
        if role == "value":
            columns |= {column.name: column for column in _value(cells, layout, log)}
        elif role not in (*LINK_COLUMNS, "options"):
            columns[role] = parse_as(cells, role, name)
    _add_file_columns(columns, cells, layout, chosen.values())
    origins = {name: name for name in cells.names} | {role: roles[role] for role in ("value", "score") if role in roles}
    for name in [name for name in columns if name in origins and name not in POSITIONS]:
        if (logs := tiny_logs(cells, origins[name], columns[name].alias(name))) is not None:
            columns[logs.name] = logs
    if options is not None:
        columns |= {column.name: column for column in option_columns(cells, options, columns)}
    columns |= {column.name: column for column in cells.internal}
    if "value" not in columns:
        source.findings.columns.pop("value", None)
    return ParsedRows(cells, pl.DataFrame(columns | {LINE: cells.lines}), roles, skipped)


def _record_findings(
    source: Source, names: Sequence[str], layout: ColumnLayout, chosen: Collection[str], log: Log
) -> None:
    sample = source.findings.sample = source.sample
    for role, name in layout.roles.items():
        index = names.index(name)
        in_header = sample.header is not None and index < len(sample.header) and bool(sample.header[index])
        why = "the header names it" if in_header and name == sample.names[index] else "the format defines it"
        why = "`columns` sets it" if role in chosen else layout.reasons.get(role, why)
        source.findings.columns[role] = Finding(sample.names[index] if in_header else column_name(index), why)
    if sample.header_is_doubtful and sample.header:
        message = "the first row is read as the header, because it is unlike the rows below it"
        hint = "set `header: true` to confirm this, or `header: false` if the row is data"
        log.note("guessed_header", message, source.place(sample.header_line), hint)
    elif sample.header_is_doubtful:
        message = "the first row is read as data, but it could be a header"
        hint = "set `header: true` if it is a header, or `header: false` to confirm that it is data"
        log.note("ambiguous_header", message, source.place(sample.first_line), hint)


def without_total(cells: Cells, log: Log, chrom: str | None = None) -> tuple[Cells, dict[str, int]]:
    """Drops a last row of totals, which would be drawn as a sector as long as all the others together."""
    frame, name_columns = cells.frame, (cells.names[0], chrom or cells.names[0])
    if (
        cells.source.frame is not None
        or frame.height < 2
        or not any(is_total(frame[name][-1]) for name in name_columns)
    ):
        return cells, {}
    log.warn("total_left_out", "this row of totals is skipped", cells.place(frame.height - 1), TOTAL_HINT)
    return replace(cells, frame=frame.head(-1)), {"total_row": 1}


def _override_roles(defaults: Mapping[str, str], chosen: Mapping[str, str]) -> dict[str, str]:
    roles = {**defaults, **chosen}
    for start, end in (("start", "end"), ("start2", "end2")):
        moved = start in defaults and roles[start] != defaults[start]
        claimed = end in defaults and is_unnamed_column(defaults[end]) and defaults[end] in chosen.values()
        if end not in chosen and (moved or claimed):
            roles.pop(end, None)
    return roles


def _probable_types(source: Source, names: Sequence[str], layout: ColumnLayout) -> Types:
    columns = list(layout.roles.values())
    patterns = {**dict.fromkeys(POSITIONS, r"-?\d*"), "value": r"[-+.\deE]*"}
    return {
        names.index(name): pl.Float64 if role == "value" else pl.Int64
        for role, name in layout.roles.items()
        if role in patterns
        and columns.count(name) == 1
        and any(source.sample.column(names.index(name)))
        and all(map(re.compile(patterns[role]).fullmatch, source.sample.column(names.index(name))))
    }


def _take_options(cells: Cells, layout: ColumnLayout) -> tuple[Cells, pl.Series | None]:
    if not layout.free_form:
        return cells, None
    roles = layout.roles
    needed = {name for role, name in roles.items() if role != "options"}
    needed -= {roles["value"]} if layout.value_if_numeric else set()
    candidates = [
        name for name in cells.names if name not in needed and (is_unnamed_column(name) or name == roles.get("options"))
    ]
    cells, options = extract_options(cells, candidates)
    if "options" in roles:
        check_options(cells, roles["options"])
    return cells, options


def _check_widths(cells: Cells, layout: ColumnLayout) -> None:
    """Rejects a line with too many or too few cells, because its cells would be in the wrong columns."""
    sample, names = cells.source.sample, cells.names
    required = layout.required
    if sample.header and cells.source.frame is None:
        header_width = len(sample.header)
        allowed = header_width if cells.delimiter == "," else max(header_width, most_common(map(len, sample.rows)))
        hint = "put quotes around a cell that contains the delimiter, or add the column to the header"
        for name in names[allowed:]:
            cells.refuse(cells.frame[name].is_not_null(), name, "the header has no column for {}", hint)
        if cells.delimiter == WHITESPACE:
            required = max(required, header_width - 1 if "options" in layout.roles else header_width)
    if required:
        last = names[required - 1]
        hint = f"the fields are {', '.join(names[:required])}; write NA for a missing one"
        cells.refuse(cells.frame[last].is_null(), last, f"this line has fewer than {required} fields", hint)


def _value(cells: Cells, layout: ColumnLayout, log: Log) -> list[pl.Series]:
    column = layout.roles["value"]
    if layout.value_if_numeric and is_unnamed_column(column) and _is_unused(cells.frame[column]):
        return []
    try:
        return value_columns(cells, column, log) if layout.free_form else [parse_as(cells, "value", column)]
    except CircspecError as fault:
        if not layout.value_if_numeric:
            raise
        (problem,) = fault.diagnostics
        present = [cell for cell in cells.text(column).drop_nulls().head(200) if not is_missing(cell)]
        if sum(map(is_value, present)) > 0.6 * len(present):
            log.warn("text_in_values", f"{problem.message}, so the column is kept as text", problem.place, problem.hint)
        return [cells.labels(column).alias("name")] if is_unnamed_column(column) and "name" not in layout.roles else []


def _is_unused(column: pl.Series) -> bool:
    return column.null_count() == len(column) or (column.dtype == pl.String and (column == ".").all())


def _add_file_columns(
    columns: dict[str, pl.Series], cells: Cells, layout: ColumnLayout, chosen: Collection[str]
) -> None:
    """Adds each column that is not a position, under the format's name for it and under its header."""
    roles, sample = layout.roles, cells.source.sample
    position_columns = {roles.get(role) for role in (*LINK_COLUMNS, "options")}
    headers = dict(zip(cells.names, sample.names if sample.header else (), strict=False))
    for name in cells.names:
        served = [role for role, column in roles.items() if column == name and role in columns]
        unused = cells.frame[name].null_count() == cells.frame.height
        has_role = served or (name == roles.get("value") and "name" not in roles)
        if name in position_columns or (is_unnamed_column(name) and name not in chosen and (has_role or unused)):
            continue
        if served:
            own = columns[served[0]]
        elif name in layout.unread:
            own = unread_column(name, cells.frame.height)
        elif name in layout.verbatim:
            own = cells.labels(name)
        else:
            own = infer_formatted(cells, name) if layout.free_form else cells.inferred(name)
        if name not in served:
            own = with_free_name(own.alias(name), columns)
            columns[own.name] = own
        header = headers.get(name, name)
        if header not in (*columns, *cells.names) and not is_unnamed_column(header):
            own = with_free_name(own.alias(header), columns)
            columns[own.name] = own
