"""Finds the part of a JSON Schema that applies to a value."""

from typing import Any

from circspec.common.records import replace
from circspec.spec.nodes import Node

Schema = dict[str, Any]

_KINDS = ((bool, "boolean"), (int | float, "number"), (str, "string"), (list, "array"), (dict, "object"))


def json_type(value: Any) -> str:
    return next((name for kind, name in _KINDS if isinstance(value, kind)), "null")


class Walker:
    """Follows the references and unions of one schema."""

    def __init__(self, root: Schema) -> None:
        self.definitions: dict[str, Schema] = root["$defs"]
        # Each entry keeps its schema alive, so that its id is not reused.
        self._fitting: dict[tuple[int, str], tuple[Schema, list[Schema]]] = {}

    def resolve(self, schema: Schema) -> Schema:
        return self.definitions[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema

    def branches(self, schema: Schema) -> list[Schema]:
        schema = self.resolve(schema)
        return [leaf for branch in schema["anyOf"] for leaf in self.branches(branch)] if "anyOf" in schema else [schema]

    def types(self, schema: Schema) -> list[str]:
        if "enum" in schema:
            return [json_type(choice) for choice in schema["enum"]]
        declared = schema.get("type", [])
        return [
            "number" if kind == "integer" else kind for kind in ([declared] if isinstance(declared, str) else declared)
        ]

    def fitting(self, schema: Schema, value: Any) -> list[Schema]:
        """Returns the branches that accept this JSON type."""
        key = id(schema), json_type(value)
        if key not in self._fitting:
            self._fitting[key] = schema, [branch for branch in self.branches(schema) if key[1] in self.types(branch)]
        return self._fitting[key][1]

    def choose(self, schema: Schema, value: Any) -> Schema | None:
        """Returns the branch that a value is meant for: by its JSON type, then by its `type` or its first key."""
        fitting = self.fitting(schema, value)
        if len(fitting) > 1 and isinstance(value, dict):
            return next((branch for key in value for branch in fitting if _selects(branch, key, value[key])), None)
        return fitting[0] if fitting else None

    def restore_text(self, node: Node, schema: Schema) -> Node:
        """Turns an unquoted `1`, `01` or `true` back into the written text, where the schema expects text."""
        branch = self.choose(schema, node.value)
        if isinstance(node.value, dict) and branch:
            known, others = branch.get("properties", {}), branch.get("additionalProperties") or {}
            children = {key: self.restore_text(child, known.get(key, others)) for key, child in node.value.items()}
            return replace(node, value=children)
        if isinstance(node.value, list) and branch:
            return replace(node, value=[self.restore_text(child, branch.get("items", {})) for child in node.value])
        candidates = [branch] if branch else self.branches(schema) if node.value is not None else []
        if node.text is not None and any(each.get("type") == ["string", "number"] for each in candidates):
            return replace(node, value=node.text)
        return node


def tag_of(branch: Schema) -> str | None:
    """Returns the `type` that selects this branch."""
    return branch["properties"]["type"]["enum"][0] if "type" in branch.get("required", ()) else None


def _selects(branch: Schema, key: str, value: Any) -> bool:
    if tag := tag_of(branch):
        return key == "type" and (value.value if isinstance(value, Node) else value) == tag
    return key in branch.get("required", ())[:1]
