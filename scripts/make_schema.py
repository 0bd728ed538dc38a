"""Write schema/circspec.schema.json from the option declarations."""

from circspec.compiler.schema import generated_text
from circspec.spec.schema_file import schema_path

schema_path().write_text(generated_text(), encoding="utf-8")
