"""Finds the generated JSON Schema: inside the installed package, or in schema/ in a checkout."""

import json
from functools import cache
from pathlib import Path
from typing import Any

_NAME = "circspec.schema.json"


def schema_path() -> Path:
    installed = Path(__file__).parents[1] / _NAME
    return installed if installed.exists() else Path(__file__).parents[2] / "schema" / _NAME


def schema_text() -> str:
    return schema_path().read_text(encoding="utf-8")


@cache
def shipped_schema() -> dict[str, Any]:
    """Reads the schema from its file, which is faster than generating it. A test fails when the two differ."""
    return json.loads(schema_text())
