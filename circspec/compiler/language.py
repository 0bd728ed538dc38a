"""The whole spec language, collected from the options that each part declares."""

from functools import cache, reduce
from operator import or_
from typing import TYPE_CHECKING, Any, cast

import msgspec
from msgspec.structs import asdict

from circspec.compiler.checks import meaning_faults, text_checks
from circspec.diagnostics import CircspecError, Diagnostic
from circspec.inputs.files import Files
from circspec.spec.document import Spec
from circspec.spec.nodes import Node
from circspec.spec.option_types import Options
from circspec.spec.schema_file import shipped_schema
from circspec.spec.schema_walk import Walker
from circspec.spec.style import NewLabel, NewValue, Settings
from circspec.spec.validation import schema_faults
from circspec.style.properties import SHARED_PROPERTIES, Property
from circspec.tracks import TRACK_TYPES
from circspec.tracks.base.layer_type import LayerType
from circspec.tracks.base.track import Track
from circspec.tracks.links import Links

_LAYER_TYPES: list[type[LayerType]] = [Links, *TRACK_TYPES.values()]

# Every style property of any type of layer.
PROPERTIES: dict[str, Property] = SHARED_PROPERTIES | {
    name: own for kind in _LAYER_TYPES for name, own in kind.own_properties.items()
}

if TYPE_CHECKING:
    FullSpec = Spec[Track, Links]
else:
    FullSpec = Spec[reduce(or_, TRACK_TYPES.values()), Links]


@cache
def settings_type() -> type[Options]:
    """Returns the struct that declares the keys of a rule's `set`."""
    keys = {name: own.setting for name, own in PROPERTIES.items()} | {"value": NewValue, "label": NewLabel}
    fields = [(name, kind, None) for name, kind in keys.items()]
    made = msgspec.defstruct(
        "Settings", fields, bases=(Options,), namespace={"__doc__": "The properties that a rule can change."}
    )
    return cast(type[Options], made)


def _as_settings(_: type, value: Any) -> Settings:
    typed = msgspec.convert(value, settings_type(), strict=False)
    return Settings({name: own for name, own in asdict(typed).items() if own is not None})


def validate(root: Node, earlier: list[Diagnostic], files: Files) -> tuple[FullSpec, Node]:
    """Returns the typed spec and its tree, or raises all its errors in the order of their lines."""
    schema = shipped_schema()
    root = Walker(schema).restore_text(root, schema)
    files.search_from(root)
    faults = [*earlier, *schema_faults(root, schema, text_checks(root)), *meaning_faults(root, files)]
    if faults:
        raise CircspecError(*sorted(dict.fromkeys(faults), key=_line_order))
    return msgspec.convert(root.plain(), FullSpec, strict=False, dec_hook=_as_settings), root


def normalised(spec: FullSpec) -> Any:
    """Returns the spec as plain data that builds the same figure, with every fixed default written out."""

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
