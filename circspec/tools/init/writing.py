"""A spec as commented YAML. Whatever a file or a sequence is called, it stays one piece of text."""

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from circspec.spec.templating import REFERENCE
from circspec.tools.init.proposal import ProposedLayer
from circspec.tools.init.sectors import Options

_WIDTH = 110
_PLAIN = re.compile(r"[A-Za-z_/][\w./+-]*(:[\w.-]+)?( [\w.<>=+-]+)*|\.\.?/[\w./+-]+", re.ASCII)
_KEYWORDS = {"true", "false", "null", "yes", "no", "on", "off", "y", "n"}  # to YAML 1.1, which some editors read


def write_spec(
    schema: str, remarks: list[str], ideograms: Options, layers: list[ProposedLayer], notes: list[str]
) -> str:
    lines = [f"# yaml-language-server: $schema={schema}", *_comments(remarks, "")]
    if ideograms:
        lines += ["ideograms:", *_block(ideograms, "  ")]
    for key in ("tracks", "links"):
        own = [layer for layer in layers if layer.key == key]
        lines += [f"{key}:"] * bool(own)
        for layer in own:
            lines += [*_comments([layer.remark], "  "), *_item(layer.options, "  ")]
    return "\n".join([*lines, *_comments(notes, ""), ""])


def _comments(remarks: list[str], indent: str) -> Iterator[str]:
    for remark in remarks:
        text = "".join(char if char.isprintable() else " " for char in remark)
        lead = f"{indent}# "
        yield from textwrap.wrap(
            text, _WIDTH, initial_indent=lead, subsequent_indent=lead, break_long_words=False, break_on_hyphens=False
        )


def _item(value: Any, indent: str) -> list[str]:
    line = f"{indent}- {_flow(value)}"
    if len(line) <= _WIDTH or not isinstance(value, dict):
        return [line]
    first, *rest = _block(value, f"{indent}  ")
    return [f"{indent}- {first.lstrip()}", *rest]


def _block(options: Options, indent: str) -> Iterator[str]:
    for key, value in options.items():
        line = f"{indent}{key}: {_flow(value)}"
        if len(line) <= _WIDTH or not isinstance(value, list):
            yield line
        elif all(isinstance(item, str) and len(item) < 20 for item in value):
            yield f"{indent}{key}: ["
            for first in range(0, len(value), 10):
                yield f"{indent}  {', '.join(map(_flow, value[first : first + 10]))}" + (
                    "," if first + 10 < len(value) else "]"
                )
        else:
            yield f"{indent}{key}:"
            yield from (line for item in value for line in _item(item, f"{indent}  "))


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    return _text(value) if isinstance(value, str) else json.dumps(value)


def _text(text: str) -> str:
    if _PLAIN.fullmatch(text) and text.lower() not in _KEYWORDS:
        return text
    text = REFERENCE.sub(lambda match: f"${match[0]}", text)  # or it would be taken for a parameter
    if text.isprintable() and '"' in text and "'" not in text:
        return f"'{text}'"
    escaped = (f"\\{char}" if char in '"\\' else char if char.isprintable() else f"\\U{ord(char):08x}" for char in text)
    return f'"{"".join(escaped)}"'
