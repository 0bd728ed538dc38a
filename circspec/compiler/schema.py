"""The JSON Schema, generated from the option declarations."""

import json
from typing import Any

import msgspec

from circspec.compiler.language import FullSpec, settings_type
from circspec.data.transforms import TRANSFORMS
from circspec.spec.layer_options import STEP_DEFINITION
from circspec.spec.option_types import MAY_LOOK_NUMERIC
from circspec.spec.schema_walk import Schema


def generate_schema() -> Schema:
    (root, _, *steps), definitions = msgspec.json.schema_components(
        [FullSpec, settings_type(), *TRANSFORMS.values()], schema_hook=lambda _: {"$ref": "#/$defs/Settings"}
    )
    definitions[STEP_DEFINITION] = {
        "description": "A step that transforms the rows. Its first key is the name of the step.",
        "anyOf": steps,
    }
    for definition in definitions.values():
        if "type" in definition.get("required", ()):
            definition["properties"]["type"]["description"] = definition["description"]
    top = definitions.pop(root["$ref"].rpartition("/")[2])
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", **top, "title": "circspec"}
    return _with_plain_names(_tidy(head | {"$defs": definitions}))


def _with_plain_names(schema: Schema) -> Schema:
    """msgspec names a generic struct with all its parameters, as `Nested[Scatter | Line | ...]`."""
    text = json.dumps(schema)
    for name, definition in schema["$defs"].items():
        plain, bracket, _ = definition.get("title", "").partition("[")
        if bracket:
            text = text.replace(name, plain).replace(definition["title"], plain)
    return json.loads(text)


def generated_text() -> str:
    return json.dumps(generate_schema(), indent=1, ensure_ascii=False) + "\n"


def _tidy(schema: Any) -> Any:
    """A key is left out, never null: an empty value is nearly always a `#` colour that YAML took for a comment."""
    if isinstance(schema, list):
        return [_tidy(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    tidy = {key: _tidy(value) for key, value in schema.items() if key != "discriminator" and value is not None}
    if isinstance(tidy.get("description"), str):
        tidy["description"] = " ".join(tidy["description"].split())
    if isinstance(tidy.get("default"), msgspec.Struct | dict):
        del tidy["default"]
    if tidy.pop(MAY_LOOK_NUMERIC, None):
        tidy["type"] = ["string", "number"]
    if "anyOf" in tidy:
        branches = [branch for branch in tidy.pop("anyOf") if branch != {"type": "null"}]
        tidy |= branches[0] if len(branches) == 1 else {"anyOf": branches}
    return tidy
