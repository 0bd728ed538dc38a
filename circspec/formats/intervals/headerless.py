"""Finds what follows the positions in a table with no header, for BED, BEDPE and Circos's files."""

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.io.source import Source
from circspec.formats.table import INTERVAL_COLUMNS, Request
from circspec.formats.tables.guessed import columns_key
from circspec.formats.text.assemble import ColumnLayout
from circspec.formats.text.circos_options import is_options
from circspec.formats.text.delimiter import majority
from circspec.formats.text.number_formats import is_missing, is_number
from circspec.formats.text.sample import Sample
from circspec.formats.text.splitting import column_name
from circspec.formats.text.value_lists import is_value

INTERVAL_TESTS = (None, is_number, is_number)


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
