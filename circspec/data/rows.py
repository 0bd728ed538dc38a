"""One layer's rows, from its files to just before styling: read, bound, filtered, trimmed and transformed."""

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.data import binding, gaps, intake, series, streaming, zoom_levels
from circspec.data.binding import forwards
from circspec.data.dataset import Dataset
from circspec.data.gene_models import with_parts_past_origin
from circspec.data.ledger import SEQ2, SERIES
from circspec.data.query import RowQuery, Step, names_in
from circspec.data.steps import with_density
from circspec.data.transforms.base import DataContext
from circspec.data.transforms.binning import Tallied
from circspec.data.transforms.rowwise import retitled
from circspec.formats.table import VALUES, Request
from circspec.inputs.files import Files, Input
from circspec.spec.layer_options import LayerOptions
from circspec.spec.option_types import as_list


def read_inputs(query: RowQuery, files: Files) -> list[Input]:
    """Reads the tables that the layer's `data` names."""
    options, needs, node = query.options, query.needs, query.node
    if options.data is None:
        raise node.error("missing_key", "this layer needs 'data'", "name a file, or give {rows: [...]}")
    takes_values = needs.fourth_column == "value"
    # With `value` or a transform, a fourth column need not be a number.
    fourth = None if takes_values and (options.value or query.steps) else needs.fourth_column
    deferred = query.shape == "intervals" and takes_values and (needs.draws_density or bool(query.steps))
    uses_value = takes_values and not options.value and not any(step.measures for step, _ in query.steps)
    request = Request(query.shape, fourth, uses_value, needs.whole_sectors, deferred, query.sectors)
    request = replace(request, takes_any_series=query.takes_any_series)
    if fourth == "value" and query.wants_density:
        return intake.read_values_if_any(files, options.data, node / "data", request)
    return files.read(options.data, node / "data", request)


def make_dataset(query: RowQuery, context: DataContext) -> Dataset:
    """Returns the layer's tables as one, bound to the sectors, with its filter and steps applied."""
    options, node = query.options, query.node
    steps, context = with_density(query, context)
    if steps and all(each.reader is None for each in context.inputs) and query.shape == "links":
        raise (node / "transform").error("bad_transform", "these steps take links, and there are none", "add 'data'")
    context.ledger.places += [each.place for each in context.inputs]
    for each in context.inputs:
        binding.check_declared_lengths(each, context.assembly, context.ledger)
        binding.check_stated_assemblies(each, context.assembly, context.ledger)
    progress = _Progress(query, steps)
    first = steps[0].transform if steps else None
    if streamed := streaming.streamed_step(first, options, progress.early_sources, context):
        with steps[0].node.blamed("bad_transform"):
            data = _streamed(streamed, progress, context)
        data = progress.with_values_and_series(data, context)
    else:
        with (steps[0].node if steps else node).blamed("bad_transform"):
            context = replace(context, inputs=[_with_records(each, progress, context) for each in context.inputs])
        rows = intake.gather(context)
        if gaps.needs_gaps(query.needs, steps):
            rows = gaps.with_gaps(rows, context, any("file" in names_in(source) for source in progress.series))
        data = progress.before_steps(rows, context)
    while progress.steps:
        data = progress.with_values_and_series(
            _after(progress.steps.pop(0), data, query.needs.directed, context), context
        )
    if not query.needs.draws_density:
        data = data.with_rows(gaps.without_gaps(data.rows))
    if options.filter and data.ledger.read and data.ledger.dropped["filter"] == data.ledger.read:
        hint = "text must match exactly; `circspec read FILE` shows what the rows contain"
        data.ledger.log.note("nothing_matches", "the filter keeps no row", (node / "filter").place, hint)
    return replace(data, inputs=tuple(context.inputs))


