"""Reads a file as Circos does, and finds the fewest keys that make a build read it in the same way."""

import re
from pathlib import Path
from typing import Any

from circspec import formats
from circspec.common.records import replace
from circspec.diagnostics import CircspecError, Log
from circspec.formats.table import Request, Table
from circspec.tools.circos.config.settings import Settings

_ANY_BLANKS = "whitespace"


def file_delimiter(root: Settings) -> str:
    """Translates `file_delim`, which is a regular expression, to a spec's `delimiter`."""
    pattern = (root.text("file_delim") or r"\s").removesuffix("+")
    if pattern in (r"\t", r"[\t]"):
        return "tab"
    if match := re.fullmatch(r"\\?([,;:])|\\(\|)|\[([,;:|])\]", pattern):
        return "".join(match.groups(""))
    if not re.fullmatch(r"\\s|\[(?: |\\[st])+\]| ", pattern):
        message = "this `file_delim` is not translated, so rows are split at tabs and spaces"
        root.remarks.warn(message, root.place("file_delim"), "set `delimiter` in each layer's `data`")
    return _ANY_BLANKS


def read_as_circos(path: Path, request: Request, own_format: str, delimiter: str) -> tuple[Table, dict[str, str], int]:
    """Returns the table, the keys that its `data` needs, and the usual number of fields in its lines.

    Circos reads every file in its own format, whatever the file is called or looks like.
    """
    stated: dict[str, Any] = {"format": own_format, "delimiter": delimiter}
    try:
        wanted, codes = _read(path, request, stated)
    except CircspecError:
        # Circos would stop here too, but the file may be one that only a build can read.
        stated = {"format": own_format}
        wanted, codes = _read(path, request, stated)
    if codes and delimiter == "tab":
        # Between tabs, 1,5 might be a number with a decimal comma.
        stated["decimal"] = "."
        wanted, codes = _read(path, request, stated)

    def gives_the_same(keys: dict[str, Any]) -> bool:
        try:
            table, said = _read(path, request, keys)
        except CircspecError:
            return False
        is_other_format = table.reading is not None and table.reading.format.what != own_format
        if is_other_format and request.fourth == "value" and table.rows.height:
            # A layer with steps does not ask for values, and another format may then take them for names.
            table = _read(path, replace(request, fourth=None), keys)[0]
        return said <= codes and table.sequences == wanted.sequences and table.rows.equals(wanted.rows)

    fewer = [{}, *({key: value} for key, value in stated.items())]
    keys = next(filter(gives_the_same, fewer), stated)
    return wanted, keys, formats.Source(path, str(path), None, replace(request, **stated)).sample.usual_fields


def _read(path: Path, request: Request, keys: dict[str, Any]) -> tuple[Table, set[str]]:
    """Returns the table, and the codes of the notes and warnings about it."""
    log = Log()
    return formats.read(path, str(path), replace(request, **keys), log), {each.code for each in log.diagnostics}
