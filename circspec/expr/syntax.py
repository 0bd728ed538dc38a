"""Parses an expression with Python's parser, and allows only the forms that are listed here."""

import ast
import re
from functools import lru_cache

from circspec.diagnostics import BadValueError, suggest
from circspec.expr.functions import FUNCTIONS, checked_pattern
from circspec.spec.option_types import in_bases, region_or_none

MAX_CHARACTERS = 100_000
MAX_DEPTH = 100

_STRING_OR_SIZE = re.compile(
    r"""(?P<prefix>\b[rR])?(?P<string>"[^"]*"|'[^']*')"""
    r"""|(?<![\w.])(?P<size>\d+\.?\d*|\.\d+) ?(?P<unit>(?i:bp|[kmg]bp?))\b"""
)
_ALLOWED = (
    *(ast.BoolOp, ast.BinOp, ast.UnaryOp, ast.Compare, ast.IfExp, ast.Call, ast.Name, ast.Attribute, ast.Constant),
    *(ast.List, ast.Tuple, ast.Load, ast.And, ast.Or, ast.Not, ast.USub, ast.UAdd),
    *(ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow),
    *(ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.In, ast.NotIn),
)
_SYNTAX_HINTS = (
    (r"&&|\|\||!(?!=)", "write and, or, not"),
    (r"(?<![=!<>])=(?!=)", "compare with =="),
    (r"\b(eq|ne)\b", "compare with == and !="),
    (r"\?.*:", "write 'x if condition else y'"),
)
_FORM_HINTS: dict[type, str] = {
    ast.BitAnd: "write 'and'",
    ast.BitOr: "write 'or'",
    ast.Invert: "write 'not'",
    ast.BitXor: "write a power with **",
    ast.Is: "write is_missing(x), or compare with ==",
    ast.IsNot: "write not is_missing(x), or compare with !=",
}


@lru_cache(maxsize=1024)
def parse(source: str) -> ast.expr:
    if len(source) > MAX_CHARACTERS:
        raise BadValueError(f"the expression is longer than {MAX_CHARACTERS:,} characters", "split it into rules")
    bare = _STRING_OR_SIZE.sub("0", source)
    try:
        if re.search(r"""[#"'\\]|\d(?![eE][-+]?\d)[^\W\d_]""", re.sub(r"\b[^\W\d]\w*", "x", bare)):
            raise SyntaxError
        tree = ast.parse(f"({_STRING_OR_SIZE.sub(_as_python, source)}\n)", mode="eval").body
    except BadValueError:
        raise
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    except (SyntaxError, ValueError):
        fallback = 'check its brackets and quotes, and write a column name with spaces or symbols as col("odd name")'
        hint = next((hint for sign, hint in _SYNTAX_HINTS if re.search(sign, bare)), fallback)
        raise BadValueError(f"cannot read the expression '{source[:200]}'", hint) from None
    _check(tree, 0)
    return tree


def _as_python(match: re.Match[str]) -> str:
    # A backslash in a string is literal, which suits regular expressions.
    return repr(match["string"][1:-1]) if match["string"] else repr(in_bases(match["size"], match["unit"]))


def _too_deep() -> BadValueError:
    return BadValueError(f"the expression nests deeper than {MAX_DEPTH} levels", "split it into rules, or use 'in'")


def _check(node: ast.AST, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise _too_deep()
    if not isinstance(node, _ALLOWED) or (isinstance(node, ast.Constant) and not _is_plain(node.value)):
        hint = _FORM_HINTS.get(type(node), "use arithmetic, comparisons, and, or, not, in, if-else and functions")
        shown = repr(ast.unparse(node)[:80]) if isinstance(node, ast.expr) else "this operator"
        raise BadValueError(f"an expression cannot contain {shown}", hint)
    if isinstance(node, ast.Call):
        _check_call(node)
    for child in ast.iter_child_nodes(node):
        _check(child, depth + 1)


def _is_plain(value: object) -> bool:
    return value is None or isinstance(value, str) or (isinstance(value, int | float) and abs(value) < 1e308)


def _check_call(call: ast.Call) -> None:
    name = call.func.id if isinstance(call.func, ast.Name) else None
    if name is None:
        raise BadValueError("an expression cannot call methods", "write lower(name), not name.lower()")
    if name not in FUNCTIONS:
        raise BadValueError(f"unknown function '{name}'", suggest(name, FUNCTIONS, "functions"))
    function = FUNCTIONS[name]
    if call.keywords or not function.fewest <= len(call.args) <= function.most:
        raise BadValueError(f"wrong arguments for {name}", f"write {function.usage}, without argument names")
    specified = [argument.value if isinstance(argument, ast.Constant) else None for argument in call.args]
    if function.apply is None and not isinstance(specified[0], str):
        raise BadValueError(f"{name} takes text in quotes", f"write {function.usage}")
    if name == "overlaps":
        region_or_none(str(specified[0]))
    if "pattern" in function.usage:
        checked_pattern(specified[1])
