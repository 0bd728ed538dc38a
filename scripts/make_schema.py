"""Write schema/circspec.schema.json from the option declarations."""

from circspec.language.schema import generated_text
from circspec.schema_file import schema_path

schema_path().write_text(generated_text(), encoding="utf-8")
