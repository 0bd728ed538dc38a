"""Takes a large file in batches, with the same row account and warnings as if it were read whole."""

from collections.abc import Callable, Iterator

import polars as pl
from msgspec import field

from circspec.common.records import replace
from circspec.data import binding
from circspec.data.large.zoom_levels import in_whole_bins, spans_shown
from circspec.data.ledger import FILE, SEQ, Explain, Ledger
from circspec.data.query import names_in, sees_all_rows
from circspec.data.transforms.base import DataContext, Transform
from circspec.data.transforms.binning import Bin, Tallied
from circspec.data.transforms.grid import BinGrid
from circspec.data.transforms.order import is_circular
from circspec.diagnostics import Severity
from circspec.formats.io.parts import WholeFileNeededError
from circspec.formats.table import INTERVAL_COLUMNS, LINE, REFERENCE, WEIGHT, Table
from circspec.formats.text.in_parts import conformed, is_blank
from circspec.inputs.files import Input
from circspec.spec.layer_options import LayerOptions

_ALWAYS_THERE = {"size", "full_size", "mid", "group", "file"}
_IN_PART = "_seq_in_part"


class BatchLedger(Ledger):
    """A ledger that delays its warnings, so that there is one for each cause and file and not for each batch."""

    held: dict[tuple[str, int], tuple[pl.DataFrame, str, Explain, Severity]] = field(default_factory=dict)
    furthest: list[pl.DataFrame] = field(default_factory=list)  # for each batch, a row for each of its sequences

    def with_earlier(self, rows: pl.DataFrame) -> Callable[[], pl.DataFrame]:
        self.furthest.append(rows.group_by(SEQ).agg(pl.max("start", "end")))
        return lambda: pl.concat(self.furthest)

    def warn(self, rows: pl.DataFrame, code: str, fate: str, explain: Explain, severity: Severity = "warning") -> None:
        for own in rows.filter(pl.col(WEIGHT) > 0).partition_by(FILE):
            key = code, own[FILE][0]
            first = own.slice(own[LINE].arg_min() or 0, 1).with_columns(pl.col(WEIGHT) * 0)
            first, *rest = self.held.get(key, (first, fate, explain, severity))
            self.held[key] = first.with_columns(pl.col(WEIGHT) + own[WEIGHT].sum()), *rest  # type: ignore[assignment]

    def settle(self, ledger: Ledger) -> None:
        """Adds the counts and the delayed warnings to the layer's ledger."""
        for diagnostic in self.log.diagnostics:
            ledger.log.add(diagnostic)
        ledger.read += self.read
        ledger.dropped.update(self.dropped)
        for (code, _), (first, fate, explain, severity) in self.held.items():
            ledger.warn(first, code, fate, explain, severity)


def streamed_step(first: Transform | None, options: LayerOptions, context: DataContext) -> Tallied | None:
    """Returns the first step, if it can take batches."""
    has_values = bool(options.value) or any("value" in each.table.rows.columns for each in context.inputs)
    counts_by_default = isinstance(first, Bin) and first.op is None and not has_values
    tables = [each.table for each in context.inputs]
    only_text = all(table.parts and (options.value or "value" in table.rows.columns) for table in tables)
    return first if isinstance(first, Tallied) and (first.measures or counts_by_default or only_text) else None


def suit_batches(sources: list[str], context: DataContext) -> bool:
    """Whether these expressions need only what a batch has. The first part of a text file must show their types."""
    names = {name for source in sources for name in names_in(source)}
    for table in (each.table for each in context.inputs):
        if not names <= {*table.rows.columns, *_ALWAYS_THERE}:
            return False
        if table.parts and any(is_blank(table.rows[name]) for name in names & set(table.rows.columns)):
            return False
    return not any(map(sees_all_rows, sources))


def _parts_of(each: Input, sources: list[str], context: DataContext) -> Iterator[Table]:
    """Yields the parts of a large text file, bound to sequences, with the same types in the columns of `sources`."""
    assert each.table.parts
    names = {name for source in sources for name in names_in(source)}
    schema = {name: dtype for name, dtype in each.table.rows.schema.items() if name in names}
    firsts = []
    for part in each.table.parts(context.ledger.log):
        rows = conformed(part.rows, schema)
        bound = binding.bind(replace(each, table=replace(part, rows=rows)), context.assembly, False, is_batch=True)
        run_starts = rows["chrom"].ne_missing(rows["chrom"].shift()).arg_true()
        runs = rows.select(*INTERVAL_COLUMNS, LINE)[run_starts].with_columns(bound[SEQ][run_starts].alias(_IN_PART))
        firsts.append(runs.unique("chrom", keep="first", maintain_order=True))
        yield replace(part, rows=bound)
    # The names of the whole file may rule out a match, and they decide the notes and the error if none has a sector.
    together = replace(each.table, rows=pl.concat(firsts, how="vertical_relaxed"))
    bound = binding.bind(replace(each, table=together), context.assembly, False, context.ledger.log)
    if not bound[SEQ].equals(bound[_IN_PART]):
        raise WholeFileNeededError


def batches_of(each: Input, sources: list[str], grid: BinGrid | None, context: DataContext) -> Iterator[Table]:
    """Yields the file's rows, bound to sequences. A small file is one batch. A large BAM needs the `grid`."""
    if each.table.parts:
        yield from _parts_of(each, sources, context)
        return
    bound = binding.bind(each, context.assembly, False, None if each.table.batches else context.ledger.log)
    if each.table.batches is None:
        yield replace(each.table, rows=bound)
        return
    assert grid is not None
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
