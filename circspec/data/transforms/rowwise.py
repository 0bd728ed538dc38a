"""Steps that apply expressions between other steps."""

import re
from collections.abc import Collection
from typing import Annotated

import polars as pl

from circspec.common.columns import evaluate
from circspec.data.ledger import SEQ
from circspec.data.scope import scope_of
from circspec.data.transforms.base import DataContext, Transform
from circspec.diagnostics import BadValueError
from circspec.expr import compile_column, compile_expression
from circspec.spec.option_types import ColumnOrExpression, Expression, doc

_POSITIONS = ("start", "end", "start2", "end2")


class Filter(Transform, frozen=True):
    """Keeps the rows that meet a condition, at this point in the list of steps."""

    filter: Annotated[Expression, doc("The expression that must be true for a row to be kept.")]

    is_rowwise = True

    @property
    def sources(self) -> list[str]:
        return [self.filter]

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        keep = compile_expression(self.filter, scope_of(rows, context.assembly, context.ledger)).truth()
        return context.ledger.drop(rows, ~keep, "filter")


class Compute(Transform, frozen=True):
    """Adds or replaces columns."""

    compute: Annotated[
        dict[str, ColumnOrExpression],
        doc("The expression for each column, such as `{ratio: tumor / normal}`. They run in order."),
    ]

    is_rowwise = True

    @property
    def writes(self) -> Collection[str]:
        return self.compute.keys()

    @property
    def sources(self) -> list[str]:
        return list(self.compute.values())

    @property
    def makes_values(self) -> bool:
        return "value" in self.compute

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        for name, source in self.compute.items():
            check_computable(name, ("chrom", "chrom2") if SEQ in rows.columns else ())
            term = compile_column(source, scope_of(rows, context.assembly, context.ledger))
            rows = rows.with_columns((term.number() if name in _POSITIONS else term.expr).alias(name))
        return rows

    def value_name(self, name: str | None, rows: pl.DataFrame, context: DataContext) -> str | None:
        return retitled(self.compute["value"], name) if self.makes_values else name


class Sort(Transform, frozen=True):
    """Sorts the rows. Where marks with the same `z` overlap, later rows are drawn on top."""

    sort: Annotated[
        ColumnOrExpression,
        doc(
            "The column or expression to sort by, lowest first. `-size` puts the smallest last. Ties keep their order."
        ),
    ]

    is_rowwise = True

    @property
    def sources(self) -> list[str]:
        return [self.sort]

    def apply(self, rows: pl.DataFrame, context: DataContext) -> pl.DataFrame:
        key = evaluate(rows, compile_column(self.sort, scope_of(rows, context.assembly, context.ledger)).expr)
        return rows.sort(key, maintain_order=True)


def check_computable(name: str, fixed: Collection[str]) -> None:
    # Polars takes `*` and `^...$` for patterns.
    if name.startswith(("_", "^")) or name == "*" or name in fixed:
        hint = "choose another name" + ("; 'aliases' gives a sector other names" if name.startswith("chrom") else "")
        raise BadValueError(f"the column '{name}' cannot be computed", hint)


def retitled(source: str, name: str | None) -> str:
    """Returns a title for an expression's result, with the values' earlier `name` in place of the word `value`."""
    return re.sub(r"\bvalue\b", lambda word: name or word[0], source)
