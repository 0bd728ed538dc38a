"""The whole spec language, gathered from the options that each part declares."""

from typing import Any

import msgspec

from circspec.compiler.checks import meaning_faults, text_checks
from circspec.compiler.schema import shipped_schema
from circspec.diagnostics import CircspecError, Diagnostic
from circspec.inputs.files import Files
from circspec.spec.document import Spec
from circspec.spec.nodes import Node
from circspec.spec.schema_walk import Walker
from circspec.spec.validation import schema_faults

__all__ = ["Spec", "normalised", "validate"]


def validate(root: Node, earlier: list[Diagnostic], files: Files) -> tuple[Spec, Node]:
    """The typed spec and its tree, or an error with every fault, in the order of their lines."""
    schema = shipped_schema()
    root = Walker(schema).restore_text(root, schema)
    files.search_from(root)
    faults = [*earlier, *schema_faults(root, schema, text_checks(root)), *meaning_faults(root, files)]
    if faults:
        raise CircspecError(*sorted(dict.fromkeys(faults), key=_line_order))
    return msgspec.convert(root.plain(), Spec, strict=False), root


def normalised(spec: Spec) -> Any:
    """The spec as plain data that builds the same figure, with every fixed default written out."""

    def without_nulls(value: Any) -> Any:
        if isinstance(value, dict):
            return {
                key: item if key == "rows" else without_nulls(item) for key, item in value.items() if item is not None
            }
        return [without_nulls(item) for item in value] if isinstance(value, list | tuple) else value

    return without_nulls(msgspec.to_builtins(spec))


def _line_order(fault: Diagnostic) -> tuple[str, int, int, str]:
    place = fault.place
    return (place.file, place.line or 0, place.column or 0, fault.message) if place else ("", 0, 0, fault.message)
