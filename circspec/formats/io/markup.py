"""Guards the readers of XML."""

from circspec.diagnostics import error
from circspec.formats.io.source import Source


def refuse_entities(source: Source, text: str) -> None:
    """Rejects XML that declares entities, since one can expand without limit or name another file.

    Call this before parsing, and parse with expat, which never fetches the DTD that a DOCTYPE names.
    """
    # A parser may take text with NUL characters for UTF-16.
    before, found, _ = text.replace("\0", "").partition("<!ENTITY")
    if found:
        place = source.place(None if source.is_binary else before.count("\n") + 1)
        hint = "remove the DOCTYPE and write the text of each entity in its place, or export the file again"
        raise error("bad_data", "this file declares XML entities, which are not read", place, hint)
