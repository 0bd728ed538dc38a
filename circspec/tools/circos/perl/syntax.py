"""Parses Perl expressions to syntax trees."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from circspec.tools.circos.remarks import UntranslatableError

MAX_CHARACTERS = 20_000
MAX_DEPTH = 80

# Circos fills these in as text before Perl sees them, so their arguments are not Perl.
_MACROS = "var|on|within|between|fromto|tofrom|from|to"
_OPERAND = re.compile(
    r"\s*(?:(?P<number>(?:\d[\d_]*(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?)(?P<unit>(?i:[kmg]b|bp)\b)?"
    r"""|"(?P<string>(?:[^"\\]|\\.)*)"|'(?P<literal>(?:[^'\\]|\\.)*)'"""
    r"|(?:m|qr)?/(?P<regex>(?:[^/\\]|\\.)*)/(?P<flags>[a-z]*)|qw\s*[(/](?P<words>[^)/]*)[)/]"
    rf"|(?P<macro>{_MACROS})\s*\((?P<arguments>(?:[^()]|\([^()]*\))*)\)|_(?P<legacy>[A-Za-z]\w*)_\b"
    r"|(?P<variable>[$@]\w+)|(?P<word>[A-Za-z_]\w*)|(?P<sign>[-+!(]))"
)
_OPERATOR = re.compile(
    r"\s*(\*\*|=~|!~|<=>|[<>=!]=|&&|\|\||//|\.\.|[-+*/%.<>?]|(?:eq|ne|lt|gt|le|ge|cmp|and|or|xor|x)(?![A-Za-z_]))"
)
_LEVELS: tuple[str, ...] = (
    "or xor",
    "and",
    "not",
    "?",
    "..",
    "|| //",
    "&&",
    "== != eq ne <=> cmp",
    "< > <= >= lt gt le ge",
    "lc",
)
_LEVELS += ("+ - .", "* / % x", "=~ !~", "!", "**")
_POWER = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
NAMED_UNARY = re.compile("lc|uc|ucfirst|abs|int|sqrt|log|exp|length|defined|sin|cos|round|scalar|return")
_LIST_OPERATORS = ("sprintf", "join", "split", "reverse", "min", "max", "sum", "average", "substr")
_SUBSTITUTION = r"s/((?:[^/\\]|\\.)*)/((?:[^/\\]|\\.)*)/"
_BASES = {"kb": 1e3, "mb": 1e6, "gb": 1e9}


class PerlTree(NamedTuple):
    """A node of a syntax tree. `text` is its operator, name or literal, depending on `kind`."""

    kind: str
    text: str = ""
    parts: tuple["PerlTree", ...] = ()


def _substitution(subject: PerlTree, words: Iterable[str]) -> PerlTree:
    """`words` are the pattern, the replacement and the flags."""
    return PerlTree("call", "s///", (subject, *(PerlTree("literal", word.replace("\\/", "/")) for word in words)))


@lru_cache(maxsize=1024)
def parse(source: str) -> PerlTree:
    """Parses a list of statements. The last one gives the result."""
    if len(source) > MAX_CHARACTERS:
        raise UntranslatableError(f"the expression is longer than {MAX_CHARACTERS:,} characters")
    parser = _Parser(source)
    statements = [parser.statement()]
    while not parser.take(r";?\s*$"):
        parser.expect(";")
        statements.append(parser.statement())
    return PerlTree("statements", "", tuple(statements))


