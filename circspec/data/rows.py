"""One layer's rows, from its files to just before styling: read, bound, filtered, trimmed and transformed."""

from collections.abc import Iterator
from itertools import takewhile

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.data import assembly_checks, binding, gaps, intake, named_rows, series
from circspec.data.binding import forwards
from circspec.data.dataset import Dataset
from circspec.data.gene_models import with_parts_past_origin
from circspec.data.large import streaming, thinning, zoom_levels
from circspec.data.ledger import SEQ2, SERIES, WHOLE
from circspec.data.query import RowQuery, Step, names_in
from circspec.data.steps import with_density
from circspec.data.transforms.base import DataContext
from circspec.data.transforms.binning import Tallied
from circspec.data.transforms.grid import BinGrid
from circspec.data.transforms.rowwise import retitled
from circspec.diagnostics import CircspecError, Log
from circspec.formats.io.parts import WholeFileNeededError
from circspec.formats.table import IMPLIED_COLUMNS, RECORD, VALUES
from circspec.formats.text.in_parts import stacked
from circspec.inputs.files import Input
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list

_MOST_KEPT_COLUMNS = 60


def make_dataset(query: RowQuery, context: DataContext) -> Dataset:
    """Returns the layer's tables as one, bound to the sectors, with its filter and steps applied."""
    node = query.node
    steps, context = with_density(query, context)
    if steps and all(each.reader is None for each in context.inputs) and query.shape == "links":
        raise (node / "transform").error("bad_transform", "these steps take links, and there are none", "add 'data'")
    context.ledger.places += [each.place for each in context.inputs]
    for each in context.inputs:
        assembly_checks.check_declared_lengths(each, context.assembly, context.ledger)
        assembly_checks.check_named_assemblies(each, context.assembly, context.ledger)
    progress = _Progress(query, steps)
    data = _in_batches(progress, context)
    if data is None:
        with (steps[0].node if steps else node).blamed("bad_transform"):
            context = replace(context, inputs=[_with_records(each, progress, context) for each in context.inputs])
        data = _at_once(progress, context)
    while progress.steps:
        data = progress.with_layer_keys(_after(progress.steps.pop(0), data, query.needs.directed, context), context)
    if not query.needs.draws_density:
        data = data.with_rows(gaps.without_gaps(data.rows))
    if query.needs.spreads:
        data = data.with_rows(named_rows.spread(data.rows))
    if data.ledger.all_filtered:
        hint = "text must match exactly; `circspec read FILE` shows what the rows contain"
        place = (node / ("filter" if node.has("filter") else "transform")).place
        data.ledger.log.note("nothing_matches", "the filter keeps no row", place, hint)
    return replace(data, inputs=tuple(context.inputs))


class _Progress(Struct):
    """The state of one layer while its steps run."""

    query: RowQuery
    steps: list[Step]
    has_values: bool = False
    has_series: bool = False
    is_filtered: bool = False

    @property
    def series(self) -> list[str]:
        return as_list(self.query.needs.series)

    @property
    def whole_links(self) -> bool:
        return self.query.needs.draws != "intervals"

    @property
    def values_wait(self) -> bool:
        """Whether `value` waits for a step. With a step that counts, `value: log10(value)` means the count."""
        read = {name for source in as_list(self.query.options.value) for name in names_in(source)}
        if "value" in read:
            return any(step.transform.measures for step in self.steps)
        # It also waits for a step that replaces one of its columns, unless something needs it before that.
        sources = [*as_list(self.query.options.filter), *self.series]
        for step, _ in takewhile(lambda each: each.transform.is_rowwise, self.steps):
            sources += step.sources or ()
            if read & set(step.writes):
                return "value" not in step.writes and not any("value" in names_in(source) for source in sources)
        return False

    @property
    def early_sources(self) -> list[str]:
        """The expressions that are applied to the files' rows before the first step."""
        return [
            *as_list(self.query.options.filter),
            *self.series,
            *([] if self.values_wait else as_list(self.query.options.value)),
        ]

    def with_layer_keys(self, data: Dataset, context: DataContext) -> Dataset:
        """Applies `value`, `series` and `filter`, each as soon as its columns exist."""
        values_known = not self.values_wait and all(map(data.knows, as_list(self.query.options.value)))
        if not self.has_values and (values_known or not self.steps):
            data, self.has_values = _with_values(data, self.query, context), True
        if not self.has_series and (all(map(data.knows, self.series)) or not self.steps):
            data, self.has_series = _with_series(data, self.query), True
        source, may_wait = self.query.options.filter, any(step.transform.reshapes for step in self.steps)
        if source and not self.is_filtered and (data.knows(source) or not may_wait):
            unwanted, whole_links = ~data.condition(source, self.query.node / "filter"), self.whole_links
            data, self.is_filtered = data.with_rows(intake.filtered(data.rows, unwanted, context, whole_links)), True
        return data

    def before_steps(self, rows: pl.DataFrame, context: DataContext) -> Dataset:
        """Returns the files' rows, ready for the first step."""
        needs, ledger = self.query.needs, context.ledger
        if not needs.directed:
            rows = with_parts_past_origin(binding.unwrap(rows, context.assembly, ledger), context.assembly)
            # In a track, a link's end that is still backwards only means that it is inverted.
            rows = forwards(rows) if "start2" in rows.columns and SEQ2 not in rows.columns else rows
        data = self.with_layer_keys(Dataset(rows, context.assembly, ledger, value_name=context.value_name), context)
        rows = intake.on_shown_sequences(data.rows, context, self.whole_links)
        return data.with_rows(intake.checked(rows, needs.directed, context))


