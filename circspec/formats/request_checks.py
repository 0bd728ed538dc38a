"""Checks that the keys of a data source suit its file."""

from circspec.diagnostics import Place, error
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.refused import refuse_unread_format
from circspec.formats.table import Request
from circspec.formats.text.delimiter import NAMED_DELIMITERS


def check_container(source: Source, request: Request) -> None:
    """Rejects a file that is not data, and keys that do not apply to its container (text, workbook or binary)."""
    refuse_unread_format(source)
    place = Place(source.name)
    unusable = [] if source.is_workbook else ["sheet"]
    if source.is_binary or source.is_workbook:
        unusable += ["encoding", "delimiter", *(["header"] if source.is_binary else [])]
    for key in unusable:
        if getattr(request, key) is not None:
            needs = "a workbook" if key == "sheet" else "a text file"
            raise error("bad_option", f"`{key}` needs {needs}, and this is not one", place, f"remove `{key}`")
    delimiter = request.delimiter
    if (
        delimiter is not None
        and delimiter.lower() not in NAMED_DELIMITERS
        and (len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\n\r')
    ):
        hint = "use one character, or tab, comma, semicolon or whitespace"
        raise error("bad_option", f"'{delimiter}' cannot be a delimiter", place, hint)


def check_request(chosen: Format, source: Source, request: Request) -> None:
    """Rejects a shape that the format cannot give, and keys that it does not take."""
    place = Place(source.name)
    if request.shape not in ("records", *chosen.shapes):
        message = f"a {chosen.name} file cannot be read as {request.shape}"
        hint = f"it can be drawn as {' or '.join(chosen.shapes)}; if it is not {chosen.name}, set `format`"
        raise error("wrong_shape", message, place, hint)
    for key in (*TABLE_OPTIONS, "strands"):
        if key != "columns" and key not in chosen.options and getattr(request, key) is not None:
            message = f"`{key}` does not apply to a {chosen.name} file, because the format already defines it"
            raise error("bad_option", message, place, f"remove `{key}`, or set `format: table` to read a plain table")
