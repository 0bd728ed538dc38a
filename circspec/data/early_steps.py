"""Runs the steps that must come before the sectors are chosen, or before a table's columns get their roles."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

import polars as pl

from circspec import formats
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.ledger import FILE, Ledger
from circspec.data.query import RowQuery, Step, names_in
from circspec.data.reading import read_inputs, request_for
from circspec.data.transforms.base import DataContext
from circspec.data.transforms.rowwise import Filter
from circspec.diagnostics import CircspecError, Log
from circspec.formats.table import CARRIED, INTERVAL_COLUMNS, LINK_COLUMNS, WEIGHT, Request
from circspec.formats.text.sample import is_internal
from circspec.genome.assembly import NO_SEQUENCES, Assembly
from circspec.inputs.files import Files, Input, sources


def with_first_steps(query: RowQuery, files: Files, declared: Assembly | None) -> RowQuery:
    """Runs the steps that make the layer's table from a plain one. Returns what is left to do, with that table."""
    leading = list(takewhile(lambda step: not step.transform.needs_sectors, query.steps))
    count = _steps_that_reshape(leading)
    if completing := _steps_that_complete(query, leading, files):
        count = max(count, completing)
    elif not count or query.data is None or not _starts_from_plain(query, leading[:count], files):
        return query
    assert query.data is not None
    inputs = files.read(*query.data, Request("columns"))
    ledger = Ledger(files.log, [each.place for each in inputs])
    frames = (
        each.table.rows.with_columns(pl.lit(1, pl.Int64).alias(WEIGHT), pl.lit(at, pl.Int32).alias(FILE))
        for at, each in enumerate(inputs)
    )
    data = Dataset(pl.concat(frames, how="diagonal_relaxed"), declared or NO_SEQUENCES, ledger)
    options, steps = query.options, leading[:count]
    if isinstance(options.value, str) and "value" not in names_in(options.value) and data.knows(options.value):
        data = data.with_rows(data.rows.with_columns(value=data.column(options.value, query.node / "value").expr))
        options = replace(options, value=None) if any(step.makes_values for step, _ in steps) else options
    for step in steps:
        if options.filter and data.knows(options.filter):
            data, options = filtered_early(data, query, files), replace(options, filter=None)
        data = run_early(data, [step], query, files)
    is_placed = any(step.places_rows for step, _ in steps)
    query = replace(query, options=options, steps=query.steps[count:], value_name=data.value_name)
    return replace(
        query, inputs=[_interpreted(data, at, each, query, is_placed, files) for at, each in enumerate(inputs)]
    )


def run_early(data: Dataset, steps: Sequence[Step], query: RowQuery, files: Files) -> Dataset:
    """Runs steps on rows that are not bound to sectors."""
    makes_links = query.shape in ("links", "flows")
    context = DataContext(data.assembly, pl.DataFrame(), 1, (), data.ledger, files, query.node, makes_links=makes_links)
    for transform, node in steps:
        with node.blamed("bad_transform"):
            own = replace(context, node=node)
            name = transform.value_name(data.value_name, data.rows, own)
            data = replace(data, rows=transform.apply(data.rows, own), value_name=name)
    return data


def filtered_early(data: Dataset, query: RowQuery, files: Files) -> Dataset:
    """Applies the layer's own `filter` to rows that are not bound to sectors."""
    source = query.options.filter
    return run_early(data, [Step(Filter(source), query.node / "filter")] if source else [], query, files)


def with_account(each: Input, rows: pl.DataFrame, ledger: Ledger) -> Input:
    """Returns the input with these rows, and with what early steps have counted for the report."""
    skipped = dict(ledger.dropped + Counter(each.table.skipped))
    table = replace(each.table, rows=rows.drop(FILE), skipped=skipped)
    return replace(
        each, table=table, joined=(*each.joined, *ledger.joined), unmatched=each.unmatched + ledger.unmatched
    )