def _with_records(each: Input, progress: _Progress, context: DataContext) -> Input:
    """Reads as many of a file's deferred records as the layer needs."""
    transforms = [step.transform for step in progress.steps]
    if each.table.signal and zoom_levels.reads_in_part(progress.query, transforms):
        return zoom_levels.read_in_part(each, progress.query, transforms, context)
    if each.table.signal or each.table.batches:
        return each.read_as(replace(each.request, deferred=False))
    return each.with_all_parts()


def _at_once(progress: _Progress, context: DataContext) -> Dataset:
    rows = intake.gather(context)
    if gaps.needs_gaps(progress.query.needs, progress.steps):
        rows = gaps.with_gaps(rows, context, any("file" in names_in(source) for source in progress.series))
    data = progress.before_steps(rows, context)
    if not thinning.can_thin(progress.query, context):
        return data
    thinner = thinning.Thinner(progress.query, context)
    thinner.add(data)
    return data.with_rows(thinner.rows())


def _in_batches(progress: _Progress, context: DataContext) -> Dataset | None:
    """Takes large files a batch at a time, as far as the first step. Returns None if they must be read at once."""
    query, tables = progress.query, [each.table for each in context.inputs]
    if not any(table.batches or table.parts for table in tables):
        return None
    step = streaming.streamed_step(progress.steps[0].transform if progress.steps else None, query.options, context)
    sources = progress.early_sources
    thins = thinning.can_thin(query, context)
    if thins:
        conditions = thinning.conditions_of(thinning.rules_of(query, context))
        sources += [name for each in conditions for name in names_in(each) if name in tables[0].rows.columns]
    # Whether the rows are of several samples shows only in all of them.
    if any(table.parts and "sample" in table.rows.columns for table in tables):
        return None
    if not (step or all(table.parts for table in tables)) or not streaming.suit_batches(sources, context):
        return None
    ledger = streaming.BatchLedger(Log(), context.ledger.places)
    own, trial = replace(context, ledger=ledger), replace(progress, steps=list(progress.steps))
    try:
        if step:
            with progress.steps[0].node.blamed("bad_transform"):
                data = _tallied(step, trial, sources, own)
        else:
            data = _collected(thins, trial, sources, own)
    except WholeFileNeededError:
        return None
    except CircspecError as fault:
        raise CircspecError(*ledger.log.diagnostics, *fault.diagnostics) from None
    ledger.settle(context.ledger)
    progress.steps, progress.has_values, progress.has_series = trial.steps, trial.has_values, trial.has_series
    progress.is_filtered = trial.is_filtered
    data = replace(data, ledger=context.ledger)
    return progress.with_layer_keys(data, context) if step else data


def _batches(progress: _Progress, sources: list[str], grid: BinGrid | None, context: DataContext) -> Iterator[Dataset]:
    """Yields each batch, ready for the first step. Its `series` are those of all the batches so far."""
    names: dict[str, int] = {}
    for index, each in enumerate(context.inputs):
        for batch in streaming.batches_of(each, sources, grid, context):
            progress.has_values = progress.has_series = progress.is_filtered = False
            rows = intake.without_unread(intake.entered(batch, index, context), context)
            data = progress.before_steps(rows, context)
            numbers = pl.Series([names.setdefault(name, len(names)) for name in data.series], dtype=pl.Int32)
            rows = data.rows.with_columns(numbers.gather(data.rows[SERIES]).alias(SERIES)) if data.series else data.rows
            yield replace(data, rows=rows, series=tuple(names))


def _tallied(step: Tallied, progress: _Progress, sources: list[str], context: DataContext) -> Dataset:
    # The columns of the batches, which have values if the spec or the files give them.
    columns = context.inputs[0].table.rows.clear()
    computes_values = progress.query.options.value and not progress.values_wait
    if computes_values or any("value" in each.table.rows.columns for each in context.inputs):
        columns = columns.with_columns(value=pl.lit(None, pl.Float64))
    tally = step.tally(context, columns)
    names: tuple[str, ...] = ()
    name = context.value_name
    for data in _batches(progress, sources, tally.grid, context):
        step.add(tally, data.rows)
        names, name = data.series, data.value_name
    progress.steps.pop(0)
    title, bins = step.value_name(name, columns, context), step.bins(columns, context)
    return Dataset(tally.rows(names), context.assembly, context.ledger, names, title, bins=bins)


