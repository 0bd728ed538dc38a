"""Reads the tables that a layer's `data` names."""

from circspec.common.records import replace
from circspec.data import intake
from circspec.data.query import RowQuery
from circspec.diagnostics import CircspecError, Log
from circspec.formats.table import Request
from circspec.inputs.files import Files, Input, uses_gene_columns


def request_for(query: RowQuery) -> Request:
    options, needs = query.options, query.needs
    takes_values = needs.fourth_column == "value"
    # With `value` or a transform, a fourth column need not be a number.
    fourth = None if takes_values and (options.value or query.steps) else needs.fourth_column
    deferred = query.shape == "intervals" and takes_values and (needs.draws_density or bool(query.steps))
    uses_value = takes_values and not options.value and not any(step.measures for step, _ in query.steps)
    request = Request(query.shape, fourth, uses_value, needs.whole_sectors, deferred, query.sectors)
    # Sectors that are not declared come from the rows, and rows for whole sectors are copied, so those cannot wait.
    can_wait = query.shape == "intervals" and query.sectors is not None and not needs.whole_sectors
    streamed = can_wait and (takes_values or bool(options.filter))
    return replace(
        request,
        gene_columns=uses_gene_columns(query.node),
        takes_any_series=query.takes_any_series,
        streamed=streamed,
        has_positions=query.has_positions,
    )


def read_inputs(query: RowQuery, files: Files) -> list[Input]:
    if query.inputs is not None:
        return query.inputs
    if query.data is None:
        raise query.node.error("missing_key", "this layer needs 'data'", "name a file, or give {rows: [...]}")
    (data, node), request = query.data, request_for(query)
    try:
        if request.fourth == "value" and query.wants_density:
            return intake.read_values_if_any(files, data, node, request)
        return files.read(data, node, request)
    except CircspecError as fault:
        lacks_positions = fault.diagnostics[-1].code == "unknown_columns" and not request.whole_sectors
        if not (lacks_positions and _names_sectors(query, replace(request, whole_sectors=True), files)):
            raise
    if query.has_positions:
        hint = "if the table has positions, name their columns, as in {path: ..., columns: {start: 2}}"
        files.log.note("no_positions", "these rows have no positions, so each covers its sector", node.place, hint)
    return files.read(data, node, replace(request, whole_sectors=True, streamed=False))


def _names_sectors(query: RowQuery, request: Request, files: Files) -> bool:
    """Whether a table with no positions has one row for each of some sectors, and so is meant to cover them."""
    if query.sectors is None or query.shape != "intervals" or query.data is None:
        return False
    try:
        inputs = replace(files, log=Log()).read(*query.data, request)
    except CircspecError:
        return False
    length_of = query.sectors.length_of
    names = [each.table.rows["chrom"] for each in inputs]
    return all(
        own.is_unique().all() and sum(length_of(name) is not None for name in own) > len(own) / 2 for own in names
    )
