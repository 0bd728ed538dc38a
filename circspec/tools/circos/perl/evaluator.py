"""Evaluates a Perl syntax tree to a constant, or to code in the spec's expression language."""

import operator
import re
from collections.abc import Iterable
from functools import reduce

import polars as pl

from circspec.tools.circos.perl import operations
from circspec.tools.circos.perl.functions import FUNCTIONS, captured
from circspec.tools.circos.perl.operations import Code, Value, as_number, as_text, infix, number, scalar, text, varies
from circspec.tools.circos.perl.syntax import NAMED_UNARY, PerlTree, parse
from circspec.tools.circos.remarks import UntranslatableError

MAX_ITEMS = 1000  # in a list
_MAX_STEPS = 50_000

_COMPARISONS = {"==": "eq", "!=": "ne", "<": "lt", ">": "gt", "<=": "le", ">=": "ge"}
_SIGNS = {word: sign for sign, word in _COMPARISONS.items()}
_NOT_GROUPS = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]")  # escapes and classes
_GROUP = re.compile(r"\((?!\?)|\(\?P?<\w")
_INTERPOLATED = re.compile(r"(var\([^()]*\)|(?<!\\)\$\w+|\$\{\w+\})")


class Evaluator:
    """Evaluates constant expressions. A subclass defines `var()` and the position tests, such as `on()`."""

    def __init__(self) -> None:
        self._variables: dict[str, Value] = {}
        self._last_match: tuple[Value, str] | None = None
        self._steps = 0

    def run(self, source: str) -> Value:
        self._steps = 0
        try:
            return self._value(parse(source))
        except (ArithmeticError, TypeError, ValueError, pl.exceptions.PolarsError):
            raise UntranslatableError("the expression has a wrong argument, or a calculation with no result") from None

    def interpolated(self, template: str) -> Value:
        """Replaces each `var()` and each declared variable in a string with its value."""
        parts = _INTERPOLATED.split(template)
        filled = (
            self._value(parse(re.sub("[{}]", "", part))) if at % 2 else re.sub(r"\\(\W)", r"\1", part)
            for at, part in enumerate(parts)
        )
        return operations.joined(*filled)

    def macro(self, name: str, arguments: list[str]) -> Value:
        raise UntranslatableError(f"{name}() can be used only in rules")

    def function(self, name: str, arguments: list[Value]) -> Value:
        if name not in FUNCTIONS:
            raise UntranslatableError(f"the function {name}() cannot be translated")
        return FUNCTIONS[name](*arguments)

    def matches(self, subject: Value, pattern: str) -> Value:
        if varies(subject):
            return operations.call("matches", "truth", text(subject), text(pattern))
        return float(bool(operations.matching(pattern, [as_text(subject)])))

    def compared(self, left: Value, sign: str, right: Value) -> Value:
        """Compares two values: as text for operators such as `eq`, and as numbers for those such as `==`."""
        as_strings = sign in _SIGNS
        if not varies(left, right):
            plain = as_text if as_strings else as_number
            return float(getattr(operator, _COMPARISONS.get(sign, sign))(plain(left), plain(right)))
        code = text if as_strings else number
        return infix(code(left), _SIGNS.get(sign, sign), code(right), operations.COMPARISON, "truth")

    def _value(self, tree: PerlTree, listed: bool = False) -> Value:
        """`listed` is Perl's list context. There a match gives its groups; elsewhere an array gives its length."""
        self._steps += 1
        if self._steps > _MAX_STEPS:
            raise UntranslatableError(f"the expression needs more than {_MAX_STEPS:,} steps to compute")
        if not tree.parts and tree.kind not in ("call", "list"):
            return _in_context(self._leaf(tree), listed)
        if tree.kind == "macro":
            return self.macro(tree.text, [part.text for part in tree.parts])
        if tree.kind == "map":
            return _in_context(self._mapped(tree.parts[0], self._listed(tree.parts[1:])), listed)
        if tree.kind == "choice":
            test = self._value(tree.parts[0])
            if varies(test):
                return operations.chosen(test, *map(self._value, tree.parts[1:]))
            return self._value(tree.parts[1 if operations.is_true(test) else 2], listed)
        if tree.kind == "index":
            return _item(self._listed(tree.parts[:1]), scalar([self._value(part) for part in tree.parts[1:]]))
        found = self._combined(tree, [self._value(part, _takes_list(tree, listed)) for part in tree.parts])
        if listed and (tree.kind, tree.text) == ("operator", "=~"):
            return self._groups(found, every=tree.parts[-1].kind == "every")
        return _in_context(found, listed) if tree.kind == "my" or tree[:2] == ("call", "split") else found

    def _listed(self, trees: Iterable[PerlTree]) -> list[Value]:
        return _flat(self._value(tree, listed=True) for tree in trees)

    def _groups(self, matched: Value, every: bool) -> Value:
        assert self._last_match
        if every:
            raise UntranslatableError("a list of all matches, made with /g, cannot be translated")
        if not varies(matched) and not operations.is_true(matched):
            return []
        subject, pattern = self._last_match
        count = len(_GROUP.findall(_NOT_GROUPS.sub("", pattern)))
        return [captured(subject, pattern, group) for group in range(1, count + 1)] or matched

    def _leaf(self, tree: PerlTree) -> Value:
        if tree.kind == "variable" and self._last_match and re.fullmatch(r"\$[1-9]", tree.text):
            return captured(*self._last_match, int(tree.text[1]))
        if tree.kind == "variable" and tree.text not in self._variables:
            raise UntranslatableError(f"the variable {tree.text} cannot be translated")
        if tree.kind == "string":
            return self.interpolated(tree.text)
        if tree.kind == "word":
            return {"undef": None, "yes": 1.0, "no": 0.0}.get(tree.text, tree.text)
        if tree.kind == "variable":
            return self._variables[tree.text]
        return float(tree.text) if tree.kind == "number" else tree.text

    def _combined(self, tree: PerlTree, parts: list[Value]) -> Value:
        match tree.kind, tree.text:
            case "my", name:
                self._variables[name] = _flat(parts) if name[0] == "@" else scalar(parts)
                return self._variables[name]
            case "several", names:
                items = _flat(parts)
                self._variables |= {name: _item(items, at) for at, name in enumerate(names.split())}
                return float(len(items))
            case "statements", _:
                return parts[-1]
            case "list", _:
                return _flat(parts)
            case "call", name:
                return self.function(name, _flat(parts))
            case "prefix", "!":
                return operations.negated(parts[0])
            case "prefix", "-" if varies(*parts):
                return Code(f"-{number(parts[0]).within(operations.POWER)}", "number", operations.SIGN)
            case "prefix", sign:
                return -as_number(parts[0]) if sign == "-" else parts[0]
        return reduce(lambda left, right: self._operated(scalar(left), tree.text, scalar(right)), parts)

    def _mapped(self, body: PerlTree, items: list[Value]) -> Value:
        results: list[Value] = []
        for self._variables["$_"] in items:
            results = _flat([results, self._value(body, listed=True)])
        return results

    def _operated(self, left: Value, sign: str, right: Value) -> Value:
        if sign in operations.ARITHMETIC:
            left, right = (FUNCTIONS["int"](each) if sign == "%" else each for each in (left, right))
            return operations.calculated(left, sign, right)
        if sign in _COMPARISONS or sign in _SIGNS:
            return self.compared(left, sign, right)
        if sign in ("=~", "!~"):
            self._last_match = left, as_text(right)
            found = self.matches(*self._last_match)
            return found if sign == "=~" else operations.negated(found)
        if sign in ("&&", "and", "||", "or", "//", "xor"):
            return _logical(left, sign, right)
        if sign == ".":
            return operations.joined(left, right)
        if sign not in ("..", "x"):
            raise UntranslatableError(f"the operator {sign} cannot be translated")
        counted = range(int(as_number(left)) if sign == ".." else 1, int(as_number(right)) + 1)[: MAX_ITEMS + 1]
        return _flat(map(float, counted)) if sign == ".." else operations.joined(*_flat([left] * len(counted)))