def _collected(thins: bool, progress: _Progress, sources: list[str], context: DataContext) -> Dataset:
    """Keeps only the rows that pass the filter and are on shown sequences, and thins them if it can."""
    thinner, frames = thinning.Thinner(progress.query, context), []
    for at, data in enumerate(_batches(progress, sources, None, context)):
        if len(data.series) > series.MAX_SERIES:
            raise WholeFileNeededError  # so that the error has the full number
        if RECORD in data.rows.columns:  # each batch numbers its own
            data = data.with_rows(data.rows.with_columns(pl.col(RECORD).cast(pl.Int64) + (at << 32)))
        if thins:
            thinner.add(data)
        else:
            frames.append(data.rows)
    return data.with_rows((thinner.rows() if thins else stacked(frames)).rechunk())


def _after(step: Step, data: Dataset, directed: bool, context: DataContext) -> Dataset:
    transform, rows, context = step.transform, data.rows, replace(context, series=data.series, node=step.node)
    if not gaps.passes_gaps(transform):
        rows = gaps.without_gaps(rows)
    if directed and transform.reads == "intervals":
        rows = forwards(rows)
    with step.node.blamed("bad_transform"):
        title = transform.value_name(data.value_name, rows, context)
        bins = transform.bins(rows, context) or data.bins
        rows = intake.checked(transform.apply(rows, context), directed, context)
    if RECORD in data.rows.columns:
        rows = series.with_records(rows)
    names = data.series
    if SERIES in rows.columns and not names:
        names = tuple(rows.select(SERIES, "series").unique().sort(SERIES)["series"])
    return replace(data, rows=rows, series=names, value_name=title, bins=bins)


def _with_values(data: Dataset, query: RowQuery, context: DataContext) -> Dataset:
    sources, node = as_list(query.options.value), query.node
    if query.takes_any_series and WHOLE in data.rows.columns and not {"value", VALUES} & set(data.rows.columns):
        sources = named_rows.number_columns(data.rows)
    terms = [data.column(source, node / "value" / index) for index, source in enumerate(sources)]
    if len(terms) == 1:
        return replace(
            data, rows=series.with_value(data.rows, terms[0]), value_name=retitled(sources[0], data.value_name)
        )
    if terms:
        names = [term.column or source for term, source in zip(terms, sources, strict=True)]
        rows = series.from_columns(data.rows, terms, names, _unused_columns(names, node, context))
        return replace(data, rows=rows, series=tuple(names))
    if query.needs.takes_series and VALUES in data.rows.columns:
        with (node / "data").blamed("limit"):
            names = series.list_names(data.rows, context.inputs[0].table.value_names)
        return replace(data, rows=series.from_lists(data.rows, names), series=tuple(names))
    return data


def _unused_columns(names: list[str], node: Node, context: DataContext) -> list[str]:
    """Each cell of a matrix becomes a row, and if each kept all the columns, memory would grow with their square."""
    if len(names) <= _MOST_KEPT_COLUMNS or context.files.functions:
        return []
    text = "\n".join([*node.without("value").texts(), *map(repr, context.figure_rules)])
    return [name for name in names if name not in text and name not in IMPLIED_COLUMNS]


def _has_several_samples(data: Dataset, query: RowQuery) -> bool:
    rows = data.rows
    return (
        "sample" in rows.columns
        and SERIES not in rows.columns
        and all(step.is_rowwise for step, _ in query.steps)
        and rows["sample"].n_unique() > 1
    )


def _with_series(data: Dataset, query: RowQuery) -> Dataset:
    options, node, source = query.options, query.node, query.needs.series
    if source is None and _has_several_samples(data, query):
        source = "sample" if query.needs.value_channel == "color" else None
        is_filtered = options.filter or any(step.key == "filter" for step, _ in query.steps)
        if source is None and query.needs.draws_density and options.color is None and not is_filtered:
            hint = "separate them with 'series: sample', choose one with 'filter', or average them with a 'bin' step"
            data.ledger.log.note(
                "several_samples", "the rows of several samples are drawn on top of each other", node.place, hint
            )
    if source is None:
        return data
    if SERIES in data.rows.columns:
        raise (node / "series").error("conflict", "the rows have several values already", "remove 'series'")
    with (node / "series").blamed():
        rows, names = series.from_categories(data.rows, data.column(source, node / "series"))
    return replace(data, rows=rows, series=tuple(names))
