"""A layer's values. Several values in a row become a row each, so that later passes see one `value` column."""

import math

import polars as pl

from circspec.data.ledger import SEQ, SERIES, WHOLE
from circspec.diagnostics import BadValueError
from circspec.expr import Term
from circspec.expr.terms import common_kind
from circspec.formats.table import RECORD, VALUES, WEIGHT

MAX_SERIES = 2000


def with_value(rows: pl.DataFrame, term: Term) -> pl.DataFrame:
    return rows.with_columns(value=_usable(term)).drop(VALUES, strict=False)


def from_columns(rows: pl.DataFrame, terms: list[Term], names: list[str], unused: list[str]) -> pl.DataFrame:
    kind = common_kind(*terms)
    values = (_usable(Term(term.as_kind(kind), kind)) for term in terms)
    return from_lists(rows.with_columns(pl.concat_list(values).alias(VALUES)).drop(unused, strict=False), names)


def from_lists(rows: pl.DataFrame, names: list[str]) -> pl.DataFrame:
    if "value" in rows.columns:
        rows = rows.with_columns(pl.coalesce(VALUES, pl.concat_list("value").cast(rows.schema[VALUES])))
    numbered = rows.drop(RECORD, strict=False).with_row_index(RECORD)
    long = numbered.with_columns(pl.int_ranges(pl.col(VALUES).list.len()).alias(SERIES))
    return (
        long.explode(VALUES, SERIES, empty_as_null=True)
        .with_columns(pl.col(SERIES).fill_null(0).cast(pl.Int32), value=VALUES)
        .with_columns(
            pl.when(pl.col(SERIES) == 0).then(WEIGHT).otherwise(0).alias(WEIGHT),
            series=pl.lit(pl.Series(names, dtype=pl.String)).gather(pl.col(SERIES)),
        )
        .drop(VALUES)
    )


def with_records(rows: pl.DataFrame) -> pl.DataFrame:
    """A step that combines rows gives each series its own. Those at one place still stand for the same records."""
    if RECORD in rows.columns or SERIES not in rows.columns:
        return rows
    return rows.with_columns(pl.int_range(pl.len()).first().over(SEQ, "start", "end").alias(RECORD))


def list_names(rows: pl.DataFrame, specified: tuple[str, ...]) -> list[str]:
    count = max(int(rows.select(pl.col(VALUES).list.len().max()).item() or 1), len(specified))
    if count > MAX_SERIES:
        raise BadValueError(
            f"a row has {count:,} values, but the limit is {MAX_SERIES:,} series", "sum some of them first"
        )
    return [*specified, *(str(number + 1) for number in range(len(specified), count))]


def from_categories(rows: pl.DataFrame, term: Term) -> tuple[pl.DataFrame, list[str]]:
    """Makes series from a column that names each row's series. They go by first use; a trait's numbers are sorted."""
    rows = rows.with_columns(series=term.text().fill_null("NA"))
    names = rows["series"].unique(maintain_order=True).to_list()
    if term.kind == "number" and WHOLE in rows.columns:
        names.sort(key=lambda name: math.inf if name == "NA" else float(name))
    if len(names) > MAX_SERIES:
        message = f"{term.source} has {len(names):,} different values, but the limit is {MAX_SERIES:,} series"
        raise BadValueError(message, "name a column of categories, such as the sample")
    return rows.with_columns(pl.col("series").cast(pl.Enum(names)).to_physical().cast(pl.Int32).alias(SERIES)), names


def _usable(term: Term) -> pl.Expr:
    if term.kind == "text":
        return term.expr
    return term.number().fill_nan(None)
