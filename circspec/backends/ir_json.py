"""Writes the IR as JSON, for `--emit ir`."""

import json
from typing import Any

import numpy as np
from msgspec import Struct
from msgspec.structs import asdict

from circspec.ir import Scene

_NOT_GEOMETRY = ("details", "probes", "letters")
_COLOR_FIELDS = ("fill", "stroke", "color", "background")


def write_json(scene: Scene) -> bytes:
    return json.dumps(_plain(scene), ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def _plain(value: Any, name: str = "") -> Any:
    if isinstance(value, Struct):
        own = (pair for pair in asdict(value).items() if pair[0] not in _NOT_GEOMETRY)
        return {"kind": type(value).__name__.lower()} | {
            key: _plain(item, key) for key, item in own if item is not None
        }
    if name in _COLOR_FIELDS:
        return [f"#{color:08x}" for color in value.tolist()] if np.ndim(value) else f"#{int(value):08x}"
    if isinstance(value, tuple) or name == "dash":
        return [_plain(item) for item in value]
    if isinstance(value, bytes):
        return f"{len(value)} bytes"
    array = np.asarray(value)
    return (np.round(array, 4) + 0.0 if array.dtype.kind == "f" else array).tolist()
