"""Reads flows between named groups, from a matrix or from an edge list of from, to and value."""

from itertools import pairwise

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, Place, error
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.shapes import flow_table
from circspec.formats.table import CARRIED, LINE, WEIGHT, Request, Table
from circspec.formats.text import headers
from circspec.formats.text.assemble import TOTAL_HINT, ColumnLayout, assemble, is_total
from circspec.formats.text.column_roles import (
    Roles,
    attribute_roles,
    flow_roles,
    holds_measures,
    is_numeric,
    link_roles,
)
from circspec.formats.text.columns_key import chosen_columns
from circspec.formats.text.number_formats import approximate, is_missing, is_number
from circspec.formats.text.sample import Sample

_WIDER_THAN_LINKS = 11
_ENDS = {"source": "from", "target": "to"}
_CORNERS = ("", "data", "label", "labels", "lbl", "table", "name", "id", "index")


def has_flows(sample: Sample, roles: Roles) -> bool:
    """Whether a table is best read as flows when no shape is requested. `roles` has its position columns."""
    if "chrom2" in roles or (flow_roles(sample) and "chrom" not in roles):
        return True
    if roles or any(map(headers.is_common_header, sample.names[1:])) or sample.width < 3:
        return False
    columns = range(1, min(sample.width, 64))
    numeric = [sample.is_numeric(index) for index in columns]
    if sample.header is not None and any(numeric):
        # One triangle of a matrix leaves a column with nothing but missing values.
        numeric = [
            is_own or all(map(is_missing, sample.column(at))) for at, is_own in zip(columns, numeric, strict=True)
        ]
    if sample.header is None or not all(numeric):
        # In a list of terms and their scores, no name comes twice.
        names = [*sample.column(0), *sample.column(1)]
        return numeric == [False, True] and (sample.header is None or len(set(names)) < len(names))
    named_alike = sample.header[0].lower() in _CORNERS or not set(sample.column(0)).isdisjoint(sample.header)
    spans = zip(sample.column(1), sample.column(2), strict=True)
    return named_alike or not all(approximate(start) <= approximate(end) for start, end in spans)


def read_flows(source: Source, request: Request, log: Log) -> Table:
    sample = source.sample
    if request.columns.keys() >= _ENDS.keys() and request.columns.keys().isdisjoint(("from", "chrom", "chr")):
        request = replace(request, columns={_ENDS.get(role, role): name for role, name in request.columns.items()})
    chosen = chosen_columns(source, request.columns, sample.names)
    roles = flow_roles(sample) | {role: chosen[role] for role in ("chrom", "chrom2") if role in chosen}
    if len(roles) < 2:
        if not _is_edge_list(source):
            return read_matrix(source, request, log)
        names = sample.names[1:] if _has_row_numbers(sample) else sample.names
        roles = dict(zip(("chrom", "chrom2"), names, strict=False)) | roles
    _refuse_keys(source, request, "one_based")
    found = attribute_roles(sample, roles, "value")
    others = [name for name in sample.names[2:] if name not in roles.values() and is_numeric(sample, name)]
    others = [name for name in others if holds_measures(sample, name) or sample.header is None]
    if source.frame is not None and CARRIED + WEIGHT in source.frame.columns:
        # Steps have made these rows, so a number may be about one end only, as a term's p-value is.
        others = []
        if not headers.names_value(name := found.get("value", "")) and not headers.find_by_role([name], "weight"):
            found.pop("value", None)
    if "value" not in found and "value" not in chosen and others:
        found["value"] = others[0]
        hint = "choose another column with `columns: {value: ...}`"
        log.note("guessed_columns", f"the sizes of the flows are read from {others[0]}", Place(source.name), hint)
    parsed = assemble(source, request, log, ColumnLayout(sample.names, found | roles, free_form=True))
    return replace(flow_table(parsed.rows), skipped=parsed.skipped)


def _has_row_numbers(sample: Sample) -> bool:
    return sample.header is not None and not sample.header[0] and sample.width > 3 and not sample.is_numeric(1)


def _is_edge_list(source: Source) -> bool:
    sample = source.sample
    if sample.width < 2 or not sample.rows:
        return False
    if not sample.is_numeric(1) and not all(map(is_missing, sample.column(1))):
        return True
    if sample.header is not None:
        has_value_header = sample.width == 3 and headers.normalize_header(sample.names[2]) in (
            *headers.COMMON_HEADERS["value"],
            "weight",
            "freq",
        )
        return has_value_header and sample.header[0].lower() not in _CORNERS
    first, below = sample.rows[0], sample.column(0)[1:]
    if sample.width > 3 or len(first) < sample.width or first[0].lower() in _CORNERS or first[1:] == below:
        return False
    if not sample.is_numeric(0) and len(set(sample.column(0))) == len(sample.rows):
        return False
    if len(sample.rows) == sample.width and all(map(is_number, sample.column(0))):
        if sample.width == 2:
            return False
        message = "these numbers may be a matrix with no names, or rows of from, to and value"
        hint = "set `format: matrix` and `header: false`, or `columns: {from: 1, to: 2, value: 3}`"
        raise error("ambiguous_table", message, source.place(sample.first_line), hint)
    return True


