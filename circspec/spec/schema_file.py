"""Where the generated JSON Schema is: inside the package once installed, and in schema/ in a checkout."""

from pathlib import Path

_NAME = "circspec.schema.json"


def schema_path() -> Path:
    installed = Path(__file__).parents[1] / _NAME
    return installed if installed.exists() else Path(__file__).parents[2] / "schema" / _NAME


def schema_text() -> str:
    return schema_path().read_text(encoding="utf-8")
