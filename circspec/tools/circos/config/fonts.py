"""Circos's font names. A figure has one family here, so only weight and slant carry over."""

from circspec.tools.circos.remarks import UntranslatableError

_PICTURES = ("glyph", "symbol", "wingding", "webding")


def typeface(name: str) -> dict[str, bool]:
    if name.startswith(_PICTURES):
        hint = "letters are drawn as letters; a scatter track with 'shape' draws glyphs"
        raise UntranslatableError(f"the font '{name}' is one of symbols", hint=hint)
    return {key: True for key in ("bold", "italic") if key in name}
