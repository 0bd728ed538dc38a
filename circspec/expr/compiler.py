"""Compiles a syntax tree to a Polars expression over one table."""

import ast
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.diagnostics import BadValueError, nearest, suggest
from circspec.expr import terms
from circspec.expr.functions import FUNCTIONS
from circspec.expr.syntax import parse
from circspec.expr.terms import Term
from circspec.formats.table import LOG10, TINY
from circspec.spec.option_types import region_or_none

_WORDS = {"true": True, "false": False, "null": None}
_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
}
_ORDERINGS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_LOGARITHMS = ("log", "log2", "log10")
_SECTOR_COLUMNS = ("chrom", "chrom2")


def _named_exactly(column: str, name: str) -> pl.Expr:
    return pl.col(column) == name


class Scope(Struct, frozen=True):
    """The columns and the sectors that an expression can use."""

    schema: Mapping[str, pl.DataType]
    # Columns that are computed on demand, unless the table has its own of that name.
    derived: Mapping[str, Term]
    # Whether `chrom` or `chrom2` is the sector with this name or alias.
    is_sector: Callable[[str, str], pl.Expr] = _named_exactly
    # An empty table has whatever column is asked for.
    empty: bool = False
    # The circumference of the sector that `chrom` or `chrom2` names, or 0 if it is not circular.
    circumference: Callable[[str], pl.Expr] = lambda _: pl.lit(0.0)
    # Called with the name of each of the table's own columns that an expression reads.
    on_use: Callable[[str], None] = lambda _: None

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*(name for name in self.schema if not name.startswith("_")), *self.derived]))

    def has(self, name: str) -> bool:
        return self.empty or name in self.names

    def column(self, name: str) -> Term:
        if name in self.schema and not name.startswith("_"):
            self.on_use(name)
            return replace(terms.column(name, self.schema[name]), source=name)
        if name in self.derived:
            return replace(self.derived[name], source=name)
        if self.empty:
            return terms.constant(None)
        hint = suggest(name, self.names, "columns")
        if not nearest(name, self.names, 0.75):
            hint += f' (for text, write "{name}")'
        raise BadValueError(f"there is no column '{name}'", hint)


def compile_expression(source: str, scope: Scope) -> Term:
    return _Compiler(scope).term(parse(source))


def compile_column(source: str, scope: Scope) -> Term:
    """Compiles a column's name, whatever characters it has, or else an expression."""
    if source in scope.names or (scope.empty and not _parses(source)):
        return scope.column(source)
    if not _parses(source) and (close := nearest(source, scope.names, 0.8)):
        raise BadValueError(f"there is no column '{source}'", f"did you mean '{close}'?")
    return compile_expression(source, scope)


def columns_in(source: str, scope: Scope) -> list[str]:
    """Returns the columns that a column's name or an expression reads."""
    return [source] if source in scope.names or not _parses(source) else _columns(parse(source))


def _parses(source: str) -> bool:
    try:
        parse(source)
    except BadValueError:
        return False
    return True


def _columns(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Name | ast.Attribute):
        return [name] if (name := ast.unparse(node)) not in _WORDS else []
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "col":
        return [ast.literal_eval(node.args[0])]
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "overlaps":
        return ["chrom", "start", "end"] if ":" in ast.unparse(node) else ["chrom"]
    children = node.args if isinstance(node, ast.Call) else ast.iter_child_nodes(node)
    return [name for child in children for name in _columns(child)]


@lru_cache(maxsize=1024)  # layers often share an expression, and `parse` then gives them one tree
def _source_text(node: ast.expr) -> str:
    return ast.unparse(node)[:80]


