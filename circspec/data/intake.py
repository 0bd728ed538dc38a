"""Joins a layer's files into one table, counts the rows, and drops those that have no place in the figure."""

from functools import reduce
from operator import and_, or_
from typing import Any

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, has_row
from circspec.common.columns import evaluate, with_columns
from circspec.common.records import replace
from circspec.data import binding
from circspec.data.ledger import ELSEWHERE, FILE, FILTERED_ELSEWHERE, SEQ, SEQ2, ends_of
from circspec.data.transforms import DataContext
from circspec.diagnostics import CircspecError, Log
from circspec.formats.table import LINE, RECORD, REFERENCE, WEIGHT, Request, Table
from circspec.genome.replicons import NO_CIRCLE, CircleShare
from circspec.inputs.files import Files, Input, sources
from circspec.spec.nodes import Node
from circspec.spec.source import Data, DataSource

_UNWANTED = "_unwanted"


def read_values_if_any(files: Files, data: Data, node: Node, request: Request) -> list[Input]:
    """Reads for a track that can draw density. A fourth column is the values, unless it has names or link ends."""
    return [_values_if_any(files, source, own, request) for source, own in sources(data, node)]


def _values_if_any(files: Files, source: DataSource, node: Node, request: Request) -> Input:
    def without_values() -> bool:
        trial = replace(files, log=Log())
        try:
            (found,) = trial.read(source, node, replace(request, fourth=None))
        except CircspecError:
            return False
        # A column of numbers with a typo in it is an error, not a column of names.
        has_typo = any(each.code == "text_in_values" for each in trial.log.diagnostics)
        return "value" not in found.table.rows.columns and not has_typo

    try:
        (found,) = files.read(source, node, request)
        if not ({"value", "column5", "column6"} <= set(found.table.rows.columns) and without_values()):
            return found
    except CircspecError:
        if not without_values():
            raise
    return files.read(source, node, replace(request, fourth=None))[0]


def gather(context: DataContext) -> pl.DataFrame:
    frames = []
    for index, each in enumerate(context.inputs):
        rows = binding.bind(each, context.assembly, each.request.shape in ("links", "flows"), context.ledger.log)
        context.ledger.joined += each.joined
        context.ledger.unmatched += each.unmatched
        frames.append(entered(replace(each.table, rows=rows), index, context))
    # One chunk, so that sums do not depend on how many threads read the file.
    rows = pl.concat(frames, how="diagonal_relaxed").rechunk()
    if RECORD in rows.columns:
        # Each file numbers its own records, if it numbers them at all.
        record = pl.coalesce(pl.col(RECORD).cast(pl.Int64), -1 - pl.int_range(pl.len()))
        rows = rows.with_columns(pl.struct(FILE, record).rle_id().alias(RECORD))
    return rows


def entered(table: Table, index: int, context: DataContext) -> pl.DataFrame:
    """Returns the rows of the layer's file at `index`, and counts them as read."""
    rows, ledger = table.rows, context.ledger
    defaults = {WEIGHT: pl.lit(1, pl.Int64), LINE: pl.lit(None, pl.UInt32), FILE: pl.lit(index, pl.Int32)}
    if len(context.inputs) > 1:
        defaults["file"] = pl.lit(context.inputs[index].name)
    rows = with_columns(rows, *(value.alias(name) for name, value in defaults.items() if name not in rows.columns))
    ledger.if_used += table.if_used.items()
    skipped = table.skipped if context.part is None or context.part.index == 0 else {}
    ledger.read += int(rows[WEIGHT].sum()) + sum(skipped.values())
    ledger.dropped.update({cause: count for cause, count in skipped.items() if count})
    return rows


