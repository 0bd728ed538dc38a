"""Merges the points of a large file that would be drawn on one spot, before they are styled."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from msgspec.structs import astuple
from numpy.typing import NDArray

from circspec.common.arrays import Ints
from circspec.common.columns import evaluate, finite
from circspec.data.dataset import Dataset
from circspec.data.ledger import COPIES, FILE, SEQ, SERIES
from circspec.data.query import RowQuery, names_in, sees_all_rows
from circspec.data.transforms.base import DataContext
from circspec.diagnostics import BadValueError
from circspec.expr import compile_expression
from circspec.formats.table import OPTION, RECORD, WEIGHT
from circspec.formats.text.in_parts import stacked
from circspec.spec.style import Computed, Rule

MOST_ROWS = 1_000_000  # a layer with no more keeps every row
_MOST_RULES = 30  # so that their results fit in one integer
_SAME_ON_A_SPOT = {"chrom", "series", "file", "group"}
_CHANGES_THE_RANGE = {"value", "show"}
_MOST_NUMBERS = 1 << 31  # the product of two fits in 64 bits
_KIND, _COLUMN, _SPOT, _FIRST = "_kind", "_column", "_spot", "_first"


def rules_of(query: RowQuery, context: DataContext) -> list[Rule]:
    return [*(query.options.rules or ()), *context.figure_rules]


def conditions_of(rules: Sequence[Rule]) -> list[str]:
    return [rule.when for rule in rules if isinstance(rule.when, str)]


def can_thin(query: RowQuery, context: DataContext) -> bool:
    """Whether two rows on one spot look the same if they match the same rules, and no result needs every row."""
    needs, options, rules = query.needs, query.options, rules_of(query, context)
    if not needs.draws_points or needs.all_values or needs.label or query.steps or options.simplify is False:
        return False
    if needs.value_limits is None or not any(each.table.is_large for each in context.inputs):
        return False
    styles = [*astuple(options), *(value for rule in rules for value in rule.set.values())]
    sources = [each.expr or each.field or "value" for each in styles if isinstance(each, Computed)]
    conditions = conditions_of(rules)
    return (
        options.tooltip is None
        and options.url is None
        and all(names_in(source) <= _SAME_ON_A_SPOT for source in sources)
        and not any(rule.set.keys() & {*_CHANGES_THE_RANGE, "tooltip", "url"} for rule in rules)
        and len(conditions) <= _MOST_RULES
        and not any(map(sees_all_rows, [*conditions, *sources]))
        and not isinstance(options.show, Computed)
    )


class Thinner:
    """Collects a layer's rows a batch at a time, and keeps the first row of each spot once there are many.

    A spot is at most half a px wide and high. Its height is a power of two, and doubles as the range of the values
    grows. So an earlier spot lies within one later spot, and the result is the same for any size of batch.
    """

    def __init__(self, query: RowQuery, context: DataContext) -> None:
        self.context, self.conditions = context, conditions_of(rules_of(query, context))
        self.limits = query.needs.value_limits or (None, None)
        self.widths = np.full(len(context.assembly.sequences), np.inf)
        np.minimum.at(self.widths, context.shown[SEQ].to_numpy(), context.shown["resolution"].to_numpy())
        self.low, self.high = math.inf, -math.inf
        self.frames: list[pl.DataFrame] = []
        self.added = self.held_after_merging = 0
        self.is_possible = True

    def add(self, data: Dataset) -> None:
        # Hidden rows must not widen the range.
        rows = data.ledger.drop(data.rows, pl.Series(~self.context.visible(data.rows)), "hidden")
        if rows.height and not _is_plain(rows):
            self.is_possible = False
        if not (rows.height and self.is_possible):
            self.frames.append(rows)
            return
        values = finite(rows["value"].cast(pl.Float64)).drop_nulls().to_numpy()
        self.low, self.high = values.min(initial=self.low), values.max(initial=self.high)
        self.added += rows.height
        rows = self._with_keys(data.with_rows(rows))
        self.frames.append(self._thinned(rows) if self.added > MOST_ROWS else rows)
        # In a file that is not sorted, the rows of one spot are in many batches.
        if sum(map(len, self.frames)) > 2 * max(self.held_after_merging, MOST_ROWS):
            self.frames = [self._thinned(stacked(self.frames))]
            self.held_after_merging = self.frames[0].height

    def rows(self) -> pl.DataFrame:
        rows = stacked(self.frames)
        self.frames = []
        if self.added <= MOST_ROWS:
            return rows.drop(_KIND, _COLUMN, COPIES, strict=False)
        rows = self._thinned(rows) if self.is_possible else rows.with_columns(pl.col(COPIES).fill_null(1))
        return rows.drop(_KIND, _COLUMN)

    def _with_keys(self, data: Dataset) -> pl.DataFrame:
        """`_KIND` is equal for rows that match the same rules, and are on the same side of the range's limits."""
        rows, (low, high) = data.rows, self.limits
        kind = np.zeros(rows.height, np.int64)
        for source in self.conditions:
            try:
                matched = evaluate(rows, compile_expression(source, data.scope).truth()).fill_null(False).to_numpy()
            except BadValueError:  # it is reported when the rules are applied
                kind = 3 * kind + 2
            else:
                kind = 3 * kind + matched
        values = rows["value"].to_numpy()
        kind = 4 * kind + (0 if low is None else values < low) + (0 if high is None else 2 * (values > high))
        middle = (rows["start"].to_numpy() + rows["end"].to_numpy()) / 2
        column = np.floor(middle / self.widths[rows[SEQ].to_numpy()]).astype(np.int64)
        return rows.with_columns(pl.Series(_KIND, kind), pl.Series(_COLUMN, column), pl.lit(1, pl.Int64).alias(COPIES))

    def _thinned(self, rows: pl.DataFrame) -> pl.DataFrame:
        values = rows["value"].cast(pl.Float64).to_numpy()
        low, high = (
            own if limit is None else limit for own, limit in zip((self.low, self.high), self.limits, strict=True)
        )
        span = (abs(high - low) if None not in self.limits else high - low) / self.context.figure_size
        levels = np.floor(values / 2.0 ** math.floor(math.log2(span))) if 0 < span < math.inf else values
        # The lowest and the highest row stay apart, because the axis is fitted to them.
        is_end = np.zeros(rows.height, np.int8)
        for number, end in enumerate((self.low, self.high), 1):
            is_end[np.flatnonzero(values == end)[:1]] = number
        keys = [rows[name].to_numpy() for name in (SEQ, _COLUMN, _KIND, FILE, SERIES) if name in rows.columns]
        spots = (
            pl.DataFrame([pl.Series(_SPOT, _numbered([*keys, levels, is_end])), rows[WEIGHT], rows[COPIES]])
            .with_row_index(_FIRST)
            .group_by(_SPOT)
            .agg(pl.min(_FIRST), pl.sum(WEIGHT, COPIES))
            .sort(_FIRST)
        )
        return rows[spots[_FIRST]].with_columns(spots[WEIGHT], spots[COPIES])


def _numbered(keys: list[NDArray[Any]]) -> Ints:
    """Returns one number for each combination of the keys, because grouping by one key is several times as fast."""
    numbers, count = np.zeros(len(keys[0]), np.int64), 1
    for key in keys:
        low, high = key.min(), key.max()
        if low == high:
            continue
        is_whole = key.dtype.kind != "f" or (np.isfinite([low, high]).all() and (key == np.floor(key)).all())
        if is_whole and high - low < _MOST_NUMBERS:
            own, size = (key - low).astype(np.int64, copy=False), int(high - low) + 1
        else:
            own, size = np.unique(key, return_inverse=True)[1], len(key)
        if count >= _MOST_NUMBERS:
            numbers, count = np.unique(numbers, return_inverse=True)[1], len(key)
        numbers, count = numbers * size + own, count * size
    return numbers


def _is_plain(rows: pl.DataFrame) -> bool:
    """Whether each row has one number, and no style of its own."""
    is_styled = any(name in ("color", RECORD) or name.startswith(OPTION) for name in rows.columns)
    return not is_styled and "value" in rows.columns and rows.schema["value"].is_numeric()
