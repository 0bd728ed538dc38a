"""Detects the format of a file from its first lines and its name."""

from circspec.diagnostics import Place, error, suggest
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.registry import FORMATS
from circspec.formats.table import LINK_COLUMNS, Request
from circspec.formats.text.headers import normalize_header


def named_format(name: str, source: Source) -> Format:
    """Returns the format that has this name or alias."""
    for each in FORMATS.values():
        if normalize_header(name) in map(normalize_header, (each.name, *each.aliases)):
            return each
    raise error("unknown_format", f"unknown format '{name}'", Place(source.name), suggest(name, FORMATS, "formats"))


def by_ending(source: Source) -> list[Format]:
    return [each for each in FORMATS.values() if each.endings and source.file_name.endswith(each.endings)]


def detect(source: Source, request: Request) -> Format:
    """Detects the format by content. The file extension decides between similar formats, or if none matches."""
    named = by_ending(source)
    if _has_numbered_positions(source, request):
        return FORMATS["table"]
    specific = [each for each in (*named, *FORMATS.values()) if not each.generic]
    known = [each for each in dict.fromkeys(specific) if each.recognises(source)]
    if source.is_binary and source.frame is None and not known and all(each.options for each in named):
        message = "this file is not text (it contains NUL bytes), and it is not in a known binary format"
        raise error(
            "unknown_format", message, Place(source.name), "`circspec formats` lists the formats that can be read"
        )
    generic_matches = (each for each in FORMATS.values() if each.generic and each.recognises(source))
    if not known:
        known = [each for each in named if not each.generic] or [*named, *generic_matches]
    suitable = (each for each in known if request.shape in ("records", *each.shapes))
    return next(suitable, known[0] if known else FORMATS["table"])


def _has_numbered_positions(source: Source, request: Request) -> bool:
    """Whether `columns` gives positions by number in a file with no header, which makes it a plain table."""
    numbered = any(role in LINK_COLUMNS and str(column).isdecimal() for role, column in request.columns.items())
    return numbered and not source.is_binary and source.sample.header is None
