"""Expands `params`, `${name}`, `--set` and `each`, which turns a template into a plain spec."""

import glob
import keyword
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Diagnostic, Place, error, nearest, suggest
from circspec.spec.document import MAX_PANELS
from circspec.spec.inheritance import merge
from circspec.spec.loader import MAX_BYTES, MAX_VALUES, load_text
from circspec.spec.nodes import Node, from_python
from circspec.spec.option_types import natural_order

MAX_REPEATS = 1000  # layers in one list, after `each`

REFERENCE = re.compile(r"\$(\$?)\{([A-Za-z_][\w.-]*)\}")
_FILE_FIELDS = "name, stem, folder, quoted, label, organism, strain, molecule, title and samples"
_LAYER_LISTS = ("tracks", "links")
_PANEL_DEFAULTS = ("ideograms", *_LAYER_LISTS, "rules", "nested")

Values = Mapping[str, Node]
# Takes a path and a field such as `organism`. Gives what the file says, or None if there is no such field.
FileFacts = Callable[[Node, str], str | list[str] | None]


def typed(text: str, place: Place) -> Node:
    """Parses a value from the command line or a sample sheet as a YAML scalar, [list] or {mapping}, or else as text."""
    as_text = Node(text, place, Path(), text)
    try:
        node = load_text(text, place.file, Path())
    except CircspecError:
        return as_text
    if node.text is None and text.lstrip()[0] in "[{":
        return node
    return replace(node, place=place) if node.text == text or text[0] in "'\"" else as_text


def with_settings(root: Node, settings: Values, strict: bool, known_keys: tuple[str, ...]) -> Node:
    """Applies settings to a spec. With `strict`, a name that the spec does not use is an error.

    The key of a setting is a parameter's name, or a path of keys, list indexes and ids.
    """
    mentioned = {match[2].partition(".")[0] for text in root.texts() for match in REFERENCE.finditer(text)}
    declared = (root / "params").value if isinstance((root / "params").value, dict) else {}
    if settings and not strict and not settings.keys() & {*declared, *mentioned}:
        first, value = next(iter(settings.items()))
        hint = (
            suggest(first, sorted({*declared, *mentioned}), "parameters")
            if declared or mentioned
            else "use a column in the spec, as ${name}"
        )
        raise error("unknown_param", "no column of this row is a parameter of the spec", value.place, hint)
    for key, value in settings.items():
        if (
            not strict
            and key not in {*declared, *mentioned}
            and (meant := nearest(key, {*declared, *mentioned} - settings.keys(), 0.9))
        ):
            raise error("unknown_param", f"the spec has no parameter '{key}'", value.place, f"did you mean '{meant}'?")
        path = key.split(".")
        if path[0] in declared or path[0] in mentioned or not strict:
            root = _set(root, ["params", *path], value)
        elif path[0] in known_keys:
            root = _set(root, path, value)
        else:
            hint = suggest(path[0], sorted({*declared, *mentioned, *known_keys}), "parameters and keys")
            raise error("unknown_param", f"the spec has no parameter or key '{path[0]}'", value.place, hint)
    return root


def _set(node: Node, path: list[str], value: Node, key: str = "") -> Node:
    """`key` is the one that `node` is the value of."""
    if not path:
        return value
    step, *rest = path
    if not isinstance(node.value, list):
        children = node.value if isinstance(node.value, dict) else {}
        child = children.get(step, replace(value, value=None))
        return replace(node, value=children | {step: _set(child, rest, value, step)}, text=None)
    ids = [(item / "id").text for item in node.value]
    if key in ("tracks", "links", "panels") and step not in ids:
        ids = [own or f"{key.removesuffix('s')}{at}" for at, own in enumerate(ids, 1)]
    if step not in ids and not (step.isdecimal() and int(step) < len(ids)):
        hint = suggest(step, [own or str(at) for at, own in enumerate(ids)], "ids and indexes")
        raise error("unknown_id", f"the list has no item '{step}'", value.place, hint)
    at = ids.index(step) if step in ids else int(step)
    return replace(node, value=[*node.value[:at], _set(node.value[at], rest, value), *node.value[at + 1 :]])


