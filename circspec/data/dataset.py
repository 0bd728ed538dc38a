"""One layer's rows, from its files to just before styling: bound, valued, filtered, trimmed and transformed."""

from functools import cached_property

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.data import binding, intake, series, streaming, zoom_levels
from circspec.data.ledger import SEQ2, SERIES, Ledger
from circspec.data.scope import scope_of
from circspec.data.steps import (
    Step,
    colors_values,
    names_in,
    shape_of,
    stated_steps,
    steps_of,
    wants_density,
    with_density,
)
from circspec.data.transforms import DataContext
from circspec.data.transforms.binning import Tallied
from circspec.data.transforms.rowwise import retitled
from circspec.expr import Scope, Term, columns_in, compile_column, compile_expression
from circspec.formats.table import VALUES, Request
from circspec.genome.assembly import Assembly
from circspec.inputs.files import Files, Input
from circspec.spec.layer_options import LayerOptions
from circspec.spec.nodes import Node
from circspec.spec.option_types import as_list

__all__ = ["Dataset", "forwards", "prepare", "read_inputs", "shape_of", "steps_of"]


class Dataset(Struct, frozen=True, dict=True):
    rows: pl.DataFrame
    assembly: Assembly
    ledger: Ledger
    series: tuple[str, ...] = ()  # names, by the rows' `SERIES` index
    value_name: str | None = None

    @cached_property
    def scope(self) -> Scope:
        return scope_of(self.rows, self.assembly)

    def column(self, source: str, node: Node) -> Term:
        with node.blamed("bad_expression"):
            return compile_column(source, self.scope)

    def condition(self, source: str, node: Node) -> pl.Expr:
        with node.blamed("bad_expression"):
            return compile_expression(source, self.scope).truth()

    def knows(self, source: str) -> bool:
        scope = self.scope
        return all(scope.has(name) for name in columns_in(source, scope))

    def with_rows(self, rows: pl.DataFrame) -> "Dataset":
        return self if rows is self.rows else replace(self, rows=rows)


def read_inputs(options: LayerOptions, node: Node, files: Files, leaves: bool) -> list[Input]:
    """`leaves` says that the sectors are a tree's, so that a row needs no position."""
    if options.data is None:
        raise node.error("missing_key", "this layer needs 'data'", "name a file, or give {rows: [...]}")
    steps, shape = stated_steps(options, node), shape_of(options)
    # With `value` or a transform stated, a fourth column need not be a number.
    fourth = None if options.fourth_column == "value" and (options.value or steps) else options.fourth_column
    deferred = shape == "intervals" and options.fourth_column == "value" and (options.draws_density or bool(steps))
    request = Request(shape, fourth, whole_sectors=leaves or options.whole_sectors, deferred=deferred)
    if fourth == "value" and wants_density(options):
        return intake.read_values_if_any(files, options.data, node / "data", request)
    return files.read(options.data, node / "data", request)


def prepare(options: LayerOptions, node: Node, context: DataContext) -> Dataset:
    steps, context = with_density(options, node, stated_steps(options, node), context)
    if steps and all(each.reader is None for each in context.inputs) and shape_of(options) == "links":
        raise (node / "transform").error("bad_transform", "these steps take links, and there are none", "add 'data'")
    context.ledger.places += [each.place for each in context.inputs]
    for each in context.inputs:
        binding.check_declared_lengths(each, context.assembly, context.ledger)
    layer = _Layer(options, node, steps)
    first = steps[0].transform if steps else None
    if streamed := streaming.streamed_step(first, options, layer.early_sources, context):
        with steps[0].node.blamed("bad_transform"):
            data = _streamed(streamed, layer, context)
        data = layer.described(data, context)
    else:
        with (steps[0].node if steps else node).blamed("bad_transform"):
            context = replace(context, inputs=[_with_records(each, layer, context) for each in context.inputs])
        data = layer.taken_in(intake.gather(context), context)
    while layer.steps:
        data = layer.described(_after(layer.steps.pop(0), data, options, context), context)
    if options.filter and data.ledger.read and data.ledger.dropped["filter"] == data.ledger.read:
        hint = "text must match exactly; `circspec read FILE` shows what the rows hold"
        data.ledger.log.note("nothing_matches", "the filter keeps no row", (node / "filter").place, hint)
    return data


