"""Writes a spec as YAML with comments, laid out as a person would write it.

The loader reads back the same values. Text stays one piece of text, whatever characters it has. There are two
exceptions: a float keeps 15 significant digits, and a lone surrogate, which YAML cannot hold, becomes U+FFFD.
"""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from circspec.spec.loader import scalar_value
from circspec.spec.templating import REFERENCE

_WIDTH = 116
_MOST_BLOCK_KEYS = 12  # a larger mapping of scalars is wrapped in braces, and does not get a line for each key
_PLAIN_START = re.compile(r"(?!\.\.\.)[\w./($]")
_SPECIAL = re.compile(r": | #|[: ]$")
_SPECIAL_IN_BRACKETS = re.compile(r"[,\[\]{}?]")
# Editors may use YAML 1.1, where `no` and `12:30` are not text. PyYAML knows all such forms except these.
_YAML_1_1: Any = yaml.resolver.Resolver()
_OTHER_NON_TEXT = re.compile(r"[yYnN]|0o[0-7]+")


class CommentedMap(dict[str, Any]):
    """A mapping with comments, which are written above it. In a list, an empty one is written as its comments only."""

    def __init__(self, keys: dict[str, Any] | None = None, comments: Iterable[str] = ()) -> None:
        super().__init__(keys or {})
        self.comments = list(comments)
        self.above: dict[str, list[str]] = {}  # comments on single keys
        self.beside: dict[str, str] = {}


class Template(str):
    """Text in which `${name}` refers to a parameter. In all other text, the writer escapes it."""


def as_template(text: str) -> str:
    """Returns a text as it is written in a template, where `$${name}` stands for `${name}`."""
    return text if isinstance(text, Template) else REFERENCE.sub(lambda match: f"${match[0]}", text)


class Line(NamedTuple):
    """One line of a written spec."""

    text: str
    within: tuple[CommentedMap, ...]  # the mappings that contain the line, outermost first, without the spec itself


def spec_lines(
    spec: CommentedMap, path_text: Callable[[Path], str] = Path.as_posix, compact: bool = False
) -> list[Line]:
    """Returns the lines of a spec. `path_text` gives the text that is written for a `Path`.

    With `compact`, a mapping that is too long for one line is wrapped in braces, and does not get a line for each key.
    """
    writer = _Writer(path_text, compact)
    lines = list(_comments(spec, "", ()))
    for key in spec:
        if lines:
            lines.append(Line("", ()))
        lines += writer.commented_key_lines(spec, key, "", ())
    return lines


def spec_text(spec: CommentedMap, path_text: Callable[[Path], str] = Path.as_posix) -> str:
    return "".join(f"{line.text}\n" for line in spec_lines(spec, path_text))


class _Writer:
    """Writes values as YAML lines, in flow style where they fit on one line."""

    def __init__(self, path_text: Callable[[Path], str], compact: bool) -> None:
        self._compact = compact
        self._path_text = path_text

    def commented_key_lines(
        self, keys: dict[str, Any], key: str, indent: str, within: tuple[CommentedMap, ...]
    ) -> Iterator[Line]:
        above, beside = (
            (keys.above.get(key, []), keys.beside.get(key)) if isinstance(keys, CommentedMap) else ([], None)
        )
        first, *rest = self._key_lines(key, keys[key], indent, within)
        if beside and _fits(first.text, f"  # {beside}"):
            first = Line(f"{first.text}  # {_printable(beside)}", first.within)
        elif beside:
            above = [*above, beside]
        yield from _comment_lines(above, indent, within)
        yield from _comments(keys[key], indent, within)
        yield from (first, *rest)

    def _key_lines(self, key: str, value: Any, indent: str, within: tuple[CommentedMap, ...]) -> Iterator[Line]:
        head, flow = f"{indent}{self._flow(key)}:", self._flow(value, in_brackets=False)
        needs_lines = isinstance(value, CommentedMap) or _has_commented_maps(value)
        if isinstance(value, CommentedMap):
            within = (*within, value)
        if not isinstance(value, dict | list) or not value or (_fits(head, flow) and not needs_lines):
            yield Line(f"{head} {flow}", within)
        elif _can_wrap(value) or (self._compact and not needs_lines and isinstance(value, dict)):
            yield from (Line(text, within) for text in self._wrapped(head, value, indent))
        elif isinstance(value, dict):
            yield Line(head, within)
            yield from self._mapping(value, indent + "  ", within)
        else:
            yield Line(f"{head} []" if all(map(_is_only_comments, value)) else head, within)
            for item in value:
                yield from self._item_lines(item, indent + "  ", within)

    def _mapping(self, keys: dict[str, Any], indent: str, within: tuple[CommentedMap, ...]) -> Iterator[Line]:
        for key in keys:
            yield from self.commented_key_lines(keys, key, indent, within)

    def _item_lines(self, item: Any, indent: str, within: tuple[CommentedMap, ...]) -> Iterator[Line]:
        yield from _comments(item, indent, within)
        if _is_only_comments(item):
            return
        if isinstance(item, CommentedMap):
            within = (*within, item)
        flow = self._flow(item)
        needs_lines = _has_commented_maps(item) or _has_key_comments(item)
        if not isinstance(item, dict) or not item or (_fits(f"{indent}-", flow) and not needs_lines):
            yield Line(f"{indent}- {flow}", within)
        elif self._compact and not needs_lines:
            yield from (Line(text, within) for text in self._wrapped(f"{indent}-", item, indent + " "))
        else:
            lines = list(self._mapping(item, indent + "  ", within))
            # Comments on the first key go above the dash.
            above = list(takewhile(lambda line: line.text.lstrip().startswith("#"), lines))
            yield from (Line(indent + line.text.lstrip(), line.within) for line in above)
            first, *rest = lines[len(above) :]
            yield Line(f"{indent}- {first.text.lstrip()}", first.within)
            yield from rest

    def _wrapped(self, head: str, value: dict[str, Any] | list[Any], indent: str) -> list[str]:
        """Writes a collection of scalars in brackets, with as many on each line as fit."""
        opening, closing = _brackets(value)
        first, *rest = self._pieces(value) if self._compact else self._parts(value)
        lines = [f"{head} {opening}{first}"]
        for part in rest:
            if _fits(lines[-1], part):
                lines[-1] += f", {part}"
            else:
                lines[-1] += ","
                lines.append(f"{indent}  {part}")
        lines[-1] += closing
        return lines

    def _pieces(self, value: dict[str, Any] | list[Any]) -> list[str]:
        """Returns the parts of a collection. One that is too long for a line is cut at its own commas."""
        pieces = []
        for part, item in zip(self._parts(value), _items(value), strict=True):
            if len(part) < _WIDTH - 8 or not isinstance(item, dict | list):
                pieces.append(part)
                continue
            own, (opening, closing) = self._pieces(item), _brackets(item)
            own[0] = part.removesuffix(self._flow(item)) + opening + own[0]
            pieces += [*own[:-1], own[-1] + closing]
        return pieces

    def _parts(self, value: dict[str, Any] | list[Any]) -> list[str]:
        if isinstance(value, dict):
            return [f"{self._flow(key)}: {self._flow(item)}" for key, item in value.items()]
        return [self._flow(item) for item in value if not _is_only_comments(item)]

    def _flow(self, value: Any, in_brackets: bool = True) -> str:
        """Writes a value on one line, in YAML's flow style."""
        if isinstance(value, dict | list):
            opening, closing = _brackets(value)
            return opening + ", ".join(self._parts(value)) + closing
        if value is None:
            return "null"
        if isinstance(value, int):
            return str(value).lower()
        if isinstance(value, float):
            # YAML 1.1 needs a point before an exponent. Adding 0 removes the sign of -0.0.
            return re.sub(r"^(-?\d)e", r"\1.0e", f"{value + 0:.15g}")
        text = self._path_text(value) if isinstance(value, Path) else value
        text = as_template(text)
        return text if _is_plain(text, in_brackets) else _quoted(text)