class Expander:
    """Replaces each `${name}` with its value, and repeats the layers and panels that have `each`."""

    def __init__(self, sought: list[Path], fact_of: FileFacts = lambda path, field: None) -> None:
        self.fact_of = fact_of
        self.sought = sought  # the folders that globs search are added to this list
        self.faults: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []
        self._count = 0

    def expand(self, root: Node) -> Node:
        params = root / "params"
        if not isinstance(params.value, dict | None):
            raise params.error("bad_value", "'params' takes a mapping", "write it as {sample: A1}")
        values: dict[str, Node] = {}
        pending = dict(params.value or {})
        # A parameter may use others, in any order.
        while ready := [name for name, node in pending.items() if not _names_in(node) & pending.keys()]:
            values |= {name: self._filled(pending.pop(name), values) for name in ready}
        for name, node in pending.items():
            raise node.error("param_cycle", f"the parameter '{name}' depends on itself", "give it a value of its own")
        root = root.without("params")
        expanded = self._page(root, values) if root.has("panels") else self._filled(root, values, is_circle=True)
        if self.faults:
            raise CircspecError(*dict.fromkeys(self.faults))
        return expanded

    def _page(self, root: Node, values: Values) -> Node:
        """Expands a spec that has panels. The top-level defaults move into each panel, and see its parameters."""
        listed = root / "panels"
        listed = self._filled(listed, values) if isinstance(listed.value, str) else listed
        if not isinstance(listed.value, list) or not listed.value:
            raise listed.error("bad_value", "'panels' takes a list of one or more panels", "start each panel with '- '")
        defaults = {key: root / key for key in _PANEL_DEFAULTS if root.has(key)}
        page = replace(root, value={key: own for key, own in root.value.items() if key not in (*defaults, "panels")})
        if (root / "figure").has("center"):
            defaults["center"] = root / "figure" / "center"
            page = _set(page, ["figure"], (root / "figure").without("center"))

        def copy(panel: Node, own: Values) -> Node:
            replaced = [key for key in ("center", *_LAYER_LISTS) if panel.has(key)]
            base = replace(root, value={key: node for key, node in defaults.items() if key not in replaced})
            inherited, keys = (self._filled(each, own, is_circle=True) for each in (base, panel))
            return merge(inherited, keys, top=True)

        too_many = f"there are more than {MAX_PANELS:,} panels", "divide them among several figures"
        panels = self._repeated(listed, values, copy, MAX_PANELS, too_many)
        for key in _LAYER_LISTS:
            if (root / key).value and all(panel.has(key) for panel in listed.value):
                message = f"every panel has its own '{key}', so these are not drawn"
                hint = f"a panel's '{key}' replace the top-level ones; list them all in one place"
                self.warnings.append(Diagnostic("warning", "unused_default", message, (root / key).place, hint))
        return _set(self._filled(page, values), ["panels"], panels)

    def _filled(self, node: Node, values: Values, is_circle: bool = False) -> Node:
        self._count_values(1, node)
        if isinstance(node.value, list):
            return replace(node, value=[self._filled(item, values) for item in node.value])
        if not isinstance(node.value, dict):
            return self._scalar(node, values) if isinstance(node.value, str) and "${" in node.value else node
        children = {}
        for key, child in node.value.items():
            name = self._text(key, child, values) if "${" in key else key
            if is_circle and key in _LAYER_LISTS and isinstance(child.value, list):
                children[name] = self._layers(child, values)
            else:
                children[name] = self._filled(child, values, is_circle and key == "nested")
        return replace(node, value=children)

    def _count_values(self, count: int, node: Node) -> None:
        self._count += count
        if self._count > MAX_VALUES:
            raise node.error(
                "limit", f"the spec grows to more than {MAX_VALUES:,} values", "use fewer repeats or smaller parameters"
            )

    def _scalar(self, node: Node, values: Values) -> Node:
        whole = REFERENCE.fullmatch(node.value)
        if whole and not whole[1] and (found := self._look_up(whole[2], node, values)):
            self._count_values(sum(1 for _ in found.texts()), node)
            # A parameter that is the whole value keeps its type. A path in it is relative to where it was given.
            return replace(found, place=found.place if found.text is None else node.place, key_place=node.key_place)
        text = self._text(node.value, node, values)
        return replace(node, value=text, text=text)

    def _text(self, template: str, node: Node, values: Values) -> str:
        def substitute(match: re.Match[str]) -> str:
            if match[1] or (found := self._look_up(match[2], node, values)) is None:
                return match[0].removeprefix(match[1])
            if found.text is None:
                self.faults.append(
                    node.fault(
                        "bad_value",
                        f"'{match[2]}' is not text or a number",
                        "use it as a whole value, with no other text",
                    )
                )
            self._count_values(len(found.text or "") * MAX_VALUES // MAX_BYTES, node)
            return found.text or ""

        return REFERENCE.sub(substitute, template)

    def _look_up(self, reference: str, node: Node, values: Values) -> Node | None:
        name, *fields = reference.split(".")
        found = values.get(name)
        for field in fields:
            found = found and self._field(found, field)
        if found is None:
            hint = f"add it to 'params', or give --set {name}=VALUE"
            if name in values:
                hint = f"after the dot, write a key of a mapping, or for a file one of {_FILE_FIELDS}"
            elif values:
                hint = f"{suggest(name, values, 'parameters')} (or {hint})"
            self.faults.append(node.fault("unknown_param", f"there is no parameter '{reference}'", hint))
        elif found.value is None and not found.text:
            self.faults.append(node.fault("unknown_param", f"'{reference}' has no value", f"give --set {name}=VALUE"))
        return found

    def _field(self, node: Node, field: str) -> Node | None:
        if isinstance(node.value, dict):
            return node.value.get(field)
        if not node.text:
            return None
        path = Path(node.text)
        parts = {"name": path.name, "stem": Path(path.name.removesuffix(".gz")).stem, "folder": path.parent.name}
        parts["quoted"] = quoted(node.text)
        found = parts[field] if field in parts else self.fact_of(node, field)
        return None if found is None else from_python(found, node.place, node.folder)

    def _layers(self, listed: Node, values: Values) -> Node:
        too_many = f"there are more than {MAX_REPEATS:,} layers", "draw them as series of one heat map"
        return self._repeated(listed, values, self._filled, MAX_REPEATS, too_many)

    def _repeated(
        self, listed: Node, values: Values, copy: Callable[[Node, Values], Node], most: int, too_many: tuple[str, str]
    ) -> Node:
        """Returns the list with a `copy` of each item for each of its repeats. `too_many` is a message and a hint."""
        items: list[Node] = []
        for item in listed.value:
            repeats = self._repeats(self._filled(item / "each", values)) if item.has("each") else [{}]
            if len(items) + len(repeats) > most:
                raise item.error("limit", *too_many)
            copies = [copy(item.without("each"), {**values, **own}) for own in repeats]
            if len(copies) > 1 and len({(own / "id").text for own in copies}) == 1 and item.has("id"):
                copies = [
                    _set(own, ["id"], _text_node(f"{(own / 'id').text}-{at}", item)) for at, own in enumerate(copies, 1)
                ]
            items += copies
        return replace(listed, value=items)

    def _repeats(self, each: Node) -> list[dict[str, Node]]:
        """Returns the parameters of each repeat. Several lists are read in parallel."""
        named = each.value if isinstance(each.value, dict) else {"item": each}
        columns = {name: self._items(source) for name, source in named.items()}
        if len({len(items) for items in columns.values()}) != 1:
            raise each.error(
                "bad_value",
                "the lists of 'each' must have the same length",
                "each repeat takes one item from every list",
            )
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def _items(self, source: Node) -> list[Node]:
        if isinstance(source.value, list):
            return source.value
        if not isinstance(source.value, str) or "\0" in source.value:
            raise source.error(
                "bad_value", "'each' takes a list, or a glob of files", "write [a, b] or 'samples/*.bed'"
            )
        self.sought.append(source.folder / re.split(r"[^/]*[*?\[]", source.value)[0])
        found = sorted(glob.glob(source.value, root_dir=source.folder), key=natural_order)  # noqa: PTH207 (may be absolute)
        if not found and not self.faults:
            raise source.error(
                "missing_file",
                f"no file matches '{source.value}'",
                "give a glob that is relative to the spec's folder, or a [list]",
            )
        return [_text_node(Path(name).as_posix(), source) for name in found]


def quoted(text: str) -> str:
    """Returns an expression that gives this text. Expressions have no escapes, so a quote is joined on."""
    pieces = [f'"{piece}"' for piece in text.split('"')]
    return pieces[0] if len(pieces) == 1 else "(" + " + '\"' + ".join(pieces) + ")"


def as_expression(column: str) -> str:
    """Returns an expression that gives this column, whatever its name."""
    is_plain = re.fullmatch(r"[A-Za-z]\w*", column, re.ASCII) and not keyword.iskeyword(column)
    return column if is_plain else f"col('{column}')" if '"' in column else f'col("{column}")'


def _text_node(text: str, beside: Node) -> Node:
    return from_python(text, beside.place, beside.folder)


def _names_in(node: Node) -> set[str]:
    return {match[2].partition(".")[0] for text in node.texts() for match in REFERENCE.finditer(text) if not match[1]}