class _Layer(Struct):
    """A layer with what is still to be done for it."""

    options: LayerOptions
    node: Node
    steps: list[Step]
    has_values: bool = False
    has_series: bool = False

    @property
    def series(self) -> list[str]:
        return as_list(getattr(self.options, "series", None))

    @property
    def values_wait(self) -> bool:
        """In `value: log10(value)` beside a step that counts, the count is meant, whatever values the file has."""
        reads_value = any("value" in names_in(source) for source in as_list(self.options.value))
        return reads_value and any(step.transform.measures for step in self.steps)

    @property
    def early_sources(self) -> list[str]:
        """The expressions that the files' own rows meet."""
        return [*as_list(self.options.filter), *self.series, *([] if self.values_wait else as_list(self.options.value))]

    def described(self, data: Dataset, context: DataContext) -> Dataset:
        """`value` and `series` are computed as soon as their columns exist, so that filter and steps can use them."""
        values_known = not self.values_wait and all(map(data.knows, as_list(self.options.value)))
        if not self.has_values and (values_known or not self.steps):
            data, self.has_values = _with_values(data, self.options, self.node, context), True
        if not self.has_series and (all(map(data.knows, self.series)) or not self.steps):
            data, self.has_series = _with_series(data, self.options, self.node), True
        return data

    def taken_in(self, rows: pl.DataFrame, context: DataContext) -> Dataset:
        """The files' rows, ready for the first step."""
        options, ledger = self.options, context.ledger
        if not options.directed:
            rows = binding.unwrap(rows, context.assembly, ledger)
            # In a track, a link's end that is still backwards is merely inverted.
            rows = forwards(rows) if "start2" in rows.columns and SEQ2 not in rows.columns else rows
        data = self.described(Dataset(rows, context.assembly, ledger), context)
        if options.filter:
            wanted = data.condition(options.filter, self.node / "filter")
            data = data.with_rows(ledger.drop(data.rows, ~wanted, "filter"))
        rows = intake.on_shown_sequences(data.rows, context, whole_links=options.reads != "intervals")
        return data.with_rows(intake.checked(rows, options.directed, context))


def _with_records(each: Input, layer: _Layer, context: DataContext) -> Input:
    """A file whose records were left for later, with as many of them as the layer needs."""
    transforms = [step.transform for step in layer.steps]
    if each.table.signal and zoom_levels.reads_in_part(layer.options, transforms):
        return zoom_levels.read_in_part(each, layer.options, transforms, context)
    return each.read_as(replace(each.request, deferred=False)) if each.table.signal or each.table.batches else each


def _streamed(step: Tallied, layer: _Layer, context: DataContext) -> Dataset:
    """The first step's result, with no more than a batch of any file in memory."""
    ledger = streaming.BatchLedger(context.ledger.log, context.ledger.places)
    own = replace(context, ledger=ledger)
    tally = step.tally(own)
    names: dict[str, int] = {}
    for index, each in enumerate(context.inputs):
        for batch in streaming.batches_of(each, tally.grid, own):
            layer.has_values = layer.has_series = False
            data = layer.taken_in(intake.without_unread(intake.entered(batch, index, own), own), own)
            numbers = pl.Series([names.setdefault(name, len(names)) for name in data.series], dtype=pl.Int32)
            rows = data.rows.with_columns(numbers.gather(data.rows[SERIES]).alias(SERIES)) if data.series else data.rows
            step.add(tally, rows)
    ledger.settle(context.ledger)
    layer.steps.pop(0)
    title = step.value_name(None, context.inputs[0].table.rows, context)
    return Dataset(tally.rows(tuple(names)), context.assembly, context.ledger, tuple(names), title)


def _after(step: Step, data: Dataset, options: LayerOptions, context: DataContext) -> Dataset:
    transform, rows, context = step.transform, data.rows, replace(context, series=data.series)
    if options.directed and transform.reads == "intervals":
        rows = forwards(rows)
    with step.node.blamed("bad_transform"):
        title = transform.value_name(data.value_name, rows, context)
        rows = intake.checked(transform.apply(rows, context), options.directed, context)
    names = data.series
    if SERIES in rows.columns and not names:
        names = tuple(rows.select(SERIES, "series").unique().sort(SERIES)["series"])
    return replace(data, rows=rows, series=names, value_name=title)


def forwards(rows: pl.DataFrame) -> pl.DataFrame:
    backwards = pl.when(pl.col("start") > pl.col("end"))
    return rows.with_columns(
        start=backwards.then("end").otherwise("start"), end=backwards.then("start").otherwise("end")
    )


def _with_values(data: Dataset, options: LayerOptions, node: Node, context: DataContext) -> Dataset:
    sources = as_list(options.value)
    terms = [data.column(source, node / "value" / index) for index, source in enumerate(sources)]
    if len(terms) == 1:
        return replace(
            data, rows=series.with_value(data.rows, terms[0]), value_name=retitled(sources[0], data.value_name)
        )
    if terms:
        names = [term.column or source for term, source in zip(terms, sources, strict=True)]
        return replace(data, rows=series.from_columns(data.rows, terms, names), series=tuple(names))
    if options.takes_series and VALUES in data.rows.columns:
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


def _with_series(data: Dataset, options: LayerOptions, node: Node) -> Dataset:
    source = getattr(options, "series", None)
    if source is None and _has_several_samples(data, options):
        source = "sample" if colors_values(options) else None
        if source is None and options.draws_density and options.color is None and not options.filter:
            hint = "tell them apart with 'series: sample', choose one with 'filter', or average them with a 'bin' step"
            data.ledger.log.note("several_samples", "the rows of several samples lie over each other", node.place, hint)
    if source is None:
        return data
    if SERIES in data.rows.columns:
        raise (node / "series").error("conflict", "the rows have several values already", "remove 'series'")
    with (node / "series").blamed():
        rows, names = series.from_categories(data.rows, data.column(source, node / "series"))
    return replace(data, rows=rows, series=tuple(names))