def _is_plain(text: str, in_brackets: bool) -> bool:
    """Returns whether text can be written without quotes."""
    if not _PLAIN_START.match(text) or not text.isprintable() or _SPECIAL.search(text):
        return False
    if (in_brackets and _SPECIAL_IN_BRACKETS.search(text)) or _OTHER_NON_TEXT.fullmatch(text):
        return False
    return scalar_value(text) == text and _YAML_1_1.resolve(yaml.ScalarNode, text, (True, False)).endswith(":str")


def _quoted(text: str) -> str:
    if text.isprintable():
        return "'" + text.replace("'", "''") + "'"
    return '"' + "".join(map(_escaped, re.sub(r"[\ud800-\udfff]", "\ufffd", text))) + '"'


def _escaped(char: str) -> str:
    if char in '"\\':
        return f"\\{char}"
    if char.isprintable():
        return char
    return f"\\u{ord(char):04x}" if ord(char) <= 0xFFFF else f"\\U{ord(char):08x}"


def _brackets(value: dict[str, Any] | list[Any]) -> tuple[str, str]:
    return ("{", "}") if isinstance(value, dict) else ("[", "]")


def _fits(head: str, rest: str) -> bool:
    return len(head) + len(rest) < _WIDTH


def _items(value: dict[str, Any] | list[Any]) -> Iterable[Any]:
    return value.values() if isinstance(value, dict) else value


def _can_wrap(value: dict[str, Any] | list[Any]) -> bool:
    if isinstance(value, list) and len(value) > _MOST_BLOCK_KEYS and all(map(_is_small_mapping, value)):
        return True
    if _has_key_comments(value) or any(isinstance(item, dict | list | Path) for item in _items(value)):
        return False
    return isinstance(value, list) or len(value) > _MOST_BLOCK_KEYS


def _is_small_mapping(item: Any) -> bool:
    return type(item) is dict and len(item) <= 2 and all(isinstance(each, int | float) for each in item.values())


def _has_key_comments(item: Any) -> bool:
    return isinstance(item, CommentedMap) and any(key in item for key in (*item.above, *item.beside))


def _is_only_comments(item: Any) -> bool:
    return isinstance(item, CommentedMap) and not item


def _has_commented_maps(value: Any) -> bool:
    """Returns whether a value contains a `CommentedMap`.

    Each one needs its own lines, for its comments and so that the line of an error identifies it.
    """
    if not isinstance(value, dict | list):
        return False
    return any(isinstance(item, CommentedMap) or _has_commented_maps(item) for item in _items(value))


def _comments(value: Any, indent: str, within: tuple[CommentedMap, ...]) -> Iterator[Line]:
    return _comment_lines(value.comments if isinstance(value, CommentedMap) else [], indent, within)


def _comment_lines(comments: list[str], indent: str, within: tuple[CommentedMap, ...]) -> Iterator[Line]:
    for line in (line for comment in comments for line in comment.split("\n")):
        width = _WIDTH - len(indent)
        for part in textwrap.wrap(_printable(line), width, break_long_words=False, break_on_hyphens=False):
            yield Line(f"{indent}# {part}", within)


def _printable(comment: str) -> str:
    return "".join(char if char.isprintable() else " " for char in comment)