def without_unread(rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
    """Counts as hidden the rows that stand for records which the reader skipped with an index."""
    if REFERENCE not in rows.columns or not rows["start"].has_nulls():
        return rows
    rows = _on_this_circle(rows, context, whole_links=False)
    context.ledger.count(binding.drop_unbound(rows, context.assembly, context.ledger), "hidden")
    return rows.clear()


def filtered(rows: pl.DataFrame, unwanted: pl.Expr, context: DataContext, whole_links: bool) -> pl.DataFrame:
    """Drops the rows that fail the layer's filter."""
    if context.part is None:
        return context.ledger.drop(rows, unwanted, "filter")
    # A filter may use all the rows, as in `value > mean(value)`, so it is evaluated before any is dropped.
    rows = with_columns(rows, evaluate(rows, unwanted).alias(_UNWANTED))
    elsewhere = pl.Series(_elsewhere(rows, context.part, whole_links))
    rows = context.ledger.drop(rows, rows[_UNWANTED] & elsewhere, FILTERED_ELSEWHERE)
    return context.ledger.drop(rows, rows[_UNWANTED], "filter").drop(_UNWANTED)


def _elsewhere(rows: pl.DataFrame, part: CircleShare, whole_links: bool) -> Bools:
    """Says which rows another circle accounts for. The first circle has those that are on no circle, or on two."""
    ends = [part.circles_of(rows[SEQ + end].to_numpy()) for end in ends_of(rows)]
    first, second = ends[0], ends[-1]
    if whole_links:
        owner = np.where(first == second, first, NO_CIRCLE)
    else:
        owner = np.where((second == part.index) | (first == NO_CIRCLE), second, first)
    return np.where(owner == NO_CIRCLE, 0, owner) != part.index


def _on_this_circle(rows: pl.DataFrame, context: DataContext, whole_links: bool) -> pl.DataFrame:
    """With `separate`, leaves out the rows of the other circles, and reports the links between two circles."""
    part = context.part
    if part is None:
        return rows
    rows = context.ledger.drop(rows, pl.Series(_elsewhere(rows, part, whole_links)), ELSEWHERE)
    if not whole_links or SEQ2 not in rows.columns:
        return rows

    def explain(row: dict[str, Any]) -> tuple[str, str]:
        reason = f"it joins {row['chrom']} and {row['chrom2']}, which are separate circles"
        return reason, "remove 'separate' to draw such links, or leave them out with 'filter: chrom == chrom2'"

    first, second = (part.circles_of(rows[seq].to_numpy()) for seq in (SEQ, SEQ2))
    between = (first != second) & (np.minimum(first, second) != NO_CIRCLE)
    return context.ledger.drop(rows, pl.Series(between), "between_circles", explain)


def on_shown_sequences(rows: pl.DataFrame, context: DataContext, whole_links: bool) -> pl.DataFrame:
    """A link that is drawn needs both its ends shown. One that is counted for a track needs only one."""
    rows = binding.drop_unbound(_on_this_circle(rows, context, whole_links), context.assembly, context.ledger)
    is_hidden = ~has_row(context.shown[SEQ].to_numpy(), len(context.assembly.sequences))
    hidden = [is_hidden[rows[SEQ + end].to_numpy()] for end in ends_of(rows)]
    return context.ledger.drop(rows, pl.Series(reduce(or_ if whole_links else and_, hidden)), "hidden")


def checked(rows: pl.DataFrame, directed: bool, context: DataContext) -> pl.DataFrame:
    """Drops rows with invalid positions and trims the rest. With `directed`, a start after the end is valid."""
    ends = ends_of(rows)
    positions = [edge + end for end in ends for edge in ("start", "end")]
    if any(rows[name].has_nulls() for name in positions):
        unplaced = pl.any_horizontal(pl.col(positions).is_null())
        explanation = "it has no position", "add a position, or remove the row with 'filter'"
        rows = context.ledger.drop(rows, unplaced, "missing_position", lambda _: explanation)
    if len(ends) == 1 and not directed:
        rows = binding.drop_backwards(rows, context.assembly, context.ledger)
    return binding.keep_within(rows, context.assembly, context.ledger)
