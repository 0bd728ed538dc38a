"""Checks a layer's steps against each other, and adds a density step for files that have no values."""

import polars as pl

from circspec.common.records import replace
from circspec.data.query import RowQuery, Step
from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.binning import Bin, Coverage, LinkDensity, holds_reads
from circspec.genome.assembly import Assembly
from circspec.inputs.files import Input

# The columns that hold the second ends when links are read as intervals.
_SECOND_ENDS = (("chrom2", "start2", "end2"), ("query", "query_start", "query_end"), ("name", "column5", "column6"))
_NAMES_TO_TRY = 5000
_HINTS = {
    ("links", "intervals"): "put {link_density: true} before it, in a track",
    ("intervals", "links"): "it must come before any step that makes intervals",
}


def check_steps(query: RowQuery) -> None:
    """Each step must take the kind of row that the one before it gives, and the last must give what the layer draws."""
    draws = query.needs.draws
    kind: str = query.shape
    for step, place in query.steps:
        if step.places_rows and any(
            earlier.needs_sectors for earlier, _ in query.steps[: query.steps.index((step, place))]
        ):
            raise place.error(
                "bad_transform", f"'{step.key}' must come before the steps that need positions", "move it up"
            )
        if step.reads not in (None, kind):
            rows = {"flows": "a chord diagram's flows", "tree": "a tree's nodes"}.get(kind, kind)
            hint = _HINTS.get((kind, step.reads), "make it a track's first step" if step.gives else "remove it")
            if draws == "links":
                hint = "move it to a track; links take 'bundle', and the steps that work on any table"
            raise place.error("bad_transform", f"'{step.key}' takes {step.reads}, and the rows here are {rows}", hint)
        kind = step.gives or kind
        if step.gives and draws != step.gives:
            hint = "move this layer to 'tracks', as a histogram"
            raise place.error("bad_transform", f"'{step.key}' makes {kind}, which links cannot draw", hint)
    if kind != draws and not query.wants_density:
        hint = "add {link_density: true} after it, or move this layer to 'links'"
        raise query.steps[-1].node.error("bad_transform", "these steps give links, which a track cannot draw", hint)


def with_density(query: RowQuery, context: DataContext) -> tuple[list[Step], DataContext]:
    """Adds the step that gives values to files that have none. Links that were read as intervals are read again."""
    steps, node = list(query.steps), query.node
    tables = [each.table.rows for each in context.inputs]
    has_values = any("value" in rows.columns for rows in tables)
    links = query.shape == "links" and not any(step.gives for step, _ in steps)
    nothing_to_count = not context.assembly.origin.has_positions or all(
        rows.is_empty() or "start" not in rows.columns for rows in tables
    )
    if not query.wants_density or (not links and (has_values or nothing_to_count)):
        return steps, context
    at = next((at for at, (step, _) in enumerate(steps) if step.needs_values and not links), len(steps))
    untouched = not any(step.reads for step, _ in steps[:at])
    if untouched and all(_leads_to_sectors(each, context.assembly) for each in context.inputs):
        inputs = [each.read_as(replace(each.request, shape="links", fourth=None)) for each in context.inputs]
        context, links = replace(context, inputs=inputs), True
    density: Transform
    if links:
        density, what = LinkDensity(True), "the number of link ends"
    elif untouched and all(map(holds_reads, tables)):
        density, what = Coverage(True), "the depth of reads"
    else:
        density, what = Bin(True, "count"), "the number of rows"
    size = context.size_text(True)
    written = size.replace(" ", "").replace(",", "")
    hint = f"name a column in 'value', or choose the size with 'transform: [{{{density.key}: {written}}}]'"
    message = f"the data has no values, so this track shows {what} in bins of {size}"
    context.ledger.log.note("density", message, (node / "data").place, hint)
    return [*steps[:at], Step(density, node), *steps[at:]], context


def _leads_to_sectors(each: Input, assembly: Assembly) -> bool:
    """Says whether the rows have second ends in the figure. Reads that are aligned to a genome do not."""
    rows = each.table.rows
    numbers = {name for name, kind in rows.schema.items() if kind.is_numeric()}
    column = next((name for name, *ends in _SECOND_ENDS if name in rows.columns and numbers.issuperset(ends)), None)
    if column is None:
        return False
    names = rows[column].cast(pl.String).drop_nulls().value_counts().sort("count", column)[column].tail(_NAMES_TO_TRY)
    return any(assembly.names.find(name, each.source.group2 or each.source.group) for name in names)
