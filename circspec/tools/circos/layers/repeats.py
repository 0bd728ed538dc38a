"""Writes a block that the configuration includes many times as one layer with `each`."""

import copy
import re
from collections.abc import Callable
from itertools import groupby
from pathlib import Path
from typing import Any

from circspec.spec.yaml_writer import Template
from circspec.tools.circos.remarks import Section

_COUNTER = "number"


class _NotCountedError(Exception):
    """Values differ in more than one number that counts the repeats."""


def merge_repeats(layers: list[Section], path_text: Callable[[Path], str]) -> list[Section]:
    """`path_text` gives the text that the spec will have for a path."""

    def origin(layer: Section) -> object:
        place = layer.place.file, layer.place.line
        return (place, list(layer), layer.get("type"), layer.above, layer.beside) if layer else id(layer)

    found: list[Section] = []
    for _, copies in groupby(layers, origin):
        run = list(copies)
        found += _merged(run, path_text) or run
    return found


def _merged(run: list[Section], path_text: Callable[[Path], str]) -> list[Section]:
    """Returns nothing if the layers are clearer apart."""
    first, last = run[0], run[-1]
    # The first may have a heading for them all.
    same_comments = all(layer.comments == last.comments for layer in run[1:])
    has_heading = first.comments[len(first.comments) - len(last.comments) :] == last.comments
    varying = [key for key in first if any(layer[key] != first[key] for layer in run)]
    if not varying or not same_comments or not has_heading:
        return []
    each: dict[str, list[Any]] = {}
    keys = dict(first)
    for key in varying:
        values, counted = [layer[key] for layer in run], dict(each)
        try:
            keys[key] = _with_counter(values, counted, path_text)
            each = counted
        except _NotCountedError:
            if key == "rules":
                return []
            each[key], keys[key] = values, Template(f"${{{key}}}")
    merged = Section(first.place, each=each)
    merged.update(keys)
    merged.comments, merged.above, merged.beside = first.comments, first.above, first.beside
    return [merged]


def _with_counter(values: list[Any], each: dict[str, list[Any]], path_text: Callable[[Path], str]) -> Any:
    """Returns one value with `${number}` where texts differ by a number, and lists those numbers in `each`."""
    first = values[0]
    if all(value == first for value in values):
        return first
    if any(type(value) is not type(first) for value in values):
        raise _NotCountedError
    if isinstance(first, dict) and all(list(value) == list(first) for value in values):
        merged = copy.copy(first)
        merged.update({key: _with_counter([value[key] for value in values], each, path_text) for key in first})
        return merged
    if isinstance(first, list) and all(len(value) == len(first) for value in values):
        return [_with_counter(list(items), each, path_text) for items in zip(*values, strict=True)]
    if not isinstance(first, str | Path):
        raise _NotCountedError
    texts = [path_text(value) if isinstance(value, Path) else value for value in values]
    pieces = [re.split(r"([0-9]+)", text) for text in texts]
    if any("$" in text for text in texts) or len(set(map(len, pieces))) > 1:
        raise _NotCountedError
    return Template("".join(_piece(list(column), each) for column in zip(*pieces, strict=True)))


def _piece(texts: list[str], each: dict[str, list[Any]]) -> str:
    if len(set(texts)) == 1:
        return texts[0]
    if not all(re.fullmatch("0|[1-9][0-9]{0,8}", text) for text in texts):
        raise _NotCountedError
    if each.setdefault(_COUNTER, list(map(int, texts))) != list(map(int, texts)):
        raise _NotCountedError
    return f"${{{_COUNTER}}}"
