"""The expression language: Python syntax, compiled to column operations. Nothing in a spec is run as code."""

from circspec.expr.compiler import Scope, columns_in, compile_column, compile_expression
from circspec.expr.syntax import parse
from circspec.expr.terms import Term

__all__ = ["Scope", "Term", "columns_in", "compile_column", "compile_expression", "parse"]
