"""A layer's rows, with what is needed to evaluate expressions on them and to count those that are left out."""

from functools import cached_property

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.data.ledger import Ledger
from circspec.data.scope import scope_of
from circspec.data.transforms.base import Bins
from circspec.expr import Scope, Term, columns_in, compile_column, compile_expression
from circspec.genome.assembly import Assembly
from circspec.inputs.files import Input
from circspec.spec.nodes import Node


class Dataset(Struct, frozen=True, dict=True):
    """One layer's rows once they are bound to sequences."""

    rows: pl.DataFrame
    assembly: Assembly
    ledger: Ledger
    series: tuple[str, ...] = ()  # names, by the rows' `SERIES` index
    value_name: str | None = None
    inputs: tuple[Input, ...] = ()  # the tables that the rows are from
    bins: Bins | None = None  # if a step has made a row for each bin
    categories: tuple[str, ...] = ()  # if the values are the texts of a category axis, from the outside inward

    @cached_property
    def scope(self) -> Scope:
        return scope_of(self.rows, self.assembly, self.ledger)

    def column(self, source: str, node: Node) -> Term:
        with node.blamed("bad_expression"):
            return compile_column(source, self.scope)

    def condition(self, source: str, node: Node) -> pl.Expr:
        with node.blamed("bad_expression"):
            return compile_expression(source, self.scope).truth()

    def knows(self, source: str) -> bool:
        """Says whether the rows have every column that this expression reads."""
        scope = self.scope
        return all(scope.has(name) for name in columns_in(source, scope))

    def with_rows(self, rows: pl.DataFrame) -> "Dataset":
        return self if rows is self.rows else replace(self, rows=rows)