def _refuse_keys(source: Source, request: Request, *keys: str) -> None:
    for key in keys:
        if getattr(request, key) not in (None, {}):
            hint = f"remove `{key}`" + (", or give both ends, as in `{from: 1, to: 2}`" if key == "columns" else "")
            raise error("bad_option", f"`{key}` does not apply to these flows", Place(source.name), hint)


def _is_unnamed(sample: Sample) -> bool:
    """Whether the first row of a matrix is data, and not the names of its columns."""
    rows = sample.rows
    if len(rows) == sample.width - 1 and not sample.is_numeric(0) and rows[0][0].lower() not in _CORNERS:
        steps = {approximate(after) - approximate(before) for before, after in pairwise(rows[0][1:])}
        return steps != {1}
    square = len(rows) == sample.width == len(rows[0]) and all(map(is_number, (*rows[0], *sample.column(0))))
    return square and rows[0][1:] != sample.column(0)[1:]


def read_matrix(source: Source, request: Request, log: Log) -> Table:
    _refuse_keys(source, request, "one_based", "columns")
    if source.sample.header is None and request.header is None and not _is_unnamed(source.sample):
        source = source.with_request(replace(request, header=True))  # the columns have numbers for names
        if (
            source.sample.header
            and source.sample.header[0].lower() not in _CORNERS
            and is_number(source.sample.header[-1])
        ):
            place = source.place(source.sample.header_line)
            log.note(
                "guessed_header",
                "these numbers are read as column names",
                place,
                "if they are data, set `header: false`",
            )
    sample = source.sample
    cells = assemble(source, request, log, ColumnLayout(sample.names, {}, verbatim=sample.names)).cells
    header, height = sample.header, cells.frame.height
    names = cells.names
    if is_total(names[-1]):
        log.warn("total_left_out", f"the column {names.pop()} is skipped", source.place(sample.header_line), TOTAL_HINT)
    # A square of numbers has no column of names: its rows are in the order of its columns.
    bare = len(names) == height and sample.is_numeric(0) and (header is None or _names_a_column(header[0], sample))
    columns = names if bare else names[1:]
    if not columns:
        hint = "each row of a matrix needs a name and then numbers; check `delimiter`"
        raise error("wrong_shape", "expected a matrix, or columns from, to and value", source.place(1), hint)

    if header is None:
        titles = [str(number + 1) for number in range(len(columns))]
    else:
        titles = (header + [""] * len(names))[len(names) - len(columns) : len(names)]
    if "" in titles:
        raise error(
            "bad_data", "a column of this matrix has no name", source.place(sample.header_line), "give it a name"
        )
    sources = pl.Series(titles) if bare else cells.required(names[0])
    if header is None and not bare and len(columns) == height:
        titles = sources.to_list()
    values = [cells.numbers(name) for name in columns]
    if request.shape == "records":
        own = dict(zip(headers.unique_names(["name", *titles]), [sources, *values], strict=True))
        return Table(pl.DataFrame(own | {LINE: cells.lines}))

    cell = pl.int_range(height * len(columns), eager=True)
    row, column = cell // len(columns), cell % len(columns)
    targets = pl.Series(titles, dtype=pl.String)
    flows = {
        "chrom": sources.gather(row),
        "chrom2": targets.gather(column),
        "value": pl.concat(values).gather(column * height + row),
        LINE: cells.lines.gather(row),
    }
    return flow_table(pl.DataFrame(flows), pl.concat([sources, targets]))


def _names_a_column(corner: str, sample: Sample) -> bool:
    """Whether the header's first cell is a name like the others, and not a corner above numbered rows."""
    numbered = [str(number + 1) for number in range(len(sample.rows))]
    return corner.lower() not in _CORNERS and sample.column(0) != numbered


def _recognises(source: Source) -> bool:
    """Recognises a matrix by its width, or by numbered columns after a common corner cell.

    The plain-table reader finds any other matrix.
    """
    sample = source.sample
    if source.request.shape == "flows" and sample.matches_columns(*[is_number] * _WIDER_THAN_LINKS, at=1):
        return not flow_roles(sample) and not link_roles(sample) and not source.request.columns
    if sample.header is not None or len(sample.rows) < 2 or source.request.shape not in ("records", "flows"):
        return False
    corner, *titles = sample.rows[0] or [""]
    return corner.lower() in _CORNERS and corner not in sample.column(0)[1:] and all(map(is_number, titles[:64]))


MATRIX = Format(
    name="matrix",
    guesses="Whether a first row of numbers names the columns. Set `header`",
    summary="A matrix with named rows and columns, for a chord diagram",
    endings=(),
    shapes=("flows",),
    coordinates="none",
    columns="`chrom` (row), `chrom2` (column), `value`",
    recognises=_recognises,
    read=read_matrix,
    options=("delimiter", "header", "decimal"),
)
