"""Counts a large BAM file in batches, with the same row account and warnings as if it were read whole."""

import ast
from collections.abc import Iterator

import polars as pl
from msgspec import field

from circspec.common.records import replace
from circspec.data import binding
from circspec.data.ledger import FILE, SEQ, Explain, Ledger
from circspec.data.query import names_in
from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.binning import Bin, Tallied
from circspec.data.transforms.grid import Grid
from circspec.data.transforms.order import is_circular
from circspec.data.zoom_levels import in_whole_bins, spans_shown
from circspec.diagnostics import BadValueError, Severity
from circspec.expr import parse
from circspec.formats.table import LINE, REFERENCE, WEIGHT, Table
from circspec.inputs.files import Input
from circspec.spec.layer_options import LayerOptions

# Functions that use a whole column when they have this number of arguments.
_OVER_THE_LAYER = {"min": 1, "max": 1, "mean": 1, "sum": 1, "median": 1, "std": 1, "rank": 1, "quantile": 2}
_BY_ROW_ORDER = {"row", "previous", "next", "random"}
_ALWAYS_THERE = {"size", "full_size", "mid", "group", "file"}


class BatchLedger(Ledger):
    """A ledger that delays its warnings, so that there is one for each cause and file and not for each batch."""

    held: dict[tuple[str, int], tuple[pl.DataFrame, str, Explain, Severity]] = field(default_factory=dict)

    def warn(self, rows: pl.DataFrame, code: str, fate: str, explain: Explain, severity: Severity = "warning") -> None:
        for own in rows.filter(pl.col(WEIGHT) > 0).partition_by(FILE):
            key = code, own[FILE][0]
            first = own.slice(own[LINE].arg_min() or 0, 1).with_columns(pl.col(WEIGHT) * 0)
            first, *rest = self.held.get(key, (first, fate, explain, severity))
            self.held[key] = first.with_columns(pl.col(WEIGHT) + own[WEIGHT].sum()), *rest  # type: ignore[assignment]

    def settle(self, ledger: Ledger) -> None:
        """Adds the counts and the delayed warnings to the layer's ledger."""
        ledger.read += self.read
        ledger.dropped.update(self.dropped)
        for (code, _), (first, fate, explain, severity) in self.held.items():
            ledger.warn(first, code, fate, explain, severity)


def streamed_step(
    first: Transform | None, options: LayerOptions, sources: list[str], context: DataContext
) -> Tallied | None:
    """Returns the first step, if it can take batches and the expressions before it need only what a batch has."""
    tables = [each.table for each in context.inputs]
    if not any(table.batches for table in tables):
        return None
    has_values = bool(options.value) or any("value" in table.rows.columns for table in tables)
    counts_by_default = isinstance(first, Bin) and first.op is None and not has_values
    if not (isinstance(first, Tallied) and (first.measures or counts_by_default)):
        return None
    known = set.intersection(*(set(table.rows.columns) for table in tables)) | _ALWAYS_THERE
    return first if all(names_in(source) <= known and not _sees_all_rows(source) for source in sources) else None


def _sees_all_rows(source: str) -> bool:
    try:
        calls = [each for each in ast.walk(parse(source)) if isinstance(each, ast.Call)]
    except BadValueError:  # a column's name
        return False
    named = ((ast.unparse(call.func), len(call.args)) for call in calls)
    return any(name in _BY_ROW_ORDER or _OVER_THE_LAYER.get(name) == count for name, count in named)


def batches_of(each: Input, grid: Grid, context: DataContext) -> Iterator[Table]:
    """Yields the file's rows, bound to sequences. Every file except a large BAM is one batch."""
    bound = binding.bind(each, context.assembly, False, None if each.table.batches else context.ledger.log)
    if each.table.batches is None:
        yield replace(each.table, rows=bound)
        return
    # A read over the origin reaches the start of a circular sequence from its far end.
    end = pl.when(is_circular(context.assembly)).then(context.assembly.ends.max()).otherwise("end")
    whole_bins = in_whole_bins(context.shown, grid.size).with_columns(end=end, grain=0.0)
    seen = pl.Series(REFERENCE, [], pl.Int64)
    for batch in each.table.batches(spans_shown(each, whole_bins, context)):
        references = batch.rows[REFERENCE]
        seen = pl.concat([seen, references.unique()]).unique()
        yield replace(batch, rows=batch.rows.hstack(bound.select("chrom", SEQ)[references]))
    # Raises if no read was on any sector.
    with_reads = replace(each, table=replace(each.table, rows=each.table.rows[seen.sort()]))
    binding.bind(with_reads, context.assembly, False, context.ledger.log)