class _Progress(Struct):
    """The state of one layer while its steps run."""

    query: RowQuery
    steps: list[Step]
    has_values: bool = False
    has_series: bool = False

    @property
    def series(self) -> list[str]:
        return as_list(self.query.needs.series)

    @property
    def values_wait(self) -> bool:
        """Whether `value` waits for a step. With a step that counts, `value: log10(value)` means the count."""
        reads_value = any("value" in names_in(source) for source in as_list(self.query.options.value))
        return reads_value and any(step.transform.measures for step in self.steps)

    @property
    def early_sources(self) -> list[str]:
        """The expressions that are applied to the files' rows before the first step."""
        return [
            *as_list(self.query.options.filter),
            *self.series,
            *([] if self.values_wait else as_list(self.query.options.value)),
        ]

    def with_values_and_series(self, data: Dataset, context: DataContext) -> Dataset:
        """`value` and `series` are computed as soon as their columns exist, so that filter and steps can use them."""
        values_known = not self.values_wait and all(map(data.knows, as_list(self.query.options.value)))
        if not self.has_values and (values_known or not self.steps):
            data, self.has_values = _with_values(data, self.query, context), True
        if not self.has_series and (all(map(data.knows, self.series)) or not self.steps):
            data, self.has_series = _with_series(data, self.query), True
        return data

    def before_steps(self, rows: pl.DataFrame, context: DataContext) -> Dataset:
        """Returns the files' rows, ready for the first step."""
        options, needs, ledger = self.query.options, self.query.needs, context.ledger
        if not needs.directed:
            rows = with_parts_past_origin(binding.unwrap(rows, context.assembly, ledger), context.assembly)
            # In a track, a link's end that is still backwards only means that it is inverted.
            rows = forwards(rows) if "start2" in rows.columns and SEQ2 not in rows.columns else rows
        data = self.with_values_and_series(Dataset(rows, context.assembly, ledger), context)
        if options.filter:
            wanted = data.condition(options.filter, self.query.node / "filter")
            data = data.with_rows(ledger.drop(data.rows, ~wanted, "filter"))
        rows = intake.on_shown_sequences(data.rows, context, whole_links=needs.draws != "intervals")
        return data.with_rows(intake.checked(rows, needs.directed, context))


def _with_records(each: Input, progress: _Progress, context: DataContext) -> Input:
    """Reads as many of a file's deferred records as the layer needs."""
    transforms = [step.transform for step in progress.steps]
    if each.table.signal and zoom_levels.reads_in_part(progress.query, transforms):
        return zoom_levels.read_in_part(each, progress.query, transforms, context)
    return each.read_as(replace(each.request, deferred=False)) if each.table.signal or each.table.batches else each


def _streamed(step: Tallied, progress: _Progress, context: DataContext) -> Dataset:
    """Runs the first step with no more than one batch of any file in memory."""
    ledger = streaming.BatchLedger(context.ledger.log, context.ledger.places)
    own = replace(context, ledger=ledger)
    tally = step.tally(own)
    names: dict[str, int] = {}
    for index, each in enumerate(context.inputs):
        for batch in streaming.batches_of(each, tally.grid, own):
            progress.has_values = progress.has_series = False
            data = progress.before_steps(intake.without_unread(intake.entered(batch, index, own), own), own)
            numbers = pl.Series([names.setdefault(name, len(names)) for name in data.series], dtype=pl.Int32)
            rows = data.rows.with_columns(numbers.gather(data.rows[SERIES]).alias(SERIES)) if data.series else data.rows
            step.add(tally, rows)
    ledger.settle(context.ledger)
    progress.steps.pop(0)
    title = step.value_name(None, context.inputs[0].table.rows, context)
    return Dataset(tally.rows(tuple(names)), context.assembly, context.ledger, tuple(names), title)


def _after(step: Step, data: Dataset, directed: bool, context: DataContext) -> Dataset:
    transform, rows, context = step.transform, data.rows, replace(context, series=data.series)
    if not gaps.passes_gaps(transform):
        rows = gaps.without_gaps(rows)
    if directed and transform.reads == "intervals":
        rows = forwards(rows)
    with step.node.blamed("bad_transform"):
        title = transform.value_name(data.value_name, rows, context)
        rows = intake.checked(transform.apply(rows, context), directed, context)
    names = data.series
    if SERIES in rows.columns and not names:
        names = tuple(rows.select(SERIES, "series").unique().sort(SERIES)["series"])
    return replace(data, rows=rows, series=names, value_name=title)


def _with_values(data: Dataset, query: RowQuery, context: DataContext) -> Dataset:
    sources, node = as_list(query.options.value), query.node
    terms = [data.column(source, node / "value" / index) for index, source in enumerate(sources)]
    if len(terms) == 1:
        return replace(
            data, rows=series.with_value(data.rows, terms[0]), value_name=retitled(sources[0], data.value_name)
        )
    if terms:
        names = [term.column or source for term, source in zip(terms, sources, strict=True)]
        return replace(data, rows=series.from_columns(data.rows, terms, names), series=tuple(names))
    if query.needs.takes_series and VALUES in data.rows.columns:
        with (node / "data").blamed("limit"):
            names = series.list_names(data.rows, context.inputs[0].table.value_names)
        return replace(data, rows=series.from_lists(data.rows, names), series=tuple(names))
    return data


def _has_several_samples(data: Dataset, options: LayerOptions) -> bool:
    rows = data.rows
    return (
        "sample" in rows.columns
        and SERIES not in rows.columns
        and not options.transform
        and rows["sample"].n_unique() > 1
    )


def _with_series(data: Dataset, query: RowQuery) -> Dataset:
    options, node, source = query.options, query.node, query.needs.series
    if source is None and _has_several_samples(data, options):
        source = "sample" if query.needs.value_channel == "color" else None
        if source is None and query.needs.draws_density and options.color is None and not options.filter:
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
