"""Converts flows between named items to links between parts of their sectors."""

from collections.abc import Callable
from typing import Any

import polars as pl

from circspec.common.columns import evaluate
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.early_steps import run_early, with_account
from circspec.data.ledger import FILE, Ledger
from circspec.data.query import LayerTables, RowQuery
from circspec.diagnostics import error
from circspec.expr import compile_column
from circspec.formats.table import WEIGHT
from circspec.genome.assembly import NO_SEQUENCES
from circspec.inputs.files import Files, Input
from circspec.spec.option_types import number_text

_SINGLE_END, _ROW = "_single_end", "_row"
_IS_FLOW = pl.col("value").fill_null(0) > 0


def flows(each: Input, query: RowQuery, symmetric: bool, self_links: bool, files: Files) -> LayerTables:
    """Returns the flows that will be drawn, with each sequence as long as the sum of its flows."""
    options, node, ledger = query.options, query.node, Ledger(files.log, [each.place])
    rows = each.table.rows.with_columns(pl.lit(0).alias(FILE))
    rows = rows if WEIGHT in rows.columns else rows.with_columns(pl.lit(1, pl.Int64).alias(WEIGHT))
    data, intra = Dataset(rows, NO_SEQUENCES, ledger), pl.col("chrom") == pl.col("chrom2")
    steps, value = list(query.steps), str(options.value or "value")

    def run_while(wanted: Callable[[list[str]], bool]) -> None:
        nonlocal data
        while steps and (sources := steps[0].transform.sources) is not None and wanted(sources):
            data = run_early(data, [steps.pop(0)], query, files)

    run_while(lambda _: not data.knows(value))
    with (node / "value").blamed("bad_expression"):
        data = data.with_rows(data.rows.with_columns(value=compile_column(value, data.scope).number()))
    if source := options.filter:
        run_while(lambda _: not data.knows(source) and any(step.reshapes for step, _ in steps))
        data = data.with_rows(ledger.drop(data.rows, ~data.condition(source, node / "filter"), "filter"))
    data = data.with_rows(ledger.drop(data.rows, intra & (not self_links), "self_link"))
    if symmetric:
        data = data.with_rows(_once_each(data.rows.filter(_IS_FLOW), ledger).vstack(data.rows.filter(~_IS_FLOW)))
    # A step that reads a position or the sector table waits until the flows have their places.
    run_while(lambda sources: all(map(data.knows, sources)))
    rows = data.rows
    # A matrix has a cell for every pair, so an empty or zero one is not an error.
    rows = ledger.drop(rows, pl.col("value").fill_null(0) == 0, "no_flow")

    def explain(row: dict[str, Any]) -> tuple[str, str]:
        return (
            f"a chord cannot be {number_text(row['value'])} wide",
            "to draw the absolute value, set 'value: abs(value)'",
        )

    rows = ledger.drop(rows, pl.col("value") < 0, "negative_value", explain)
    rows = rows.with_columns((intra & symmetric).alias(_SINGLE_END))
    totals = dict(_ends(rows).group_by("name").agg(pl.col("value").cum_sum().last()).iter_rows())
    if not totals:
        raise (node / "data").error("no_sectors", "there is no flow above zero to draw", "check the file and 'filter'")
    sources, targets = (set(rows[name].unique()) for name in ("chrom", "chrom2"))
    has_far_side = sources.isdisjoint(targets) and options.color != "gradient"
    far_side = (sources if options.color == "target" else targets) if has_far_side else set()
    sequences = tuple(
        replace(own, end=totals[own.name], is_far_side=own.name in far_side)
        for own in each.table.sequences
        if own.name in totals
    )
    each = with_account(replace(each, table=replace(each.table, sequences=sequences)), rows, ledger)
    # The sectors' lengths depend on the value and the filter, so those are applied already.
    return LayerTables(replace(query, options=replace(options, value=None, filter=None), steps=tuple(steps)), [each])


def _once_each(rows: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    pair = [pl.min_horizontal("chrom", "chrom2").alias("_low"), pl.max_horizontal("chrom", "chrom2").alias("_high")]
    differs = ~pl.col("value").is_close(pl.first("value").over(pair), rel_tol=1e-6)
    for row in rows.filter(differs).head(1).iter_rows(named=True):
        message = (
            f"{row['chrom']} to {row['chrom2']} is {number_text(row['value'])}, "
            "but the opposite direction has another value"
        )
        raise error("not_symmetric", message, ledger.place(row), "remove 'symmetric' to draw both directions")
    first = evaluate(rows, pl.struct(pair).is_first_distinct())
    return rows.with_columns(pl.sum(WEIGHT).over(pair)).filter(first)


def _ends(rows: pl.DataFrame) -> pl.DataFrame:
    rows = rows.with_row_index(_ROW)
    outgoing = rows.select(_ROW, "value", name="chrom", other="chrom2", arrives=False)
    return pl.concat(
        [outgoing, rows.filter(~pl.col(_SINGLE_END)).select(_ROW, "value", name="chrom2", other="chrom", arrives=True)]
    )


def placed(each: Input, ranks: dict[str, int], order: str, symmetric: bool) -> Input:
    """Gives each flow its positions at both ends. `ranks` has the order of the drawn sectors around the circle."""
    rows = each.table.rows
    own, other = (pl.col(name).replace_strict(ranks, default=None, return_dtype=pl.Int64) for name in ("name", "other"))
    # Chords to the sectors just behind come first, so that those from one sector never cross.
    behind = (own - other - 1) % (max(ranks.values(), default=0) + 1)
    # Parallel chords nest, as they lie in opposite orders at their two ends.
    nesting = pl.when(own > other).then(-pl.col(_ROW).cast(pl.Int64)).otherwise(_ROW)
    within = {"position": [behind, nesting], "value": [-pl.col("value"), pl.col(_ROW)], "data": [pl.col(_ROW)]}[order]
    ends = _ends(rows).sort(*([] if symmetric else ["arrives"]), *within, nulls_last=True, maintain_order=True)
    ends = ends.with_columns(end=pl.col("value").cum_sum().over("name")).with_columns(
        start=(pl.col("end") - pl.col("value")).clip(0)
    )
    last = {sequence.name: sequence.end for sequence in each.table.sequences}
    ends = ends.with_columns(pl.col("end").clip(0, pl.col("name").replace_strict(last, return_dtype=pl.Float64)))
    rows = rows.with_row_index(_ROW)
    for suffix, arrives in (("", False), ("2", True)):
        side = ends.filter(pl.col("arrives") == arrives).select(
            _ROW, **{f"start{suffix}": "start", f"end{suffix}": "end"}
        )
        rows = rows.join(side, on=_ROW, how="left", maintain_order="left")
    rows = rows.with_columns(start2=pl.coalesce("start2", "start"), end2=pl.coalesce("end2", "end"))
    return replace(each, table=replace(each.table, rows=rows.drop(_ROW), sequences=()))
