"""Reads a table with a header whose positions are known, and finds the roles of its other columns."""

from collections.abc import Mapping

from circspec.common.records import replace
from circspec.diagnostics import Log, Place, listing
from circspec.formats.io.source import Source
from circspec.formats.table import Request
from circspec.formats.text import headers
from circspec.formats.text.assemble import ColumnLayout, ParsedRows, Prepare, assemble
from circspec.formats.text.column_roles import Roles, attribute_roles, is_numeric
from circspec.formats.text.columns_key import chosen_columns


def read_with_roles(
    source: Source,
    request: Request,
    log: Log,
    roles: Roles,
    one_based: bool = False,
    may_be_unplaced: bool = False,
    reasons: Mapping[str, str] | None = None,
    prepare: Prepare | None = None,
) -> ParsedRows:
    """Reads a table with a header. `roles` gives its positions and any other columns that its format defines."""
    sample = source.sample
    chosen = chosen_columns(source, request.columns, sample.names)
    found = attribute_roles(sample, roles | chosen, request.fourth)
    # Of several columns of numbers beside names, each is a series.
    is_matrix = request.takes_any_series and "start" not in roles and "chrom2" not in roles and "value" not in chosen
    if is_matrix and sum(is_numeric(sample, name) for name in sample.names if name not in roles.values()) > 1:
        found = {role: name for role, name in found.items() if role not in ("value", "score") or name == "value"}
    elif request.fourth == "value" and "value" not in found | roles | chosen:
        _note_numeric_columns(source, roles, log)
    reasons = dict(reasons or {})
    if "value" in found and "value" not in roles | chosen and not headers.names_value(found["value"]):
        reasons["value"] = "it is the only other column of measurements"
        if request.uses_value:
            message = f"the values are read from {found['value']}, because {reasons['value']}"
            log.note("guessed_value", message, Place(source.name), f"set `value: {found['value']}` to confirm this")
    guessed = "value" in found and "value" not in roles and request.fourth != "value"
    layout = ColumnLayout(
        sample.names,
        found | roles,
        one_based=one_based,
        free_form=True,
        value_if_numeric=guessed,
        may_be_unplaced=may_be_unplaced,
        reasons=reasons,
        prepare=prepare,
    )
    parsed = assemble(source, request, log, layout)
    if "chrom2" in roles and roles.get("strand") == "strand" and "strand2" not in roles:
        # Specs may know a link's single strand by this name.
        return replace(parsed, rows=parsed.rows.with_columns(file_strand=parsed.cells.labels("strand")))
    return parsed


def _note_numeric_columns(source: Source, roles: Roles, log: Log) -> None:
    sample = source.sample
    numeric = [name for name in sample.names if name not in roles.values() and is_numeric(sample, name)]
    if len(numeric) > 1 and sample.rows:
        hint = f"choose one with `value`: {listing(numeric, 12)}"
        log.note(
            "no_value_column",
            "several columns contain numbers, so none was chosen as the value",
            Place(source.name),
            hint,
        )