class _Parser:
    def __init__(self, source: str) -> None:
        self.source, self.at, self.depth = source, 0, 0

    def take(self, pattern: str) -> re.Match[str] | None:
        match = re.compile(rf"\s*(?:{pattern})").match(self.source, self.at)
        self.at = match.end() if match else self.at
        return match

    def expect(self, pattern: str) -> None:
        if not self.take(pattern):
            raise self._stuck()

    def _stuck(self) -> UntranslatableError:
        rest = self.source[self.at :].strip()
        return UntranslatableError(f"cannot read the Perl at '{rest[:30]}'" if rest else "the Perl code is incomplete")

    def statement(self) -> PerlTree:
        if several := self.take(r"(?:my\s*)?\(\s*(\$\w+(?:\s*,\s*\$\w+)*)\s*\)\s*=(?![=~])"):
            return PerlTree("several", " ".join(re.findall(r"\$\w+", several[1])), (self.expression(0),))
        if assigned := self.take(r"(?:my\s+)?([$@]\w+)\s*=(?![=~])"):
            return PerlTree("my", assigned[1], (self.expression(0),))
        if edit := self.take(rf"(\$\w+)\s*=~\s*{_SUBSTITUTION}([gi]*)(?![a-z])"):
            name, *words = edit.groups()
            return PerlTree("my", name, (_substitution(PerlTree("variable", name), words),))
        return self.expression(0)

    def expression(self, floor: int) -> PerlTree:
        entered = self.depth
        self._deepen()
        tree = self._operand()
        while (match := _OPERATOR.match(self.source, self.at)) and (power := _POWER[match[1]]) > floor:
            self.at = match.end()
            if match[1] == "?":
                chosen = self.expression(0)
                self.expect(":")
                tree = PerlTree("choice", "", (tree, chosen, self.expression(power - 1)))
            elif match[1] == "=~" and (edit := self.take(rf"{_SUBSTITUTION}([gi]*r[gi]*)")):
                self._deepen()
                tree = _substitution(tree, edit.groups())
            elif (tree.kind, tree.text) == ("operator", match[1]):
                tree = tree._replace(parts=(*tree.parts, self.expression(power)))
            else:
                self._deepen()
                tree = PerlTree("operator", match[1], (tree, self.expression(power - (match[1] == "**"))))
        self.depth = entered
        return tree

    def _deepen(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise UntranslatableError(f"the expression is nested more than {MAX_DEPTH} levels deep")

    def _operand(self) -> PerlTree:
        match = _OPERAND.match(self.source, self.at)
        if not match:
            raise self._stuck()
        self.at = match.end()
        if match["number"]:
            size = _BASES.get((match["unit"] or "").lower(), 1)
            return PerlTree("number", f"{float(match['number'].replace('_', '')) * size:.15g}")
        if match["regex"] is not None:
            pattern = ("(?i)" if "i" in match["flags"] else "") + match["regex"].replace("\\/", "/")
            return PerlTree("every" if "g" in match["flags"] else "regex", pattern)
        if match["macro"] or match["legacy"]:
            arguments = (match["legacy"] or match["arguments"]).split(",")
            return PerlTree(
                "macro", match["macro"] or "var", tuple(PerlTree("word", each.strip(" '\"")) for each in arguments)
            )
        if match["word"]:
            return self._named(match["word"])
        if match["sign"] and match["sign"] != "(":
            return PerlTree("prefix", match["sign"], (self.expression(_POWER["!"]),))
        return self._indexable(match)

    def _indexable(self, match: re.Match[str]) -> PerlTree:
        if match["sign"]:
            tree = PerlTree("list", "", self._arguments(r"\)"))
        elif match["words"] is not None:
            tree = PerlTree("list", "", tuple(PerlTree("word", word) for word in match["words"].split()))
        else:
            tree = PerlTree(match.lastgroup or "", match[match.lastgroup or 0])
        if not self.take(r"\["):
            return tree
        tree = PerlTree("variable", "@" + tree.text[1:]) if tree.kind == "variable" else tree
        return PerlTree("index", "", (tree, *self._arguments(r"\]")[:1]))

    def _named(self, name: str) -> PerlTree:
        if name == "not":
            return PerlTree("prefix", "!", (self.expression(_POWER["not"]),))
        if name == "map":
            bracketed = self.take(r"\(")
            self.expect(r"\{")
            body = self.expression(0)
            self.expect(r"\}")
            return PerlTree("map", "", (body, *self._arguments(r"\)" if bracketed else None)))
        if self.take(r"\("):
            return PerlTree("call", name, self._arguments(r"\)"))
        if NAMED_UNARY.fullmatch(name):
            return PerlTree("call", name, (self.expression(_POWER["lc"]),))
        if name in _LIST_OPERATORS or name == "rand":
            return PerlTree("call", name, () if name == "rand" else self._arguments(None))
        return PerlTree("word", name)

    def _arguments(self, closer: str | None) -> tuple[PerlTree, ...]:
        parts = []
        while not (closer and self.take(closer)):
            parts.append(self.expression(0 if closer else _POWER["not"]))
            if not self.take(","):
                self.expect(closer or "")
                break
        return tuple(parts)
