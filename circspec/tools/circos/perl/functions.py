"""The functions of Perl and of Circos that can be translated."""

import math
import re
from collections.abc import Callable
from functools import reduce

import polars as pl

from circspec.common.records import replace
from circspec.tools.circos.perl import operations
from circspec.tools.circos.perl.operations import (
    Code,
    Value,
    as_number,
    as_text,
    calculated,
    call,
    joined,
    number,
    text,
    varies,
)
from circspec.tools.circos.remarks import UntranslatableError

_DIRECTIVE = re.compile(r"%([-+ 0]*)(\d{0,2})(?:\.(\d{0,2}))?l?([%dsfegixX])")
# A group, an escaped character, or else a variable or an escape with a meaning of its own.
_REPLACEMENT_PART = re.compile(r"(?:\$\{?|\\)(?P<group>[1-9]\d*)(?:(?<=\{\d)\})?|\\(?P<plain>[\W_])|\$(?:\w+|.)|\\\w")


def _numeric(name: str, apply: Callable[..., float], whole: bool = False) -> Callable[..., Value]:
    def function(*arguments: Value) -> Value:
        if not varies(*arguments):
            return float(apply(*map(as_number, arguments)))
        codes = [number(each) for each in arguments]
        is_done = len(codes) == 1 and (name in ("min", "max") or (whole and codes[0].whole))
        return codes[0] if is_done else call(name, "number", *codes, whole=whole)

    return function


def _remapped(value: float, low: float, high: float, new_low: float, new_high: float) -> float:
    fraction = 0 if value <= low else 1 if value >= high else (value - low) / (high - low)
    return new_low + fraction * (new_high - new_low)


_int = _numeric("int", math.trunc, whole=True)
_round = _numeric("round", lambda x: math.copysign(math.floor(abs(x) + 0.5), x), whole=True)
_remap = _numeric("remap", _remapped)


def _cased(name: str, apply: Callable[[str], str]) -> Callable[[Value], Value]:
    return lambda value: call(name, "text", text(value)) if varies(value) else apply(as_text(value))


_upper = _cased("upper", str.upper)


def _substr(whole: Value, start: Value, length: Value = None) -> Value:
    if not varies(whole, start, length):
        return as_text(whole)[int(as_number(start)) :][: None if length is None else int(as_number(length))]
    if length is not None and not varies(length) and as_number(length) < 0:
        rest = _substr(whole, start)
        return _replace(rest, f".{{0,{-int(as_number(length))}}}$", "")
    return call("substring", "text", text(whole), number(start), *([] if length is None else [number(length)]))


def _replace(whole: Value, pattern: Value, new: Value) -> Value:
    """Circos's `replace()` replaces every match, and ignores case."""
    return _substituted(whole, as_text(pattern).removeprefix("(?i)"), as_text(new).replace("$", "$$"), "gi")


def _perl_substituted(whole: Value, pattern: Value, new: Value, flags: Value) -> Value:
    """Rewrites Perl's replacement for Polars, which would take `$2_` for the name of a group."""

    def rewritten(part: re.Match[str]) -> str:
        if group := part["group"] or ("0" if part[0] == "$&" and "g" in as_text(flags) else ""):
            return f"${{{group}}}" if re.match(r"\\?\w", part.string[part.end() :]) else f"${group}"
        if part["plain"]:
            return part["plain"].replace("$", "$$")
        raise UntranslatableError(f"{part[0]} in a replacement cannot be translated")

    return _substituted(whole, pattern, _REPLACEMENT_PART.sub(rewritten, as_text(new)), flags)


def _substituted(whole: Value, pattern: Value, new: Value, flags: Value) -> Value:
    regex, plain = as_text(pattern), as_text(new)
    if "g" not in as_text(flags):
        # The rest of the text is taken into the match, so that there is no second one.
        regex, plain = f"(?:{regex})(?P<rest>.*)", f"{plain}$rest"
    if "i" in as_text(flags):
        regex = f"(?i){regex}"
    if varies(whole):
        return call("replace", "text", text(whole), text(regex), text(plain))
    if len(as_text(whole)) * len(plain) > 10**6:
        raise UntranslatableError("a replacement makes the text too long")
    return operations.checked_length(pl.Series([as_text(whole)]).str.replace_all(regex, plain).item())


def captured(whole: Value, pattern: str, group: int) -> Value:
    """Returns what a group variable such as `$1` holds after a match."""
    if varies(whole):
        found = call("extract", "text", text(whole), text(pattern), *([number(group)] if group > 1 else []))
        return replace(found, optional=True)
    return pl.Series([as_text(whole)]).str.extract(pattern, group).item()