class _Compiler:
    """Compiles the nodes of a checked syntax tree to terms, in one scope."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def term(self, node: ast.expr) -> Term:
        return replace(self._compile(node), source=_source_text(node))

    def _compile(self, node: ast.expr) -> Term:
        match node:
            case ast.Constant(value):
                return terms.constant(value)
            case ast.Name() | ast.Attribute():
                name = node.id if isinstance(node, ast.Name) else ast.unparse(node)
                return terms.constant(_WORDS[name]) if name in _WORDS else self.scope.column(name)
            case ast.UnaryOp(op, operand):
                return self._unary(op, self.term(operand))
            case ast.BinOp(left, op, right):
                return self._arithmetic(self.term(left), op, self.term(right))
            case ast.BoolOp(op, values):
                combine = pl.all_horizontal if isinstance(op, ast.And) else pl.any_horizontal
                return terms.truth(combine(self.term(value).truth() for value in values))
            case ast.Compare(left, ops, rights):
                tests = (self._compare(a, op, b) for op, (a, b) in zip(ops, pairwise([left, *rights]), strict=True))
                return terms.truth(reduce(operator.and_, tests))
            case ast.IfExp(test, body, otherwise):
                yes, no = self.term(body), self.term(otherwise)
                kind = terms.common_kind(yes, no)
                return Term(pl.when(self.term(test).truth()).then(yes.as_kind(kind)).otherwise(no.as_kind(kind)), kind)
            case ast.Call(function, arguments):
                return self._call(ast.unparse(function), [self.term(argument) for argument in arguments])
        raise BadValueError("a list is allowed only after 'in'", 'write it as type in ["CDS", "tRNA"]')

    def _unary(self, op: ast.unaryop, operand: Term) -> Term:
        if isinstance(op, ast.Not):
            return terms.truth(~operand.truth())
        sign = -1 if isinstance(op, ast.USub) else 1
        if operand.kind == "number" and operand.constant is not None:
            return terms.constant(sign * operand.constant)
        return Term(operand.number() * sign, "number")

    def _arithmetic(self, left: Term, op: ast.operator, right: Term) -> Term:
        if isinstance(op, ast.Add) and "text" in (left.kind, right.kind):
            return terms.text(pl.concat_str(left.text(), right.text(), ignore_nulls=True))
        result = _ARITHMETIC[type(op)](left.number(), right.number())
        # The check for infinity repeats its operand, so it is kept for the operations that need it.
        if isinstance(op, ast.Add | ast.Sub | ast.Mult):
            return Term(result, "number")
        return terms.number_like(result, left)

    def _compare(self, left_node: ast.expr, op: ast.cmpop, right_node: ast.expr) -> pl.Expr:
        left = self.term(left_node)
        if isinstance(op, ast.In | ast.NotIn):
            return terms.is_true(self._within(left, right_node)) ^ isinstance(op, ast.NotIn)
        right = self.term(right_node)
        if isinstance(op, ast.Eq | ast.NotEq):
            return terms.is_true(self._equal(left, right)) ^ isinstance(op, ast.NotEq)
        both_text = left.kind == right.kind == "text"
        sides = (left.text(), right.text()) if both_text else (left.comparable(), right.comparable())
        return terms.is_true(_ORDERINGS[type(op)](*sides))

    def _equal(self, left: Term, right: Term) -> pl.Expr:
        for a, b in ((left, right), (right, left)):
            if a.column in _SECTOR_COLUMNS and b.constant is not None:
                return self.scope.is_sector(a.column, terms.constant_text(b.constant))
            if b.kind == "missing":
                return a.expr.is_null()
        kind = terms.common_kind(left, right)
        return left.as_kind(kind) == right.as_kind(kind)

    def _within(self, item: Term, container: ast.expr) -> pl.Expr:
        if not isinstance(container, ast.List | ast.Tuple):
            return self.term(container).text().str.contains(item.text(), literal=True)
        members = [self.term(member) for member in container.elts]
        if item.column in _SECTOR_COLUMNS or any(member.constant is None for member in members):
            return pl.any_horizontal(pl.lit(False), *(self._equal(item, member) for member in members))
        if terms.common_kind(item, *members) == "text":
            return item.text().is_in([terms.constant_text(member.constant) for member in members])
        return item.number().is_in([float(member.constant) for member in members])

    def _call(self, name: str, arguments: list[Term]) -> Term:
        if apply := FUNCTIONS[name].apply:
            return self._logarithm(apply, *arguments) if name in _LOGARITHMS else apply(*arguments)
        specified = arguments[0].constant
        return self.scope.column(specified) if name == "col" else self._overlaps(specified)

    def _logarithm(self, apply: Callable[..., Term], x: Term, *base: Term) -> Term:
        """A number such as 1e-400 is 0 as a float, but its reader has kept its logarithm."""
        found = apply(x, *base)
        if x.column is None or LOG10 + x.column not in self.scope.schema:
            return found
        exact = pl.when(x.number().is_between(0, TINY)).then(pl.col(LOG10 + x.column))
        return terms.number(pl.coalesce(exact * apply(terms.constant(10), *base).expr, found.expr))

    def _overlaps(self, where: str) -> Term:
        region = region_or_none(where)
        tests = []
        for end in ("", "2") if "chrom2" in self.scope.schema else ("",):
            test = self.scope.is_sector(f"chrom{end}", region.name if region else where)
            if region:
                low, high = pl.min_horizontal(f"start{end}", f"end{end}"), pl.max_horizontal(f"start{end}", f"end{end}")
                # A row that passes a circular origin also lies one circumference earlier.
                shifts = (0.0, self.scope.circumference(f"chrom{end}"))
                test &= pl.any_horizontal(
                    (low - shift < region.end) & ((high - shift > region.start) | (low - shift == region.start))
                    for shift in shifts
                )
            tests.append(test)
        return terms.truth(pl.any_horizontal(tests))