def _quietly(files: Files) -> Files:
    return replace(files, log=Log())


def _steps_that_reshape(steps: list[Step]) -> int:
    """Returns the number of steps up to the last that reshapes. Rows that have got their places are combined later."""
    count, is_placed = 0, False
    for at, (step, _) in enumerate(steps, 1):
        if is_placed and step.reshapes and not step.is_rowwise:
            break
        count, is_placed = at if step.reshapes else count, is_placed or step.places_rows
    return count


def _steps_that_complete(query: RowQuery, steps: list[Step], files: Files) -> int:
    """If a table cannot be read without a column that `compute` makes, returns the number of steps up to that."""
    if query.data is None or query.shape in ("tree", "bases"):
        return 0
    chosen = (source.columns or {} for source, _ in sources(*query.data))
    needed = {"chrom", "chrom2", *(name for own in chosen for name in own.values())}
    making = [at for at, (step, _) in enumerate(steps, 1) if needed & set(step.writes)]
    try:
        if making:
            read_inputs(query, _quietly(files))
    except CircspecError:
        return making[-1]
    return 0


def _starts_from_plain(query: RowQuery, steps: list[Step], files: Files) -> bool:
    """Rows that have their positions go through the steps later, when their sectors are known."""
    if any(step.places_rows for step, _ in steps):
        return True
    if query.shape in ("tree", "bases"):
        return False
    try:
        if all("start" in each.table.rows.columns for each in read_inputs(query, _quietly(files))):
            return False
    except CircspecError:
        return True
    assert query.data is not None
    plain = _quietly(files).read(*query.data, Request("columns"))
    known = {"value", *(name for each in plain for name in each.table.rows.columns)}
    known |= {name for step, _ in steps for name in step.writes}
    first = next(step for step, _ in steps if step.reshapes)
    return all(source in known or names_in(source) <= known for source in first.sources or ())


def _interpreted(data: Dataset, at: int, each: Input, query: RowQuery, is_placed: bool, files: Files) -> Input:
    """Finds the roles of the columns that the steps have made, as for any table."""
    ledger, own_columns = data.ledger if at == 0 else Ledger(files.log), set(each.table.rows.columns)
    each = with_account(each, data.rows.filter(pl.col(FILE) == at), ledger)
    columns = dict(each.source.columns or {})
    if "value" in data.rows.columns and columns.get("value") in own_columns - set(data.rows.columns):
        del columns["value"]  # a step has combined that column into new values
    computed = {"chrom", "chrom2"} & (set(data.rows.columns) - own_columns)
    columns = {role: role for role in sorted(computed)} | columns
    if is_placed:
        roles = LINK_COLUMNS if "chrom2" in data.rows.columns else INTERVAL_COLUMNS
        columns |= {role: role for role in roles}

    frame = each.table.rows.rename(lambda name: CARRIED + name if name[:1] == "_" and not is_internal(name) else name)

    def read(request: Request) -> Input:
        one_based = False if is_placed else each.source.one_based
        request = replace(request, columns=columns, one_based=one_based, strands=each.source.strands, streamed=False)
        table = formats.read_frame(frame, each.path or each.node.place.file, request, files.log)
        skipped = {**table.skipped, **each.table.skipped}
        reading = table.reading and each.table.reading and replace(table.reading, format=each.table.reading.format)
        rows = table.rows.drop(
            (name.removeprefix(CARRIED) for name in frame.columns if name.startswith(CARRIED)), strict=False
        )
        rows = rows.rename(lambda name: name.removeprefix(CARRIED))
        return replace(
            each, table=replace(table, rows=rows, skipped=skipped, reading=reading), request=request, reader=read
        )

    request = request_for(query)
    has_places = is_placed or bool(columns.keys() & {"start", "pos", "position"}) or request.shape != "intervals"
    return read(request if has_places else replace(request, whole_sectors=True))