def _sprintf(template: Value, *arguments: Value) -> Value:
    pieces, left = _DIRECTIVE.split(as_text(template)), list(arguments)
    parts: list[Value] = [pieces[0]]
    for at in range(1, len(pieces), 5):
        flags, width, precision, kind, after = pieces[at : at + 5]
        parts += [
            "%" if kind == "%" else _formatted(left.pop(0) if left else None, flags, width, precision, kind),
            after,
        ]
    return joined(*parts)


def _formatted(value: Value, flags: str, width: str, precision: str | None, kind: str) -> Value:
    if not varies(value):
        plain = as_text(value) if kind == "s" else as_number(value) if kind in "feg" else int(as_number(value))
        return f"%{flags}{width}{'' if precision is None else '.' + precision}{kind}" % plain
    if kind in "egxX" or "+" in flags:
        raise UntranslatableError(f"sprintf's %{flags}{kind} cannot be translated")
    if kind == "f":
        value = call(
            "fixed", "text", number(value), number(min(int(precision or 0), 9) if precision is not None else 6)
        )
    elif kind == "s" and precision:
        value = _substr(value, 0, precision)
    elif kind in "di":
        value = _int(value)
    return call("zero_pad", "text", text(value), number(width)) if width and "0" in flags else value


def _split(pattern: Value, whole: Value) -> Value:
    regex = r"\s+" if as_text(pattern) == " " else as_text(pattern)
    return list(pl.Series([as_text(whole)]).str.replace_all(regex, "\0").item().strip("\0").split("\0"))


def _join(separator: Value, *items: Value) -> Value:
    return joined(*[part for item in items for part in (separator, item)][1:])


def _defined(value: Value) -> Value:
    if isinstance(value, Code) and value.optional:
        return operations.negated(call("is_missing", "truth", replace(value, optional=False)))
    return float(value is not None)


def _rand(most: Value = 1, *, seed: int = 0) -> Value:
    draw = call("random", "number", *([number(seed)] if seed else []))
    return draw if most == 1 else operations.infix(draw, "*", number(most), operations.PRODUCT, "number")


def _sum(*terms: Value) -> Value:
    if not varies(*terms):
        return sum(map(as_number, terms), 0.0)
    return reduce(lambda left, right: operations.infix(left, "+", right, operations.SUM, "number"), map(number, terms))


def _is_in_list(item: Value, *listed: Value) -> Value:
    if not varies(item):
        return float(list(map(as_text, listed)).count(as_text(item)))
    members = ", ".join(text(each).source for each in listed)
    return Code(f"{text(item).within(operations.SUM)} in [{members}]", "truth", operations.COMPARISON)


def _track_edge(outer: bool) -> Callable[..., Value]:
    def edge(*arguments: Value) -> Value:
        count, first, width, padding = map(as_number, arguments)
        inner = first + count * (width + padding)
        return f"{inner + width if outer else inner:f}r"

    return edge


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "abs": _numeric("abs", abs),
    **{name: _numeric(name, getattr(math, name)) for name in ("sqrt", "exp", "log", "log10", "log2", "sin", "cos")},
    **{name: _numeric(name, getattr(math, name), whole=True) for name in ("floor", "ceil")},
    "min": _numeric("min", lambda *each: min(each)),
    "max": _numeric("max", lambda *each: max(each)),
    "sum": _sum,
    "average": lambda *terms: calculated(_sum(*terms), "/", len(terms)),
    "put_between": _numeric("clamp", lambda value, low, high: min(max(value, low), high)),
    "nearest": lambda step, value: calculated(_round(calculated(value, "/", step)), "*", step),
    "is_in_list": _is_in_list,
    "extract_number": lambda value: captured(value, r"0*(\d+)", 1),
    "int": _int,
    "round": _round,
    "remap": _remap,
    "remap_int": lambda *arguments: _int(_remap(*arguments)),
    "remap_round": lambda *arguments: _round(_remap(*arguments)),
    "lc": _cased("lower", str.lower),
    "uc": _upper,
    "ucfirst": lambda value: joined(_upper(_substr(value, 0, 1)), _substr(value, 1)),
    "length": lambda value: call("len", "number", text(value), whole=True) if varies(value) else len(as_text(value)),
    "substr": _substr,
    "replace": _replace,
    "sprintf": _sprintf,
    "split": _split,
    "join": _join,
    "reverse": lambda *items: list(reversed(items)),
    "defined": _defined,
    "rand": _rand,
    "s///": _perl_substituted,
    **dict.fromkeys(("eval", "scalar", "return"), operations.scalar),
    "track_r0": _track_edge(outer=False),
    "track_r1": _track_edge(outer=True),
}
