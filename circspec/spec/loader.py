"""Reads YAML 1.2 text into nodes. PyYAML only parses, because its scalar types follow YAML 1.1."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from circspec.common.encoding import FALLBACK, decode, guess_encoding
from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Diagnostic, Log, Place, error
from circspec.spec.nodes import Node

MAX_BYTES = 10_000_000
MAX_DEPTH = 50
MAX_VALUES = 1_000_000  # after aliases are expanded

_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_NULL = re.compile(r"|~|null|Null|NULL|\.(nan|NaN|NAN)|[-+]?\.(inf|Inf|INF)")
_BOOLEANS = {"true": True, "True": True, "TRUE": True, "false": False, "False": False, "FALSE": False}
_QUOTE_IT = "put quotes around text that contains ': ' or starts with one of * & ! % @ [ {"
_SYNTAX_HINTS = (
    ("nesting depth", f"check the brackets; a spec cannot be nested deeper than {MAX_DEPTH} levels"),
    ("mapping values are not allowed", f"align the keys of one mapping, and {_QUOTE_IT}"),
    ("',' or '}'", "close the mapping with }, and put quotes around a value that contains any of , [ ] { }"),
    ("',' or ']'", "close the list with ], and put quotes around a value that contains any of , [ ] { }"),
    ("end of stream", "close the quotes"),
    ("escape", "write a Windows path with / or inside single quotes"),
    ("expected key", f"align the keys of one mapping, and {_QUOTE_IT}"),
    ("'-' indicator", "align the items of one list"),
    ("expected ':'", "write each entry as 'key: value', with a space after the colon"),
)


def load_file(path: Path, log: Log) -> Node:
    name = str(path)
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as fault:
        raise error(
            "unreadable_spec", f"cannot read the spec: {fault.strerror}", Place(name), "check the path"
        ) from None
    if len(raw) > MAX_BYTES:
        hint = "move inline rows to a data file"
        raise error("limit", f"the spec is larger than {MAX_BYTES:,} bytes", Place(name), hint)
    encoding = guess_encoding(raw)
    text = decode(raw, encoding)
    root = load_text(text, name, path.parent)
    # Text in a comment cannot garble the figure.
    garbled = [each for each in root.texts() if not each.isascii()] if encoding == FALLBACK else []
    if garbled:
        mark = next(char for char in garbled[0] if not char.isascii())
        lines = enumerate(re.split(r"\r\n?|\n", text), 1)
        number, line = next(
            ((at, line) for at, line in lines if mark in line.partition(" #")[0] and line[0] != "#"), (1, None)
        )
        message = f"this line is not UTF-8, so it is read with the Windows encoding {FALLBACK}"
        log.warn("guessed_encoding", message, Place(name, number, None, line), "save the spec as UTF-8")
    return root


def load_text(text: str, name: str, folder: Path) -> Node:
    # A spec copied from a web page may have no-break spaces in its indents and after punctuation.
    text = re.sub("(?m)(?:^|(?<=[-:,{[]))[ \u00a0]+", lambda gap: " " * len(gap[0]), text)
    return _Builder(re.sub(r"\r\n?", "\n", text), name, folder).document()


def scalar_value(text: str) -> Any:
    """Returns the value of an unquoted scalar."""
    if _NULL.fullmatch(text):
        return None
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text) and math.isfinite(float(text)):
        return float(text)
    return _BOOLEANS.get(text, text)


class _Builder:
    """Builds the nodes from PyYAML's events, and checks the limits on size and depth."""

    def __init__(self, text: str, name: str, folder: Path) -> None:
        self.text, self.name, self.folder = text, name, folder
        self.lines = text.split("\n")
        self.events: Iterator[Any] = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self.anchors: dict[str, tuple[Node, int, int]] = {}  # each with its number of values and its depth
        self.count = 0
        self.deepest = 0
        self.faults: list[Diagnostic] = []

    def document(self) -> Node:
        try:
            roots = [self._node(next(self.events), 0) for e in self.events if isinstance(e, yaml.DocumentStartEvent)]
        except yaml.MarkedYAMLError as fault:
            raise self._syntax_error(fault) from None
        except yaml.YAMLError:
            raise self._character_error() from None
        roots = [root for root in roots if root.value is not None]
        if not roots:
            raise error(
                "empty_spec", "the spec is empty", Place(self.name, 1), "start with 'ideograms: {genome: hg38}'"
            )
        if len(roots) > 1:
            raise roots[1].error("yaml_syntax", "a spec must be one YAML document", "remove the '---' above this line")
        if self.faults:
            raise DuplicateKeysError(roots[0], *self.faults)
        return roots[0]

    def _place(self, mark: Any) -> Place:
        line = min(mark.line, len(self.lines) - 1)
        return Place(self.name, line + 1, mark.column + 1, self.lines[line])

    def _syntax_error(self, fault: yaml.MarkedYAMLError) -> CircspecError:
        problem = fault.problem or ""
        unclosed = any(word in problem for word in ("',' or", "end of stream", "expected ':'"))
        mark = fault.context_mark if unclosed and fault.context_mark else fault.problem_mark
        place = self._place(mark)
        hint = next((hint for sign, hint in _SYNTAX_HINTS if sign in problem), _QUOTE_IT)
        if re.match(r" *\t", place.text or ""):
            hint = "indent with spaces, not tabs"
        return error("yaml_syntax", f"this is not valid YAML: {problem}", place, hint)

    def _character_error(self) -> CircspecError:
        found = re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]", self.text)
        line = self.text.count("\n", 0, found.start()) + 1 if found else 1
        hint = "give the YAML spec, saved as plain text"
        return error("yaml_syntax", "the spec contains a control character", Place(self.name, line), hint)

    def _node(self, event: Any, depth: int) -> Node:
        place = self._place(event.start_mark)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                hint = f"define it above with &{event.anchor}, or put quotes around text that starts with *"
                raise error("yaml_syntax", f"no anchor is named '{event.anchor}'", place, hint)
            node, values, height = self.anchors[event.anchor]
            self._count_values(values, depth + height, place)
            return node
        count, deepest, self.deepest = self.count, self.deepest, depth
        self._count_values(1, depth, place)
        if isinstance(event, yaml.ScalarEvent):
            quoted = event.style or (event.tag or "").endswith(":str")
            node = Node(event.value if quoted else scalar_value(event.value), place, self.folder, event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(list(self._children(depth)), place, self.folder)
        else:
            node = Node(self._mapping(depth), place, self.folder)
        if event.anchor:
            self.anchors[event.anchor] = node, self.count - count, self.deepest - depth
        self.deepest = max(deepest, self.deepest)
        return node

    def _count_values(self, values: int, depth: int, place: Place) -> None:
        self.count += values
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise error("limit", f"the spec is nested deeper than {MAX_DEPTH} levels", place, "check the brackets")
        if self.count > MAX_VALUES:
            hint = "move inline rows to a data file, and use fewer aliases"
            raise error("limit", f"the spec contains more than {MAX_VALUES:,} values", place, hint)

    def _children(self, depth: int) -> Iterator[Node]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self._node(event, depth + 1)

    def _mapping(self, depth: int) -> dict[str, Node]:
        own: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        children = list(self._children(depth))
        for key, value in zip(children[::2], children[1::2], strict=True):
            if key.text is None:
                raise key.error("yaml_syntax", "a key must be plain text", _QUOTE_IT)
            if key.text == "<<":
                for source in value.value if isinstance(value.value, list) else [value]:
                    if not isinstance(source.value, dict):
                        raise key.error("yaml_syntax", "'<<' merges mappings only", "give it the alias of a mapping")
                    merged = source.value | merged
            elif key.text in own:
                first = own[key.text].key_place or key.place
                hint = f"it is also on line {first.line}; keep one of the two"
                self.faults.append(key.fault("duplicate_key", f"the key '{key.text}' is given twice", hint))
            else:
                own[key.text] = replace(value, key_place=key.place)
        return merged | own


class DuplicateKeysError(CircspecError):
    """The spec has repeated keys. `root` is still a complete tree, so its other errors can be reported too."""

    def __init__(self, root: Node, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.root = root
