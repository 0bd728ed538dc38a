"""Reads only what the figure can show of a large bigWig: summaries where they are enough, and else records."""

import math
from collections.abc import Iterator

import polars as pl
from msgspec.structs import astuple

from circspec.common.arrays import within_finite
from circspec.common.records import replace
from circspec.data import binding
from circspec.data.ledger import SEQ
from circspec.data.query import RowQuery, names_in
from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.binning import Bin
from circspec.formats.table import FILLED, WEIGHT, Span
from circspec.inputs.files import Input
from circspec.spec.layer_options import LayerOptions
from circspec.spec.option_types import as_list
from circspec.spec.style import Computed, Rule

# A summary that spans two bins is divided between them as if it were flat, so it must be much smaller than a bin.
_SUMMARIES_PER_BIN = 16
_SAME_IN_A_SUMMARY = {"chrom", "group", "file", "series"}


def reads_in_part(query: RowQuery, steps: list[Transform]) -> bool:
    """Says whether the layer needs neither the records outside what is shown nor single records before binning."""
    options = query.options
    sources = [*as_list(options.filter), *as_list(query.needs.series)]
    sources += [source for source in as_list(options.value) if source != "value"]
    if options.simplify is False or any(not names_in(source) <= _SAME_IN_A_SUMMARY for source in sources):
        return False
    if not steps:
        return query.needs.draws_density
    # A count or a sum needs the whole length of a record that runs out of what is shown.
    return isinstance(steps[0], Bin) and steps[0].op not in ("count", "sum") and steps[0].window is None


def read_in_part(each: Input, query: RowQuery, steps: list[Transform], context: DataContext) -> Input:
    assert each.table.signal is not None
    first = steps[0] if steps else None
    shown = context.shown.with_columns(grain=pl.col("resolution"))
    if isinstance(first, Bin):
        size = first.grid(context).size
        grain = size / _SUMMARIES_PER_BIN if first.op in (None, "mean") else 0
        shown = in_whole_bins(shown, size).with_columns(pl.col("grain").clip(0, grain))
    elif query.needs.all_values or _tells_records_apart(
        query.options, [*(query.options.rules or ()), *context.figure_rules]
    ):
        shown = shown.with_columns(grain=0.0)
    spans = list(_with_the_rest(each, spans_shown(each, shown, context)))
    tables, summaries, means = [], 0, first is not None or query.needs.value_channel == "color"
    for span, rows in zip(spans, each.table.signal(spans, means), strict=True):
        rows = rows.with_columns(pl.lit(1, pl.Int64).alias(WEIGHT))
        if "low" in rows.columns:
            summaries += rows["low"].count()
            if first is None and math.isfinite(span.grain):
                rows = _in_columns(rows, span.grain, means)
        tables.append(rows.drop("low", "high", strict=False).with_columns(chrom=pl.lit(span.name)))
    if summaries:
        message = f"this file's zoom levels replace records that are too small or not shown: {summaries:,} of the"
        message += " rows counted are summaries"
        context.ledger.log.note("zoom_levels", message, each.place(None), "'simplify: false' reads every record")
    rows = pl.concat([each.table.rows.clear(), *tables], how="diagonal_relaxed")
    return replace(each, table=replace(each.table, rows=rows, signal=None))


def in_whole_bins(shown: pl.DataFrame, size: float) -> pl.DataFrame:
    return shown.with_columns((pl.col("start") / size).floor() * size, (pl.col("end") / size).ceil() * size)


def spans_shown(each: Input, shown: pl.DataFrame, context: DataContext) -> list[Span]:
    """Returns the shown parts with the file's names, in its order and without overlaps. `shown` has a `grain`.

    A part at a sector's edge extends to the file's edge, so that rows beyond the sector are found and reported.
    """
    assembly = context.assembly
    own = binding.bind(each, assembly, links=False).select(SEQ, name=each.table.rows["chrom"], length="end")
    parts = own.with_row_index().join(shown, on=SEQ).sort("index", "start")
    spans: list[Span] = []
    for seq, name, length, start, end, grain in parts.select(SEQ, "name", "length", "start", "end", "grain").rows():
        start = 0 if start <= assembly.starts[seq] else max(math.floor(start), 0)
        end = length if end >= assembly.ends[seq] else min(math.ceil(end), length)
        if spans and spans[-1].name == name and spans[-1].end > start:
            before = spans.pop()
            start, end, grain = before.start, max(before.end, end), min(before.grain, grain)
        if start < end:
            spans.append(Span(name, start, end, grain))
    return spans


def _with_the_rest(each: Input, spans: list[Span]) -> Iterator[Span]:
    """Adds spans for what is not shown, at the coarsest zoom level, so that it is still counted."""
    by_name: dict[str, list[Span]] = {}
    for span in spans:
        by_name.setdefault(span.name, []).append(span)
    for sequence in each.table.sequences:
        reached, length = 0, int(sequence.end)
        for span in (*by_name.get(sequence.name, ()), Span(sequence.name, length, length)):
            if reached < span.start:
                yield Span(sequence.name, reached, span.start, math.inf)
            if span.start < span.end:
                yield span
            reached = span.end


def _tells_records_apart(options: LayerOptions, rules: list[Rule]) -> bool:
    """Says whether a rule or a style would give another result on summaries."""
    sources = [rule.when for rule in rules if isinstance(rule.when, str)]
    for style in (*astuple(options), *(setting for rule in rules for setting in rule.set.values())):
        if isinstance(style, Computed) and (style.expr or style.field not in (None, "value")):
            sources.append(style.expr or style.field or "")
    by_record = any(rule.set.get("value") for rule in rules)
    return by_record or any("(" in source or not names_in(source) <= _SAME_IN_A_SUMMARY for source in sources)


def _in_columns(summaries: pl.DataFrame, width: float, mean: bool) -> pl.DataFrame:
    """Returns, for each column of the figure, a row with its mean, or else rows with its lowest and highest value."""
    size = pl.col("end") - pl.col("start")
    bases = pl.col(FILLED).fill_null(1) * size
    # Among the summaries may be records. One that is wider than a column, or has no value, stays as it is.
    apart = pl.when((size > width) | pl.col("value").is_null()).then("start")
    total = bases * pl.Series(within_finite(summaries["value"].to_numpy()), nan_to_null=True)
    columns = (
        summaries.with_columns(pl.col("low", "high").fill_null(pl.col("value")), bases=bases, total=total)
        .group_by(column=pl.col("start") // width, apart=apart, maintain_order=True)
        .agg(pl.min("start", "low"), pl.max("end", "high"), pl.sum(WEIGHT, "bases", "total"))
    )
    if mean:
        value = pl.when(pl.col("low").is_not_null()).then((pl.col("total") / pl.col("bases")).clip("low", "high"))
        return columns.select("start", "end", WEIGHT, value=value)
    lows = columns.filter(pl.col("low") < pl.col("high")).with_columns(pl.col(WEIGHT) * 0, high="low")
    return pl.concat([lows, columns]).select("start", "end", WEIGHT, value="high").sort("start", maintain_order=True)
