"""A compiled piece of an expression, with its kind, so that a misuse gets a plain message."""

from typing import Any, Literal

import polars as pl
from msgspec import Struct

from circspec.diagnostics import BadValueError

Kind = Literal["number", "text", "truth", "missing"]


class Term(Struct, frozen=True):
    """A Polars expression with the kind of its result, and its source text for messages."""

    expr: pl.Expr
    kind: Kind
    source: str = ""
    constant: Any = None
    column: str | None = None
    finite: bool = False  # known to be a finite number or missing

    def number(self) -> pl.Expr:
        if self.kind == "text":
            hint = f"write number({self.source}) to read it as one" if self.constant is None else "remove its quotes"
            raise BadValueError(f"{self.source} is text, but a number is needed", hint)
        return self.expr if self.kind == "number" and self.constant is not None else self.expr.cast(pl.Float64)

    def finite_number(self) -> pl.Expr:
        """Converts to a number for a statistic over the layer, which leaves out infinite values."""
        return self.number() if self.finite else pl.when(self.number().is_finite()).then(self.number())

    def comparable(self) -> pl.Expr:
        """Converts to a number that is never NaN, as the difference of two infinities is. Polars ranks NaN highest."""
        is_safe = self.finite or self.column is not None or self.constant is not None
        return self.number() if is_safe else self.number().fill_nan(None)

    def text(self) -> pl.Expr:
        if self.kind == "number":
            return self.expr.cast(pl.String).str.strip_suffix(".0")
        return self.expr.cast(pl.String)

    def truth(self) -> pl.Expr:
        """Converts to true or false as Python does: zero, empty text and a missing value are false."""
        if self.kind == "number":
            return is_true(self.expr != 0)
        return is_true(self.expr != "" if self.kind == "text" else self.expr.cast(pl.Boolean))

    def as_kind(self, kind: Kind) -> pl.Expr:
        return self.text() if kind == "text" else self.number() if kind == "number" else self.expr.cast(pl.Boolean)


def number(expr: pl.Expr) -> Term:
    """Makes a number term. A result that cannot be computed, such as log10(0), is missing."""
    return Term(pl.when(expr.is_finite()).then(expr), "number", finite=True)


def number_like(expr: pl.Expr, *operands: Term) -> Term:
    """Works like `number`, but a result may be infinite where a column that it is computed from is."""
    infinite = [each.number().is_infinite() for each in operands if each.column is not None]
    if not infinite:
        return number(expr)
    return Term(pl.when(expr.is_finite() | (expr.is_infinite() & pl.any_horizontal(infinite))).then(expr), "number")


def text(expr: pl.Expr) -> Term:
    return Term(expr, "text")


def truth(expr: pl.Expr) -> Term:
    return Term(is_true(expr), "truth")


def is_true(test: pl.Expr) -> pl.Expr:
    """Returns false where the test is null. `fill_null` would wake a thread for its second argument."""
    return test.eq_missing(True)


def constant(value: Any) -> Term:
    if value is None:
        return Term(pl.lit(None), "missing")
    if isinstance(value, bool | str):
        return Term(pl.lit(value), "text" if isinstance(value, str) else "truth", constant=value)
    return Term(pl.lit(float(value), pl.Float64), "number", constant=value)


def constant_text(value: float | str | bool) -> str:
    """Returns a constant as `Term.text` writes it in a column."""
    return value if isinstance(value, str) else str(value).lower().removesuffix(".0")


def column(name: str, dtype: pl.DataType) -> Term:
    if dtype.is_numeric():
        return Term(pl.col(name), "number", column=name)
    if dtype == pl.Boolean or dtype == pl.Null:
        return Term(pl.col(name), "truth" if dtype == pl.Boolean else "missing", column=name)
    if isinstance(dtype, pl.List):
        return Term(pl.col(name).cast(pl.List(pl.String)).list.join(","), "text", column=name)
    return Term(pl.col(name).cast(pl.String), "text", column=name)


def common_kind(*terms: Term) -> Kind:
    kinds = {term.kind for term in terms}
    return "text" if "text" in kinds else "number" if "number" in kinds else "truth"
