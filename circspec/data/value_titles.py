"""Words for a layer's values: the column that they come from, and an expression as it is printed."""

import re
from collections.abc import Iterable

from circspec.formats.table import FROM_P_VALUES
from circspec.inputs.files import Input

_IN_PRINT = (
    (r"`", ""),
    (r"\blog10\(", "log₁₀("),
    (r"\blog2\(", "log₂("),
    (r"\s*\*\*\s*2\b(?!\.)", "²"),
    (r"\s*\*\*\s*", "^"),
    (r"\s*\*\s*", " × "),
    (r"(?<![^\s(])-|(?<=\))-", "−"),
    (r">=", "≥"),
    (r"<=", "≤"),
)


def value_column_name(inputs: Iterable[Input]) -> str | None:
    """Returns the files' own name for the column that is read as `value`, if they all have the same one."""
    names = {_column_name(each) for each in inputs}
    return names.pop() if len(names) == 1 else None


def _column_name(each: Input) -> str | None:
    reading = each.table.reading
    column = reading.columns.get("value") if reading else None
    # A file with no header has only numbers for its columns, and BED's fourth is `name` whatever it holds.
    if column is None or re.fullmatch(r"(column)?\d*|name|value", column.what):
        return None
    return "-log10(p)" if column.why == FROM_P_VALUES else column.what


def in_print(source: str) -> str:
    """Returns an expression with the signs of print, so `-log10(p)` becomes `−log₁₀(p)`."""
    for written, printed in _IN_PRINT:
        source = re.sub(written, printed, source)
    return source
