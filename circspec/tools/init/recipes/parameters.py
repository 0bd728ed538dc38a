"""Turns the paths in a filled recipe into parameters, and several files of one role into panels."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from circspec.spec.yaml_writer import CommentedMap, Template
from circspec.tools.init.recipes.matching import Match
from circspec.tools.init.sectors import Options

_COLUMNS = 2  # of panels that each have a whole figure, with its labels


def with_parameters(spec: Options, match: Match) -> Options:
    """A path that is used several times becomes a parameter. One that stands for several files makes panels."""
    uses = Counter(texts_in(spec))
    names: dict[str, str] = {}
    panels = []
    for role, members in match.members.items():
        paths = [each.file.written for each in members]
        if len(paths) > 1 and members[0].role.panels:
            names[paths[0]] = role
            is_named = all(each.facts.kind != "variants" for each in members)
            panels.append({"each": {role: paths}} | ({} if is_named else {"title": Template(f"${{{role}.label}}")}))
        elif len(paths) == 1 and (uses[paths[0]] > 1 or f"${{{role}.samples}}" in uses):
            names.setdefault(paths[0], role)
    params = {role: path for path, role in names.items() if len(match.members[role]) == 1}
    spec = _with_references(spec, names)
    if panels:
        figure = {
            key: value for key, value in spec.get("figure", {}).items() if key not in ("title", "subtitle", "center")
        }
        spec |= {"figure": figure | {"columns": _COLUMNS}, "panels": panels}
    return ({"params": params} if params else {}) | spec


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from texts_in(item)


def _with_references(value: Any, names: dict[str, str], is_path: bool = False) -> Any:
    if isinstance(value, list):
        return [_with_references(item, names, is_path) for item in value]
    if not isinstance(value, dict):
        return Template(f"${{{names[value]}}}") if is_path and value in names else value
    keys = {
        key: _with_references(item, names, key in ("data", "path", "karyotype", "table", "join", "in"))
        for key, item in value.items()
    }
    return CommentedMap(keys, value.comments) if isinstance(value, CommentedMap) else keys
