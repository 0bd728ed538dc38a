"""The account of a layer's rows. Every row that is left out passes through here, so none vanishes unannounced."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import polars as pl
from msgspec import Struct, field

from circspec.common.columns import evaluate, filled, kept
from circspec.diagnostics import Diagnostic, Log, Place, Severity, counted
from circspec.formats.table import LINE, WEIGHT

# Columns that the compiler adds to a table.
FILE = "_file"  # which of the layer's files the row is from
SEQ, SEQ2 = "_seq", "_seq2"  # the index of the sequence that each end is on
SERIES = "_series"  # the index of the row's series
RECORD = "_record"  # shared by the rows that were made from one row with several values

# From the first row of a kind: what is wrong with it, and the remedy.
Explain = Callable[[dict[str, Any]], tuple[str, str | None]]


class Ledger(Struct):
    log: Log
    # For each file, the place of one of its lines.
    places: list[Callable[[int | None], Place]] = field(default_factory=list)
    read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    clamped: int = 0
    merged: int = 0

    def drop(
        self, rows: pl.DataFrame, unwanted: pl.Expr | pl.Series, cause: str, explain: Explain | None = None
    ) -> pl.DataFrame:
        """Leave rows out and count them. With `explain` they are a fault in the data, and get a warning."""
        mask = evaluate(rows, unwanted)
        if not mask.any():
            return rows
        mask = filled(mask, False)
        if RECORD in rows.columns:
            rows = _weigh_survivors(rows, mask)
        self.count(kept(rows, mask), cause, explain)
        return kept(rows, ~mask)

    def count(self, lost: pl.DataFrame, cause: str, explain: Explain | None = None) -> None:
        if total := int(lost[WEIGHT].sum()):
            self.dropped[cause] += total
            if explain:
                self.warn(lost, cause, "dropped", explain)

    def warn(self, rows: pl.DataFrame, code: str, fate: str, explain: Explain, severity: Severity = "warning") -> None:
        """One message for each file: how many of its rows met this fate, at the first of them."""
        if rows.is_empty():
            return
        rows = rows if rows[WEIGHT].min() else rows.filter(pl.col(WEIGHT) > 0)
        one_file = rows.height and len(self.places) == 1
        for own in [rows] if one_file else rows.sort(FILE, maintain_order=True).partition_by(FILE):
            first = own.row(own[LINE].arg_min() or 0, named=True)
            reason, hint = explain(first)
            count = int(own[WEIGHT].sum())
            message = f"{counted(count, 'row')} {fate}{':' if count == 1 else '; the first:'} {reason}"
            self.log.add(Diagnostic(severity, code, message, self.place(first), hint))

    def place(self, row: dict[str, Any]) -> Place:
        return self.places[row[FILE] or 0](row[LINE])

    def as_json(self) -> dict[str, Any]:
        account = {"read": self.read, "drawn": self.read - self.dropped.total(), "dropped": dict(self.dropped)}
        return account | {key: count for key, count in (("clamped", self.clamped), ("merged", self.merged)) if count}


def _weigh_survivors(rows: pl.DataFrame, lost: pl.Series) -> pl.DataFrame:
    """A record is drawn while any of its values is, so its weight moves to one that stays."""
    carrier = pl.int_range(pl.len()).over(RECORD) == pl.col("_lost").arg_min().over(RECORD)
    weight = pl.when(carrier).then(pl.col(WEIGHT).sum().over(RECORD)).otherwise(0)
    return rows.with_columns(_lost=lost.cast(pl.Int8)).with_columns(weight.alias(WEIGHT)).drop("_lost")
