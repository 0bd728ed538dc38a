"""One layer's rows, from its files to just before styling: bound, valued, filtered, trimmed and transformed."""

from dataclasses import dataclass, replace

import polars as pl

from circspec.data import binding, series
from circspec.data.assembly import Assembly
from circspec.data.files import Files, Input
from circspec.data.ledger import FILE, SEQ, SERIES, Ledger
from circspec.data.scope import scope_of
from circspec.data.table import LINE, VALUES, WEIGHT, Request, Shape
from circspec.data.transforms import Context, Transform, parse_step
from circspec.expr import Scope, Term, columns_in, compile_column, compile_expression
from circspec.spec.layer import LayerOptions
from circspec.spec.nodes import Node
from circspec.spec.values import as_list


@dataclass(frozen=True)
class Dataset:
    rows: pl.DataFrame
    assembly: Assembly
    ledger: Ledger
    series: tuple[str, ...] = ()  # names, by the rows' `SERIES` index
    value_name: str | None = None

    @property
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

    def having(self, rows: pl.DataFrame) -> "Dataset":
        return replace(self, rows=rows)


def steps_of(options: LayerOptions) -> list[Transform]:
    return [parse_step(step) for step in options.transform or ()]


def shape_of(options: LayerOptions) -> Shape:
    return next((step.reads for step in steps_of(options) if step.reads), options.reads)


def read_inputs(options: LayerOptions, node: Node, files: Files, leaves: bool) -> list[Input]:
    """`leaves` says that the sectors are a tree's, so that a row needs no position."""
    if options.data is None:
        raise node.error("missing_key", "this layer needs 'data'", "name a file, or give {rows: [...]}")
    # With `value` or a transform stated, a fourth column need not be a number.
    fourth = (
        None if options.fourth_column == "value" and (options.value or options.transform) else options.fourth_column
    )
    request = Request(shape_of(options), fourth, whole_sectors=leaves or options.whole_sectors)
    return files.read(options.data, node / "data", request)


def prepare(options: LayerOptions, node: Node, context: Context) -> Dataset:
    assembly, ledger = context.assembly, context.ledger
    links = shape_of(options) in ("links", "flows")
    data = Dataset(_gather(context, links), assembly, ledger)
    if not (links or options.directed):
        data = data.having(binding.unwrap(data.rows, assembly))

    # `value` is computed as soon as its columns exist, so that the filter and the steps can use it.
    valued = not options.transform or all(data.knows(source) for source in as_list(options.value))
    data = _with_series(_with_values(data, options, node, context) if valued else data, options, node)
    if options.filter:
        data = data.having(ledger.drop(data.rows, ~data.condition(options.filter, node / "filter"), "filter"))

    rows = binding.drop_unbound(data.rows, assembly, ledger)
    shown = context.shown[SEQ].implode()
    rows = ledger.drop(
        rows, pl.any_horizontal(~pl.col(SEQ + end).is_in(shown) for end in binding.ends_of(rows)), "hidden"
    )
    data = data.having(_checked(rows, options, context))
    for index, step in enumerate(steps_of(options)):
        with (node / "transform" / index).blamed("bad_transform"):
            data = data.having(_checked(step.apply(data.rows, context), options, context))
    return data if valued else _with_values(data, options, node, context)


def _checked(rows: pl.DataFrame, options: LayerOptions, context: Context) -> pl.DataFrame:
    ends = binding.ends_of(rows)
    unplaced = pl.any_horizontal(pl.col(f"start{end}", f"end{end}").is_null() for end in ends)
    explanation = "it has no position", "fill it in, or leave it out with 'filter'"
    rows = context.ledger.drop(rows, unplaced, "missing_position", lambda _: explanation)
    if len(ends) == 1 and not options.directed:
        rows = binding.drop_backwards(rows, context.assembly, context.ledger)
    return binding.keep_within(rows, context.assembly, context.ledger)


def _gather(context: Context, links: bool) -> pl.DataFrame:
    ledger = context.ledger
    frames = []
    for index, each in enumerate(context.inputs):
        binding.check_declared_lengths(each, context.assembly, ledger)
        rows = binding.bind(each, context.assembly, links)
        defaults = {WEIGHT: pl.lit(1, pl.Int64), LINE: pl.lit(None, pl.UInt32), FILE: pl.lit(index, pl.Int32)}
        if len(context.inputs) > 1:
            defaults["file"] = pl.lit(each.name)
        rows = rows.with_columns(value.alias(name) for name, value in defaults.items() if name not in rows.columns)
        frames.append(rows)
        ledger.places.append(each.place)
        ledger.read += int(rows[WEIGHT].sum()) + sum(each.table.skipped.values())
        ledger.dropped.update({cause: count for cause, count in each.table.skipped.items() if count})
    # One chunk, so that sums do not depend on how many threads read the file.
    return pl.concat(frames, how="diagonal_relaxed").rechunk()


def _with_values(data: Dataset, options: LayerOptions, node: Node, context: Context) -> Dataset:
    sources = as_list(options.value)
    terms = [data.column(source, node / "value" / index) for index, source in enumerate(sources)]
    if len(terms) == 1:
        return replace(data, rows=series.with_value(data.rows, terms[0]), value_name=sources[0])
    if terms:
        names = [term.column or source for term, source in zip(terms, sources, strict=True)]
        return replace(data, rows=series.from_columns(data.rows, terms, names), series=tuple(names))
    if options.takes_series and VALUES in data.rows.columns:
        names = series.list_names(data.rows, context.inputs[0].table.value_names)
        return replace(data, rows=series.from_lists(data.rows, names), series=tuple(names))
    return data


def _with_series(data: Dataset, options: LayerOptions, node: Node) -> Dataset:
    source = getattr(options, "series", None)
    if source is None:
        return data
    if SERIES in data.rows.columns:
        raise (node / "series").error("conflict", "the rows have several values already", "remove 'series'")
    with (node / "series").blamed():
        rows, names = series.from_categories(data.rows, data.column(source, node / "series"))
    return replace(data, rows=rows, series=tuple(names))
