"""Validates a spec against the JSON Schema. Each error gets one plain message, at its place in the YAML."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any

from jsonschema import Draft202012Validator, ValidationError, validators

from circspec.common.records import replace
from circspec.diagnostics import BadValueError, Diagnostic, listing, nearest, suggest
from circspec.spec.nodes import Node
from circspec.spec.option_types import MAX_LENGTH, MAX_RADIAL, number_text
from circspec.spec.schema_walk import Schema, Walker, json_type, tag_of

Checks = Mapping[str, Callable[[str], object]]

_KINDS = {
    "string": "text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
    "array": "a list",
    "object": "a mapping",
    "null": "nothing",
}
_FORMATS = {
    "color": "a colour",
    "paint": "a colour",
    "length": "a length such as 2mm",
    "position": "a position such as 10kb",
    "distance": "a size such as 10kb",
    "expression": "an expression",
    "column": "a column",
}
_BOUNDS = {"minimum": "at least", "maximum": "at most", "exclusiveMinimum": "above", "exclusiveMaximum": "below"}
# The names that Circos and other plotting tools use for our keys.
_OTHER_WORDS = {
    "file": ("data", "path"),
    "fill": ("color",),
    "fill_color": ("color",),
    "stroke_color": ("stroke",),
    "thickness": ("stroke_width",),
    "stroke_thickness": ("stroke_width",),
    "alpha": ("opacity",),
    "glyph": ("shape",),
    "glyph_size": ("size",),
    "label_size": ("font_size",),
    "condition": ("when",),
    "plots": ("tracks",),
    "chromosomes": ("show", "ideograms"),
    "title": ("name",),
    "ylim": ("min",),
    "cmap": ("scheme",),
    "palette": ("scheme",),
}


_OTHER_TYPES = {"bar": "histogram", "point": "scatter", "points": "scatter", "label": "text", "labels": "text"}


def schema_faults(root: Node, schema: Schema, checks: Checks) -> list[Diagnostic]:
    walker = Walker(schema)
    alternatives: dict[int, list[Schema]] = {}  # for a fault in one branch of a union: all its branches

    def any_of(validator: Any, _branches: Any, value: Any, union: Schema) -> Iterator[ValidationError]:
        branch = walker.choose(union, value)
        if branch is None:
            yield ValidationError("no branch fits")
        else:
            for found in validator.descend(value, branch):
                if not found.path:
                    alternatives[id(found)] = walker.branches(union)
                yield found

    def check_format(_validator: Any, kind: str, value: Any, _schema: Schema) -> Iterator[ValidationError]:
        try:
            if isinstance(value, str):
                checks[kind](value)
        except BadValueError as fault:
            yield ValidationError(str(fault), cause=fault)

    validator = validators.extend(Draft202012Validator, {"anyOf": any_of, "format": check_format})  # type: ignore[no-untyped-call]
    errors = list(validator(schema).iter_errors(root.plain()))
    faults = (fault for found in errors for fault in _explain(found, alternatives.get(id(found), []), root, walker))
    return list(dict.fromkeys(faults))


def _explain(found: Any, alternatives: list[Schema], root: Node, walker: Walker) -> Iterator[Diagnostic]:
    path = list(found.absolute_path)
    node = reduce(Node.__truediv__, path, root)
    keys = [step for step in path if isinstance(step, str)]
    subject = "the spec" if not keys else f"'{keys[-1]}'" if path[-1] == keys[-1] else f"an item of '{keys[-1]}'"
    rule, limit = found.validator, found.validator_value
    if rule == "format":
        yield found.cause.at(node.place, f"bad_{limit}")
    elif rule == "additionalProperties":
        yield from (
            _unknown_key(key, node, found.schema, walker) for key in node.value.keys() - found.schema["properties"]
        )
    elif rule == "required":
        for key in (key for key in limit if not node.has(key)):
            yield node.fault(
                "missing_key", f"{subject} needs '{key}'", found.schema["properties"][key].get("description")
            )
    elif rule == "enum" and isinstance(node.value, str):
        yield node.fault("bad_value", f"{subject} cannot be '{node.value}'", suggest(node.value, map(str, limit)))
    elif rule in _BOUNDS:
        hint = f"it must be {_BOUNDS[rule]} {number_text(limit)}"
        takes_length = any(branch.get("format") == "length" for branch in alternatives)
        if takes_length and (rule, limit) == ("maximum", MAX_RADIAL) and node.value <= MAX_LENGTH:
            hint = f"a number with no unit is a fraction of the radius here; for a length, write {node.text}px"
        yield node.fault("bad_value", f"{subject} cannot be {node.text}", hint)
    elif rule in ("minItems", "maxItems"):
        hint = f"give {'at least' if rule == 'minItems' else 'at most'} {limit}"
        yield node.fault("bad_value", f"{subject} has {len(node.value)} items", hint)
    elif isinstance(node.value, dict) and len(choices := walker.fitting(found.schema, node.value)) > 1:
        yield _unknown_variant(node, subject, choices)
    else:
        yield _wrong_kind(node, subject, walker.branches(found.schema))


def _unknown_key(key: str, parent: Node, schema: Schema, walker: Walker) -> Diagnostic:
    child = parent / key
    at_key = replace(child, place=child.key_place or child.place)
    known = list(schema["properties"])
    message = f"unknown key '{key}'"
    owners = [tag for other in walker.definitions.values() if (tag := tag_of(other)) and key in other["properties"]]
    ours = next((word for word in _OTHER_WORDS.get(key, ()) if word in known), None)
    if child.value is None and re.match(r"\w+:\S", key):
        hint = "put a space after the colon"
    elif child.value is None and not re.fullmatch(r"[A-Za-z_]\w*", key):
        hint = "inside { }, put quotes around a value that contains a comma"
    elif owners and tag_of(schema):
        message, hint = f"a {tag_of(schema)} track does not take '{key}'", f"it is for {listing(owners, 16)}"
    elif ours or nearest(key, known, 0.7):
        hint = f"did you mean '{ours or nearest(key, known)}'?"
    else:
        hint = _nesting_hint(key, schema, walker) or suggest(key, known, "keys here")
    return at_key.fault("unknown_key", message, hint)


def _nesting_hint(key: str, schema: Schema, walker: Walker) -> str | None:
    """Returns a hint if the key belongs to a child of this mapping, as when it is indented too little."""
    for name, child in schema["properties"].items():
        for branch in walker.branches(child):
            if any(key in each.get("properties", ()) for each in walker.branches(branch.get("items", branch))):
                return f"it belongs inside '{name}'"
    return None


def _unknown_variant(node: Node, subject: str, choices: list[Schema]) -> Diagnostic:
    tags = [tag for choice in choices if (tag := tag_of(choice))]
    if not tags:
        first, steps = next(iter(node.value), ""), [choice["required"][0] for choice in choices]
        return node.fault("unknown_key", f"{subject} names no known step", suggest(first, steps, "steps"))
    if not node.has("type"):
        return node.fault("missing_key", f"{subject} needs 'type'", f"the types are {listing(tags, 24)}")
    given = str((node / "type").text)
    hint = (
        "links go in the top-level list 'links'"
        if given in ("link", "links", "chord")
        else suggest(_OTHER_TYPES.get(given, given), tags, "types")
    )
    return (node / "type").fault("bad_value", f"unknown type '{given}'", hint)


def _wrong_kind(node: Node, subject: str, branches: list[Schema]) -> Diagnostic:
    kinds = list(dict.fromkeys(kind for branch in branches for kind in _describe(branch)))
    wanted = " or ".join(filter(None, [", ".join(kinds[:-1]), kinds[-1]]))
    if node.value is None:
        place = node.key_place or node.place
        comment = re.search(r":\s+(#\w+)", (place.text or "")[(place.column or 1) - 1 :])
        hint = (
            f'# starts a comment, so put quotes around it: "{comment[1]}"'
            if comment
            else f"give {wanted}, or remove it"
        )
        return replace(node, place=place).fault("bad_value", f"{subject} is empty", hint)
    given = _KINDS[json_type(node.value)] if node.text is None else f"'{node.text}'"
    hint = f"give {wanted}"
    if str(node.value).lower() in ("yes", "no", "on", "off") and _KINDS["boolean"] in kinds:
        hint = f"write {'true' if node.value.lower() in ('yes', 'on') else 'false'}"
    elif kinds == [_KINDS["array"]]:
        hint = "put it inside [ ], or start each item with '- '"
    return node.fault("bad_value", f"{subject} takes {wanted}, not {given}", hint)


def _describe(branch: Schema) -> list[str]:
    if "enum" in branch:
        return [str(choice) for choice in branch["enum"]]
    if branch.get("format") in _FORMATS:
        return [_FORMATS[branch["format"]]]
    declared = branch["type"]
    return [_KINDS[kind] for kind in ([declared] if isinstance(declared, str) else declared)]
