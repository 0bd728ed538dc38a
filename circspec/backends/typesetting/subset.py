"""Builds a TrueType font of only the glyphs that are used. It is made from outlines, so any kind of font will do."""

import io

import uharfbuzz as hb
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

from circspec.backends.typesetting.font_files import FontFile

_NOTICES = {
    "copyright": hb.OTNameIdPredefined.COPYRIGHT,
    "licenseDescription": hb.OTNameIdPredefined.LICENSE,
    "licenseInfoURL": hb.OTNameIdPredefined.LICENSE_URL,
}


def subset_font(file: FontFile, bold: bool, glyph_ids: list[int], name: str) -> bytes:
    """Glyph i of the new font is `glyph_ids[i]` of the file."""
    font, size = file.font(bold), file.face.upem
    names = [".notdef", *(f"g{at}" for at in range(1, len(glyph_ids)))]
    outlines = {}
    for own, glyph_id in zip(names, glyph_ids, strict=True):
        pen = TTGlyphPen(None)
        font.draw_glyph_with_pen(glyph_id, Cu2QuPen(pen, max_err=size / 2000))
        outlines[own] = pen.glyph()
    builder = FontBuilder(size, isTTF=True)
    builder.font.recalcTimestamp = False
    builder.updateHead(created=0, modified=0)
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({})
    builder.setupGlyf(outlines)
    advances = map(font.get_glyph_h_advance, glyph_ids)
    builder.setupHorizontalMetrics(
        {own: (advance, getattr(outlines[own], "xMin", 0)) for own, advance in zip(names, advances, strict=True)}
    )
    extents = font.get_font_extents("ltr")
    builder.setupHorizontalHeader(ascent=extents.ascender, descent=extents.descender)
    notices = {key: text for key, kind in _NOTICES.items() if (text := file.name(kind))}
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name, **notices}, mac=False)
    builder.setupPost(keepGlyphNames=False)
    builder.save(buffer := io.BytesIO())
    return buffer.getvalue()
