"""The account of a layer's rows. Every dropped row is counted here, so that none is lost silently."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import polars as pl
from msgspec import Struct, field

from circspec.common.arrays import Bools, Floats
from circspec.common.columns import evaluate, filled, kept
from circspec.diagnostics import Diagnostic, Log, Place, Severity, counted
from circspec.formats.table import LINE, RECORD, WEIGHT
from circspec.inputs.files import Input

# Columns that the compiler adds to a table.
FILE = "_file"  # which of the layer's files the row is from
SEQ, SEQ2 = "_seq", "_seq2"  # the index of the sequence that each end is on
PART_OF_X = "_part_of_x"  # `chrom` as the file has it, if that is a code such as PAR1; for links also `_part_of_x2`
TRIMMED = "_trimmed"  # the length that a row lost beyond its sequence; with a 2, that its second end lost
SERIES = "_series"  # the index of the row's series
COPIES = "_copies"  # Int64, 1 when absent: how many points on one spot the row was merged from
GAP = "_gap"  # true for a row of zeros that stands for positions which a depth file leaves out
WHOLE = "_whole"  # true for a row that has no position, and so covers its sector
TABLE_ROW = "_table_row_"  # before a column's name: the row of the joined file that lists its value
PAST_ORIGIN = "_past_origin"  # the row was written beyond the end of a circular sequence, and was moved back

# Causes for rows that another circle of `separate` accounts for. They do not count as read here.
ELSEWHERE, FILTERED_ELSEWHERE = "_elsewhere", "_filtered_elsewhere"

# Takes the first row with a problem, and returns what is wrong and how to fix it.
Explain = Callable[[dict[str, Any]], tuple[str, str | None]]


class RowCounts(Struct, frozen=True):
    """What fitting scales or drawing did to a layer's rows. Those passes return this and leave the ledger as it is."""

    dropped: Counter[str] = field(default_factory=Counter)  # by cause
    clamped: int = 0
    merged: int = 0
    diagnostics: tuple[Diagnostic, ...] = ()

    def __add__(self, other: "RowCounts") -> "RowCounts":
        return RowCounts(
            self.dropped + other.dropped,
            self.clamped + other.clamped,
            self.merged + other.merged,
            self.diagnostics + other.diagnostics,
        )


class Ledger(Struct):
    """The row account of one layer: how many records were read, and how many were dropped for each cause."""

    log: Log
    # For each file, the place of one of its lines.
    places: list[Callable[[int | None], Place]] = field(default_factory=list)
    read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    # The columns that a file leaves without values, each with the warning for a layer that uses it.
    if_used: list[tuple[str, Diagnostic]] = field(default_factory=list)
    # The files that steps have read, and the rows that a join found no match for.
    joined: list[Input] = field(default_factory=list)
    unmatched: int = 0

    def note_use(self, column: str) -> None:
        for name, warning in self.if_used:
            if name == column:
                self.log.add(warning)

    @property
    def all_filtered(self) -> bool:
        return 0 < self.read == self.dropped["filter"] + self.dropped[FILTERED_ELSEWHERE]

    def with_earlier(self, rows: pl.DataFrame) -> Callable[[], pl.DataFrame]:
        """For a hint about all the rows: a function that gives rows which reach as far as these and earlier batches."""
        return lambda: rows

    def drop(
        self, rows: pl.DataFrame, unwanted: pl.Expr | pl.Series, cause: str, explain: Explain | None = None
    ) -> pl.DataFrame:
        """Drops rows and counts them. With `explain`, they are a problem in the data and get a warning."""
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

    def loss(self, lost: pl.DataFrame, cause: str, explain: Explain) -> RowCounts:
        """Returns the counts and warnings for dropping these rows, without changing the ledger."""
        if total := int(lost[WEIGHT].sum()):
            return RowCounts(Counter({cause: total}), diagnostics=self.messages(lost, cause, "dropped", explain))
        return RowCounts()

    def warn(self, rows: pl.DataFrame, code: str, fate: str, explain: Explain, severity: Severity = "warning") -> None:
        for diagnostic in self.messages(rows, code, fate, explain, severity):
            self.log.add(diagnostic)

    def messages(
        self, rows: pl.DataFrame, code: str, fate: str, explain: Explain, severity: Severity = "warning"
    ) -> tuple[Diagnostic, ...]:
        """Returns one message for each file, at its first such row, with the number dropped, trimmed and so on."""
        if rows.is_empty():
            return ()
        rows = rows if rows[WEIGHT].min() else rows.filter(pl.col(WEIGHT) > 0)
        one_file = rows.height and len(self.places) == 1
        found = []
        for own in [rows] if one_file else rows.sort(FILE, maintain_order=True).partition_by(FILE):
            first = own.row(own[LINE].arg_min() or 0, named=True)
            reason, hint = explain(first)
            count = int(own[WEIGHT].sum())
            message = f"{counted(count, 'row')} {fate}{':' if count == 1 else '; the first:'} {reason}"
            found.append(Diagnostic(severity, code, message, self.place(first), hint))
        return tuple(found)

    def place(self, row: dict[str, Any]) -> Place:
        return self.places[row[FILE] or 0](row[LINE])

    def as_json(self, later: RowCounts) -> dict[str, Any]:
        """Returns the whole account for the report, with the counts of the later passes."""
        dropped = self.dropped + later.dropped
        read = self.read - dropped.pop(ELSEWHERE, 0) - dropped.pop(FILTERED_ELSEWHERE, 0)
        account = {"read": read, "drawn": read - dropped.total(), "dropped": dict(dropped)}
        others = {"clamped": later.clamped, "merged": later.merged, "unmatched": self.unmatched}
        return account | {key: count for key, count in others.items() if count}


def ends_of(rows: pl.DataFrame) -> tuple[str, ...]:
    """Returns the column suffixes of a row's ends: one for an interval, two for a link."""
    return ("", "2") if SEQ2 in rows.columns else ("",)


def of_sequence(values: Floats | Bools, seq: str = SEQ) -> pl.Expr:
    """Gives each row the value of its sequence. A row on no sequence gets that of the first."""
    return pl.lit(pl.Series(values)).gather(pl.col(seq).clip(0))


def with_one_weight(rows: pl.DataFrame, original: str) -> pl.DataFrame:
    """After rows were copied, the first copy of each keeps its weight. The column `original` numbers the originals."""
    record = pl.col(RECORD) if RECORD in rows.columns else pl.col(original)
    return rows.with_columns(record.alias(RECORD), pl.col(WEIGHT) * pl.col(original).is_first_distinct())


def _weigh_survivors(rows: pl.DataFrame, lost: pl.Series) -> pl.DataFrame:
    """A record is drawn while any of its values is, so its weight moves to one that stays."""
    carrier = pl.int_range(pl.len()).over(RECORD) == pl.col("_lost").arg_min().over(RECORD)
    weight = pl.when(carrier).then(pl.col(WEIGHT).sum().over(RECORD)).otherwise(0)
    return rows.with_columns(_lost=lost.cast(pl.Int8)).with_columns(weight.alias(WEIGHT)).drop("_lost")
