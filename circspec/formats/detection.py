"""Which format a file has, from its first lines and its name."""

from circspec.diagnostics import Place, error, suggest
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.registry import FORMATS
from circspec.formats.table import LINK_COLUMNS, Request
from circspec.formats.text.headers import folded


def named_format(name: str, source: Source) -> Format:
    for each in FORMATS.values():
        if folded(name) in map(folded, (each.name, *each.aliases)):
            return each
    raise error("unknown_format", f"unknown format '{name}'", Place(source.name), suggest(name, FORMATS, "formats"))


def by_ending(source: Source) -> list[Format]:
    return [each for each in FORMATS.values() if each.endings and source.file_name.endswith(each.endings)]


def detect(source: Source, request: Request) -> Format:
    """Content decides. The name chooses among formats that look alike, and stands in when the content is faulty."""
    named = by_ending(source)
    if _is_laid_out_by_hand(source, request):
        return FORMATS["table"]
    particular = [each for each in (*named, *FORMATS.values()) if not each.generic]
    known = [each for each in dict.fromkeys(particular) if each.recognises(source)]
    if source.is_binary and source.frame is None and not known and all(each.options for each in named):
        message = "this file has zero bytes, so it is not text, and it is not in a known binary format"
        raise error("unknown_format", message, Place(source.name), "`circspec formats` lists those that can be read")
    general = (each for each in FORMATS.values() if each.generic and each.recognises(source))
    if not known:
        known = [each for each in named if not each.generic] or [*named, *general]
    fitting = (each for each in known if request.shape in ("records", *each.shapes))
    return next(fitting, known[0] if known else FORMATS["table"])


def _is_laid_out_by_hand(source: Source, request: Request) -> bool:
    """Numbered position columns in a file with no header describe a plain table, whatever it resembles."""
    numbered = any(role in LINK_COLUMNS and str(column).isdecimal() for role, column in request.columns.items())
    return numbered and not source.is_binary and source.sample.header is None
