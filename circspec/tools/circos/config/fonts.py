"""Circos's font names. A figure has one font family, so only bold and italic are translated."""

from circspec.tools.circos.remarks import UntranslatableError

_PICTURES = ("glyph", "symbol", "wingding", "webding")


def font_style(name: str) -> dict[str, bool]:
    if name.startswith(_PICTURES):
        hint = "the text is drawn as letters; to draw symbols, use a scatter track with 'shape'"
        raise UntranslatableError(f"the font '{name}' is a symbol font", hint=hint)
    return {key: True for key in ("bold", "italic") if key in name}
