"""Perl's values, conversions and operators. A value is a constant, or code in the spec's expression language."""

import math
import operator
import re
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias

import polars as pl
from msgspec import Struct

from circspec.expr.syntax import MAX_CHARACTERS
from circspec.tools.circos.remarks import UntranslatableError

# How tightly code binds, so that it gets only the brackets that it needs.
CHOICE, OR, AND, NOT, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM = range(10)
ARITHMETIC: dict[str, tuple[Callable[[float, float], Any], int]] = {
    "+": (operator.add, SUM),
    "-": (operator.sub, SUM),
    "*": (operator.mul, PRODUCT),
    "/": (operator.truediv, PRODUCT),
    "%": (operator.mod, PRODUCT),
    "**": (operator.pow, POWER),
}
NUMBER = re.compile(r"\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")

Kind = Literal["number", "text", "truth"]


class Code(Struct, frozen=True):
    """An expression in the spec's language, for a value that depends on the row."""

    source: str
    kind: Kind
    binding: int = ATOM
    sector: str | None = None  # `chrom` or `chrom2`, where this is a row's chromosome
    optional: bool = False  # some rows have none, which Perl takes for 0
    whole: bool = False  # a number with no fraction

    def __post_init__(self) -> None:
        if len(self.source) > MAX_CHARACTERS // 2:
            raise UntranslatableError(f"its translation is longer than {MAX_CHARACTERS // 2:,} characters")

    def within(self, binding: int) -> str:
        return self.source if self.binding >= binding else f"({self.source})"


Value: TypeAlias = "float | str | Code | list[Value] | None"


def scalar(value: Value) -> float | str | Code | None:
    return (scalar(value[-1]) if value else None) if isinstance(value, list) else value


def as_number(value: Value) -> float:
    """Converts to a number as Perl does: from the leading digits, or else 0."""
    value = scalar(value)
    match = NUMBER.match(value if isinstance(value, str) else as_text(value))
    if match and not math.isfinite(float(match[0])):
        raise UntranslatableError(f"{match[0][:20]} is too large for a number")
    return float(match[0]) if match else 0.0


def as_text(value: Value) -> str:
    value = scalar(value)
    if isinstance(value, Code):
        raise UntranslatableError("a value from the data is used where a constant is needed")
    return "" if value is None else value if isinstance(value, str) else f"{value + 0.0:.15g}"


def is_true(value: Value) -> bool:
    return as_text(value) not in ("", "0")


def varies(*values: Value) -> bool:
    return any(isinstance(scalar(value), Code) for value in values)


def number(value: Value) -> Code:
    value = scalar(value)
    if not isinstance(value, Code):
        size = as_number(value)
        return Code(as_text(size), "number", ATOM if size >= 0 else SIGN, whole=size % 1 == 0)
    if value.kind == "text":
        return Code(f'coalesce(number(extract({value.source}, "^[-+.0-9eE]+")), 0)', "number")
    if value.kind == "truth":
        return Code(f"number({value.source})", "number", whole=True)
    return Code(f"coalesce({value.source}, 0)", "number") if value.optional else value


def text(value: Value) -> Code:
    value = scalar(value)
    if isinstance(value, Code):
        return value if value.kind == "text" else Code(f"text({number(value).source})", "text")
    written = as_text(value)
    if '"' in written and "'" in written:
        raise UntranslatableError("text in an expression cannot contain both single and double quotes")
    return Code(f"'{written}'" if '"' in written else f'"{written}"', "text")


def truth(value: Value) -> Code:
    value = scalar(value)
    if not isinstance(value, Code):
        return Code(str(is_true(value)).lower(), "truth")
    if value.kind == "truth":
        return value
    if value.kind == "text":
        return Code(f'coalesce({value.source}, "") not in ["", "0"]', "truth", COMPARISON)
    return infix(number(value), "!=", number(0), COMPARISON, "truth")


def infix(left: Code, sign: str, right: Code, binding: int, kind: Kind) -> Code:
    left_binding = binding + (binding in (COMPARISON, POWER))
    return Code(f"{left.within(left_binding)} {sign} {right.within(binding + (binding > AND))}", kind, binding)


def calculated(left: Value, sign: str, right: Value) -> Value:
    apply, binding = ARITHMETIC[sign]
    if varies(left, right):
        return infix(number(left), sign, number(right), binding, "number")
    return float(apply(as_number(left), as_number(right)))


def call(name: str, kind: Kind, *arguments: Code, whole: bool = False) -> Code:
    return Code(f"{name}({', '.join(each.source for each in arguments)})", kind, whole=whole)


def negated(value: Value) -> Value:
    if not varies(value):
        return float(not is_true(value))
    code = truth(value)
    return Code(f"not {code.within(NOT)}", "truth", NOT)


def both(*values: Value) -> Value:
    if any(not varies(value) and not is_true(value) for value in values):
        return 0.0
    return _chained([truth(value) for value in values if varies(value)], "and", AND) or 1.0


def either(*values: Value) -> Value:
    if any(not varies(value) and is_true(value) for value in values):
        return 1.0
    return _chained([truth(value) for value in values if varies(value)], "or", OR) or 0.0


def _chained(codes: list[Code], sign: str, binding: int) -> Code | None:
    if len(codes) < 2:
        return codes[0] if codes else None
    return Code(f" {sign} ".join(code.within(binding) for code in codes), "truth", binding)


def alike(*values: Value) -> list[Code]:
    """Converts the values to code of one kind: text if any of them is text, and otherwise numbers."""
    scalars = [scalar(value) for value in values]
    has_text = any(each.kind == "text" if isinstance(each, Code) else _is_text(each) for each in scalars)
    return [(text if has_text else number)(each) for each in scalars]


def _is_text(value: float | str | None) -> bool:
    return isinstance(value, str) and not NUMBER.fullmatch(value)


def chosen(test: Value, yes: Value, no: Value) -> Value:
    if not varies(test):
        return yes if is_true(test) else no
    first, second = alike(yes, no)
    return Code(f"{first.within(OR)} if {truth(test).within(OR)} else {second.source}", first.kind, CHOICE)


def joined(*values: Value) -> Value:
    parts: list[Value] = []
    for value in values:
        if parts and not varies(parts[-1], value):
            parts[-1] = as_text(parts[-1]) + as_text(value)
        elif varies(value) or as_text(value):
            parts.append(value)
    if not varies(*parts):
        return checked_length(as_text(parts))
    return parts[0] if len(parts) == 1 else Code(" + ".join(text(part).within(SUM) for part in parts), "text", SUM)


def checked_length(written: str) -> str:
    if len(written) > MAX_CHARACTERS:
        raise UntranslatableError(f"the expression makes text of more than {MAX_CHARACTERS:,} characters")
    return written


def matching(pattern: str, names: Sequence[str]) -> list[str]:
    """Returns the names in which a regular expression is found."""
    try:
        listed = pl.Series(names, dtype=pl.String)
        return listed.filter(listed.str.contains(pattern)).to_list()
    except pl.exceptions.PolarsError:
        pass
    # Look-around needs Python's engine, which a repeated group can keep busy for ever.
    try:
        if not re.search(r"\)[*+{]", pattern) and len(re.findall(r"[*+]", pattern)) <= 3:
            return list(filter(re.compile(pattern).search, names))
    except (re.error, RecursionError, OverflowError):
        pass
    raise UntranslatableError(f"cannot use the regular expression /{pattern[:60]}/")
