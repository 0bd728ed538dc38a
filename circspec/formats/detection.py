"""Detects the format of a file from its first lines and its name."""

from circspec.diagnostics import Place, error, suggest
from circspec.formats.evidence.columns import Evidence
from circspec.formats.evidence.layouts import weigh_layouts
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.registry import FORMATS
from circspec.formats.table import LINK_COLUMNS, Request
from circspec.formats.tables.itol import is_itol
from circspec.formats.text.headers import find_interval, normalize_header


def named_format(name: str, source: Source) -> Format:
    """Returns the format that has this name or alias."""
    for each in FORMATS.values():
        if normalize_header(name) in map(normalize_header, (each.name, *each.aliases)):
            return each
    raise error("unknown_format", f"unknown format '{name}'", Place(source.name), suggest(name, FORMATS, "formats"))


def by_ending(source: Source) -> list[Format]:
    return [each for each in FORMATS.values() if each.endings and source.file_name.endswith(each.endings)]


def detect(source: Source, request: Request) -> Format:
    return detect_with_reason(source, request)[0]


def detect_with_reason(source: Source, request: Request) -> tuple[Format, str]:
    """Detects the format by content. The file extension decides between similar formats, or if none matches."""
    named = by_ending(source)
    if is_itol(source):
        return FORMATS["table"], "it is an annotation file for iTOL"
    if _has_numbered_positions(source, request):
        return FORMATS["table"], "`columns` gives the positions by number"
    specific = [each for each in (*named, *FORMATS.values()) if not each.generic]
    known = [each for each in {each.name: each for each in specific}.values() if each.recognises(source)]
    if source.is_binary and source.frame is None and not known and all(each.options for each in named):
        message = "this file is not text (it contains NUL bytes), and it is not in a known binary format"
        hint = "`circspec formats` lists the formats that can be read"
        raise error("unknown_format", message, Place(source.name), hint)
    if named and not known and _is_a_table_of_intervals(source, request):
        return FORMATS["circos"], "it is not the format that its name suggests"
    if named and not known and not any(each.generic or each.options for each in named) and _names_positions(source):
        return FORMATS["table"], "it has a header, and is not the format that its name suggests"
    generic_matches = (each for each in FORMATS.values() if each.generic and each.recognises(source))
    candidates = known or [each for each in named if not each.generic] or [*named, *generic_matches]
    suitable = (each for each in candidates if request.shape in ("records", *each.shapes))
    chosen = next(suitable, candidates[0] if candidates else FORMATS["table"])
    if chosen in known:
        return chosen, "its first lines have this format's layout"
    return chosen, "its name ends as this format's files do" if chosen in named else "no more specific format fits it"


def _has_numbered_positions(source: Source, request: Request) -> bool:
    """Whether `columns` gives positions by number in a file with no header, which makes it a plain table."""
    numbered = any(role in LINK_COLUMNS and str(column).isdecimal() for role, column in request.columns.items())
    return numbered and not source.is_binary and source.sample.header is None


def _names_positions(source: Source) -> bool:
    header = None if source.is_binary else source.sample.header
    return header is not None and {"chrom", "start"} <= find_interval(header).keys()


def _is_a_table_of_intervals(source: Source, request: Request) -> bool:
    """Several tools call a plain list of sequence, gene, start and end a `.gff`."""
    if source.is_binary or source.sample.header is not None or request.shape not in ("records", "intervals"):
        return False
    layout = weigh_layouts(Evidence(source.sample, []), request).chosen
    return layout is not None and layout.columns == {"chrom": 0, "start": 2, "end": 3}
