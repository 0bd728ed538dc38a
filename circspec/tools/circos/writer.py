"""The spec as YAML that a person might have written, with its comments."""

import json
import re
import textwrap
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from circspec.diagnostics import printable
from circspec.inputs.files import named_from
from circspec.spec.loader import scalar_value
from circspec.tools.circos.remarks import Section

_WIDTH = 116
_FEWEST_FOLDED = 3
_MOST_VARYING = 4
_PLAIN = re.compile(r"[\w./(][^\x00-\x1f\x7f-\xa0\u2028\u2029\ufeff]*")

# Each line, with the sections that it lies in.
Line = tuple[str, tuple[Section, ...]]


class Parameter(str):
    """A `${name}` that is meant as one."""


def folded(layers: list[Section]) -> list[Section]:
    """A run of layers that differ in a few values becomes one layer with `each`."""

    def likeness(layer: Section) -> object:
        return id(layer) if not layer else (list(layer), layer.get("type"), layer.comments, repr(layer.get("rules")))

    found: list[Section] = []
    for _, alike in groupby(layers, likeness):
        run = list(alike)
        varying = [key for key in run[0] if any(layer[key] != run[0][key] for layer in run)]
        if len(run) < _FEWEST_FOLDED or not 0 < len(varying) <= _MOST_VARYING:
            found += run
            continue
        one = Section(run[0].place, each={key: [layer[key] for layer in run] for key in varying})
        one.update({key: Parameter(f"${{{key}}}") if key in varying else value for key, value in run[0].items()})
        one.comments = run[0].comments
        found.append(one)
    return found


class Writer:
    """Paths are named from `folder`, or in full if it is None."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder

    def lines(self, spec: Section) -> list[Line]:
        return [*_comments(spec, "", ()), *self._mapping(spec, "", (), top=True)]

    def _mapping(
        self, keys: dict[str, Any], indent: str, within: tuple[Section, ...], top: bool = False
    ) -> Iterator[Line]:
        for key, value in keys.items():
            head = f"{indent}{self._flow(key)}:"
            inner = (*within, value) if isinstance(value, Section) else within
            yield from [("", within)] * top
            yield from _comments(value, indent, within)
            flow = self._flow(value, bare=True)
            if not isinstance(value, dict | list) or not value or (_fits(head, flow) and not _has_sections(value)):
                yield f"{head} {flow}", inner
            elif not _has_sections(value) and not any(isinstance(each, dict | list | Path) for each in _items(value)):
                yield from ((line, inner) for line in self._wrapped(head, value, indent))
            elif isinstance(value, dict):
                yield head, inner
                yield from self._mapping(value, indent + "  ", inner)
            else:
                yield head + " []" * all(isinstance(each, Section) and not each for each in value), inner
                yield from self._list(value, indent + "  ", inner)

    def _list(self, items: list[Any], indent: str, within: tuple[Section, ...]) -> Iterator[Line]:
        for item in items:
            inner = (*within, item) if isinstance(item, Section) else within
            yield from _comments(item, indent, within)
            flow = self._flow(item)
            if not isinstance(item, dict) or (item and _fits(f"{indent}-", flow) and not _has_sections(item)):
                yield f"{indent}- {flow}", inner
            elif item:
                (first, own), *rest = self._mapping(item, indent + "  ", inner)
                yield from [(f"{indent}- {first.lstrip()}", own), *rest]

    def _wrapped(self, head: str, value: Any, indent: str) -> list[str]:
        if isinstance(value, dict) and len(value) <= 12:
            return [
                head,
                *(f"{indent}  {self._flow(key)}: {self._flow(each, bare=True)}" for key, each in value.items()),
            ]
        parts, (opening, closing) = self._parts(value), "{}" if isinstance(value, dict) else "[]"
        lines = [f"{head} {opening}{parts[0]}"]
        for part in parts[1:]:
            lines[-1:] = [f"{lines[-1]}, {part}"] if _fits(lines[-1], part) else [f"{lines[-1]},", f"{indent}  {part}"]
        return [*lines[:-1], lines[-1] + closing]

    def _parts(self, value: dict[str, Any] | list[Any]) -> list[str]:
        if isinstance(value, dict):
            return [f"{self._flow(key)}: {self._flow(each)}" for key, each in value.items()]
        return [self._flow(each) for each in value if each or not isinstance(each, Section)]

    def _flow(self, value: Any, bare: bool = False) -> str:
        """`bare` says that the value stands outside any bracket."""
        if isinstance(value, dict | list):
            return ("{%s}" if isinstance(value, dict) else "[%s]") % ", ".join(self._parts(value))
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, int | float):
            return f"{value + 0:.15g}"
        if isinstance(value, Path):
            value = named_from(self.folder, value) if self.folder else value.as_posix()
        return _quoted(
            value if isinstance(value, Parameter) else re.sub(r"\$(?=\{[A-Za-z_][\w.-]*\})", "$$", value), bare
        )


def _quoted(text: str, bare: bool) -> str:
    special = r": | #|[: ]$" + ("" if bare else r"|[,\[\]{}?]")
    if _PLAIN.fullmatch(text) and not re.search(special, text) and scalar_value(text) == text:
        return text
    return "'" + text.replace("'", "''") + "'" if text.isprintable() else json.dumps(printable(text))


def _fits(head: str, rest: str) -> bool:
    return len(head) + len(rest) < _WIDTH


def _items(value: dict[str, Any] | list[Any]) -> list[Any]:
    return list(value.values()) if isinstance(value, dict) else value


def _has_sections(value: Any) -> bool:
    """Each section has lines of its own, for its comments and so that a fault can be traced to it."""
    return isinstance(value, dict | list) and any(
        isinstance(each, Section) or _has_sections(each) for each in _items(value)
    )


def _comments(value: Any, indent: str, within: tuple[Section, ...]) -> Iterator[Line]:
    for comment in value.comments if isinstance(value, Section) else ():
        for line in comment.split("\n"):
            safe = "".join(char if char.isprintable() else " " for char in line)
            yield from ((f"{indent}# {part}", within) for part in textwrap.wrap(safe, _WIDTH - len(indent)))