def _takes_list(tree: PerlTree, listed: bool) -> bool:
    """Returns whether the parts of a tree are in list context. `listed` says whether the tree itself is."""
    if tree.kind == "list" or (tree.kind == "call" and tree.text in ("eval", "return")):
        return listed
    if tree.kind == "call":
        return not NAMED_UNARY.fullmatch(tree.text) and tree.text not in ("substr", "split", "s///")
    return tree.kind == "several" or (tree.kind == "my" and tree.text[0] == "@")


def _in_context(value: Value, listed: bool) -> Value:
    return float(len(value)) if isinstance(value, list) and not listed else value


def _logical(left: Value, sign: str, right: Value) -> Value:
    """Perl's `||` and `&&` give one of their operands, which matters where that is more than true or false."""
    if sign == "//":
        return operations.chosen(FUNCTIONS["defined"](left), left, right)
    if sign == "xor":
        return operations.either(
            operations.both(left, operations.negated(right)), operations.both(operations.negated(left), right)
        )
    is_and = sign in ("&&", "and")
    if isinstance(left, Code) and (right.kind == "truth" if isinstance(right, Code) else left.kind == "truth"):
        return operations.both(left, right) if is_and else operations.either(left, right)
    if is_and and varies(left, right):
        return operations.both(left, right)
    return operations.chosen(left, right, left) if is_and else operations.chosen(left, left, right)


def _item(items: list[Value], index: Value) -> Value:
    if varies(index):
        choices = operations.alike(*items or [None])
        return operations.call("pick", choices[0].kind, number(index), *choices)
    at = int(as_number(index))
    return items[at] if -len(items) <= at < len(items) else None


def _flat(parts: Iterable[Value]) -> list[Value]:
    items = [item for part in parts for item in (part if isinstance(part, list) else [part])]
    if len(items) > MAX_ITEMS:
        raise UntranslatableError(f"the expression makes a list of more than {MAX_ITEMS:,} items")
    return items
